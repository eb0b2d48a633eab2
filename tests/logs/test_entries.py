"""Where a log's entries begin, and what is inside their envelopes."""

import json
import pickle
import random

import pytest
from log_fields import read, roles, rows, severities, times

from comsr_codec._arrays import count_strings, strings_list
from comsr_codec._layout.log.fields import FieldReader
from comsr_codec._layout.log.fields.envelopes import DEEPEST
from comsr_codec._layout.log.fields.reader import context_after

AT = "2025-07-31T09:04:05.000000001Z"
PROGRAM = [
    "2025-07-31 09:04:04 INFO pump started",
    "2025-07-31 09:04:04 ERROR pump failed",
    "Traceback (most recent call last):",
    '  File "pump.py", line 7, in run',
    "    turn()",
    "pump.Stuck: it has not turned since the night of 2025-07-30 01:00:00",
    "2025-07-31 09:04:04 WARN pump is slow",
    "2025-07-31 09:04:04 INFO pump stopped",
]
ENVELOPES = {
    "none": lambda line: line,
    "cri": lambda line: f"{AT} stderr F {line}",
    "docker": lambda line: json.dumps({"log": line + "\n", "stream": "stdout", "time": AT}),
    "compose": lambda line: f"\x1b[36mpump-1  |\x1b[0m {line}",
    "journald": lambda line: json.dumps({"__REALTIME_TIMESTAMP": "1753952645000000", "MESSAGE": line}),
    "bytes": lambda line: json.dumps(
        {"__REALTIME_TIMESTAMP": "1753952645000000", "MESSAGE": [*line.encode()]}
    ),
    "rfc3164": lambda line: f"Jul 31 09:04:05 host pump[7]: {line}",
    "rfc5424": lambda line: f'<14>1 {AT} host pump 7 - [a b="\\"]"][c] {line}',
    "ci": lambda line: f"[{AT}] {line}",
}


@pytest.mark.parametrize("outer", ENVELOPES)
@pytest.mark.parametrize("inner", ["none", "cri", "docker", "rfc3164"])
def test_a_stack_trace_within_envelopes(outer, inner):
    fields = read("\n".join(ENVELOPES[outer](ENVELOPES[inner](line)) for line in PROGRAM))
    assert roles(fields) == "BBCCCCBB"
    assert [record.decode().removeprefix("\x1b[0m") for record in strings_list(fields.records)] == PROGRAM
    assert severities(fields)[:2] == ["info", "error"]
    is_stamped = inner != "none" or outer not in ("none", "compose")
    assert times(fields)[0] == f"2025-07-31 09:04:0{4 + is_stamped}"


def test_envelopes_come_off_to_a_depth():
    assert strings_list(read("pump-1 | " * (DEEPEST + 1) + "up").records) == [b"pump-1 | up"]


def test_partial_lines_are_joined_and_carried_to_the_next_block():
    parts = ['P {"level":"warn",', 'P "msg":"lo', 'F w"}', "P 2025-07-31 09:04:04 INFO at "]
    reader = FieldReader()
    fields = reader.read(lines := rows("".join(f"{AT} stdout {part}\n" for part in parts)))
    assert (roles(fields), severities(fields)[0]) == ("BRRB", "warning")
    assert strings_list(fields.messages)[:3] == [b"low", b"", b""]
    context, following = context_after(lines, fields.roles), rows(f"{AT} stdout F 2025-07-31 09:04:04")
    assert roles(pickle.loads(pickle.dumps(reader)).read(following, context)) == "R"
    assert roles(reader.read(following)) == "B"


def test_docker_splits_long_lines():
    fields = read("\n".join(json.dumps({"log": part, "time": AT}) for part in ("lo", "w\r\n", "up\n")))
    assert (roles(fields), strings_list(fields.records)) == ("BRB", [b"low", b"", b"up"])


def test_a_collector_that_drops_line_ends_splits_no_lines():
    fields = read("\n".join(json.dumps({"log": line, "time": AT}) for line in PROGRAM))
    assert roles(fields) == "BBCCCCBB"


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        (["up", "java.io.IOException: down", "\tat a.B.c(B.java:7)", "up"], "BCCB"),
        (["", "#Version: 1.0", "#Fields: date time", "2025-07-31 09:04:05"], "OOOB"),
        ([f"# Time: {AT}", *["SELECT 1"] * 9, f"# Time: {AT}"], "BM" + "C" * 8 + "B"),
        (["ERROR down", "   INFO up", "because of rain", "WARNING low"], "BBCB"),
        ([f"{AT}  INFO up", f"{AT} ERROR down", f"{AT}  WARN low"], "BBB"),
        (["==> Starting", *[f"    {AT} [INFO] up"] * 3, f"    {AT} is the time"], "CBBBC"),
        ([" 7(41) INFO: up", "12(46) ERROR: down", "because of rain", " 7(41) INFO: up"], "BBCB"),
        ([f"{AT} sent", '{"a":1}', *[f"{AT} sent"] * 9], "BC" + "B" * 9),
        (['{"msg":"up"}', "panic", '{"other":1}', '{"msg":"up"}'], "BCBB"),
        ([f"web-1 | {AT} INFO up", "db-1 | ready", "db-1 | set", *[f"web-1 | {AT} INFO up"] * 2], "BBBBB"),
        ([f"Jul 31 09:04:05 host sudo: {text}" for text in ("opened", "   ann : TTY=1", "closed")], "BBB"),
        ([f"Jul 31 09:04:05 host app: {text}" for text in ("down", "#011at a.B", "  more", "up")], "BCCB"),
    ],
)
def test_which_lines_begin_entries(lines, expected):
    assert roles(read("\n".join(lines))) == expected


def test_a_block_may_begin_within_an_entry():
    reader = FieldReader()
    reader.learn(rows("\n".join(PROGRAM)))
    assert roles(reader.read(rows("\n".join(PROGRAM[5:])))) == "CBB"


def test_the_message_is_that_of_the_saved_key_and_unescaped():
    message = 'a "b"\\\n\té\u20ac\U0001f600'
    reader = FieldReader("said.text")
    fields = reader.read(rows(json.dumps({"msg": "other", "said": {"text": message}})))
    assert strings_list(fields.messages) == [message.encode()]


@pytest.mark.parametrize("name", ENVELOPES)
def test_mutated_lines_give_a_value_for_each_row(name):
    rng = random.Random(name)
    for _ in range(25):
        text = bytearray("\n".join(map(ENVELOPES[name], PROGRAM * 3)).encode())
        for _ in range(rng.randrange(30)):
            at = rng.randrange(len(text))
            text[at : at + rng.randrange(4)] = rng.choices(b'0129"\\u{[:-=\x1b\xff \n', k=rng.randrange(4))
        fields = read(bytes(text))
        sizes = map(count_strings, (fields.records, fields.messages))
        assert {len(fields.roles), len(times(fields)), *sizes} == {len(text.splitlines())}
