"""Logs in envelopes, in documents and in formats of their own have their messages and cases."""

import io
import json
import lzma
import subprocess
import sys
import tracemalloc
from pathlib import Path

import pytest
from helpers import blocks, labelled, understood

import comsr_codec as csr
from comsr_codec._layout import splitter

STEPS = ["Order placed with 3 items", "Card approved", "Parcel sent"]
TEMPLATES = ["Order placed with <*> items", *STEPS[1:]]


def records(count=40):
    """The steps of orders, two of which are always open."""
    for n in range(3 * count):
        order, step = n // 6 * 2 + n % 2, STEPS[n % 6 // 2]
        time = f"2025-03-01T10:{n // 60 % 60:02}:{n % 60:02}Z"
        yield {"time": time, "level": "info", "msg": step, "order_id": f"o{order}", "a": {"b": [n, {}]}}


def logfmt(own):
    return f'time={own["time"]} level=info msg="{own["msg"]}" order_id={own["order_id"]}'


def cri(own, line):
    return f"{own['time']} stdout P {line[:70]}\n{own['time']} stdout F {line[70:]}\n"


def docker(own, line):
    return json.dumps({"log": line + "\n", "stream": "stdout", "time": own["time"]}) + "\n"


def journald(own, line):
    return (
        json.dumps(
            {"__REALTIME_TIMESTAMP": "1753952645000000", "A": "", "B": "", "MESSAGE": [*line.encode()]}
        )
        + "\n"
    )


def pretty_journald(own, line):
    return json.dumps({"__REALTIME_TIMESTAMP": "1753952645000000", "MESSAGE": line}, indent="\t") + "\n"


def cloudwatch(own, line):
    return json.dumps({"timestamp": 1753952645000, "message": line, "logStreamName": "a"}, indent=4) + "\n"


def cri_then_docker(own, line):
    return f"{own['time']} stdout F {line}\n" if own["a"]["b"][0] < 90 else docker(own, line)


def compose(own, line):
    return f"web-1 | {line}\n"


def entries(archive):
    with csr.open(io.BytesIO(archive)) as reader:
        return list(reader.entries())


def orders(count=40):
    return [(f"o{order}", TEMPLATES) for order in range(count)]


@pytest.mark.parametrize("block_size", [3000, 1 << 20])
@pytest.mark.parametrize("inner", [json.dumps, logfmt])
@pytest.mark.parametrize(
    "envelope", [cri, docker, journald, pretty_journald, cloudwatch, cri_then_docker, compose]
)
def test_a_record_in_an_envelope(envelope, inner, block_size):
    text = "".join(envelope(own, inner(own)) for own in records()).encode()
    assert understood(text, block_size=block_size) == ("log", orders(), [])


def test_a_partial_line_that_two_appends_share(here):
    lines = "".join(cri(own, logfmt(own)) for own in records()).encode().splitlines(keepends=True)
    for piece in (lines[:101], lines[101:]):
        with csr.open("a.csr", "a") as archive:
            archive.write(b"".join(piece))
    found = entries((here / "a.csr").read_bytes())
    assert [entry.text.encode() for entry in found] == [
        (a + b)[:-1] for a, b in zip(*[iter(lines)] * 2, strict=True)
    ]


def docker_part(own, stream, text, ends):
    return json.dumps({"log": text + "\n" * ends, "stream": stream, "time": own["time"]}) + "\n"


def cri_part(own, stream, text, ends):
    return f"{own['time']} {stream} {'PF'[ends]} {text}\n"


@pytest.mark.parametrize("inner", [json.dumps, logfmt])
@pytest.mark.parametrize("part", [cri_part, docker_part])
def test_the_parts_of_two_streams_may_alternate(part, inner):
    lines = [
        part(own, stream, inner(own)[start:end], end is None)
        for pair in zip(*[records()] * 2, strict=True)
        for start, end in ((0, 40), (40, 70), (70, None))
        for own, stream in zip(pair, ("stdout", "stderr"), strict=True)
    ]
    text = "".join(lines).encode()
    assert understood(text) == ("log", orders(), [])
    assert [entry.line for entry in entries(csr.compress(text))] == [n for n in range(360) if n % 6 in (1, 2)]


def test_a_prefix_before_json_of_one_width_is_no_table():
    text = "".join(compose(own, docker(own, logfmt(own))[:-1]) for own in records())
    assert understood(text.encode()) == ("log", orders(), [])


def test_a_piece_in_another_envelope_keeps_the_case(here):
    lines = [(own, logfmt(own)) for own in records(400)]
    for piece in (
        "".join(f"{line}\n" for _, line in lines[:1100]),
        "".join(cri(*own) for own in lines[1100:]),
    ):
        with csr.open("a.csr", "a") as archive:
            archive.write(piece.encode())
    assert labelled((here / "a.csr").read_bytes()) == orders(400)


@pytest.mark.parametrize(
    "text",
    [
        json.dumps({"greeting": {"message": "Hello there"}, "time": "2025-03-01T10:00:00Z"}, indent=1),
        json.dumps([{"message": "Hello there", "language": "en"}] * 9, indent=1),
        "".join(
            f"user{n} | " + "login view buy pay ".replace("buy", "add" * (n % 9)) + "\n" for n in range(9)
        ),
    ],
)
def test_what_only_resembles_a_log(text):
    assert understood(text.encode())[0] != "log"


DOCUMENTS = {
    "array": json.dumps,
    "pretty": lambda own: json.dumps(own, indent=2),
    "wrapped": lambda own: json.dumps({"v": [1], "Records": own, "next": {"page": "{"}}),
    "nested": lambda own: json.dumps({"log": {"entries": own}}, indent="\t").replace("\n", "\r\n"),
    "joined": lambda own: json.dumps({"Records": own[:50]}) + json.dumps({"Records": own[50:]}),
    "lines": lambda own: "[\n" + ",\n".join(map(json.dumps, own)) + "\n]\n",
    "wrapped lines": lambda own: '{"Records": [' + ",\n".join(map(json.dumps, own)) + "]}",
    "second": lambda own: json.dumps({"links": [{"rel": "self"}], "events": own}),
    "stream": lambda own: "\n".join(json.dumps(record, indent=1) for record in own),
}


@pytest.mark.parametrize("block_size", [3000, 1 << 20])
@pytest.mark.parametrize("kind", DOCUMENTS)
def test_the_records_of_a_document(kind, block_size):
    text = DOCUMENTS[kind]([*records()]).encode()
    assert understood(text, block_size=block_size) == ("log", orders(), [])
    assert [json.loads(entry.text) for entry in entries(csr.compress(text, block_size=block_size))] == [
        *records()
    ]


@pytest.mark.parametrize("cut", [1, 40, 200])
def test_a_document_that_is_cut_short(cut):
    archive = csr.compress(text := json.dumps([*records()], indent=1).encode()[:-cut])
    assert csr.decompress(archive) == text
    assert labelled(archive)[:38] == orders(38)


def test_broken_records_neither_end_blocks_nor_spoil_the_others(monkeypatch):
    monkeypatch.setattr(splitter, "LOOKAHEAD", 20_000)
    texts = [json.dumps(own) for own in records(400)]
    text = "[" + ",".join(own + ',{"lost": 1' * (n > 100) for n, own in enumerate(texts)) + "]"
    archive = csr.compress(text.encode(), block_size=40_000)
    assert len(blocks(archive)) < 12
    assert [own for own in labelled(archive) if own[0]] == orders(400)


def test_an_object_whose_message_is_an_exception_is_an_entry():
    messages = [*STEPS, "TypeError: no cart"] * 20
    text = "".join(json.dumps({"timestamp": 1753952645000, "message": own}) + "\n" for own in messages)
    assert len(entries(csr.compress(text.encode()))) == 80


def test_a_message_may_begin_with_a_colour():
    text = "".join(json.dumps({**own, "msg": f"\x1b[32m{own['msg']}\x1b[0m"}) + "\n" for own in records())
    assert understood(text.encode()) == ("log", orders(), [])


def test_a_document_of_one_line_takes_flat_memory(here):
    chunk, peaks = (json.dumps([*records(400)])[1:-1] + ", ").encode(), []
    for count in (15, 60):
        tracemalloc.start()
        with csr.open("a.csr", "wb", level="records", block_size=1 << 17, threads=1) as archive:
            for data in [b'{"Records":[', *[chunk] * count, b"null]}"]:
                archive.write(data)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.3 * peaks[0]
    assert sum(block.summary.items for block in blocks((here / "a.csr").read_bytes())) == 60 * 1200


def test_the_keys_of_a_document_can_be_given():
    text = json.dumps([{"who": f"u{n % 2}", "did": f"Step{n // 2}"} for n in range(4)], indent=1).encode()
    wanted = [(who, ["Step0", "Step1"]) for who in ("u0", "u1")]
    assert understood(text, case="who", event="did")[1] == wanted
    with pytest.raises(ValueError, match="no event key 'done'; the keys are 'who', 'did'"):
        csr.compress(text, event="done")


@pytest.mark.parametrize(
    ("line", "kinds"),
    [
        ('{{"timestamp":"{time}","flow_id":77{id},"event_type":"{kind}"}}', ["dns", "http2", "flow"]),
        ('{{"_path":"{kind}","ts":"{time}","uid":"C{id}x"}}', ["dns", "ssl", "conn"]),
        (
            "8=FIX.4.4\x019=60\x01{kind}\x0152=20250301-10:00:00\x0111=A{id}\x0110=007\x01",
            ["35=D", "35=8", "35=F"],
        ),
        ("03-01 10:00:00.000  3{id}  3118 I {kind}", ["Wake: up", "Net: on", "Wake: down"]),
        ('I0301 10:00:00.000000       1 a.go:7] {kind} pod="shop/web-{id}"', None),
        ("[{time}] [ALPM] {kind} lib{id} (1.0-1)", None),
        ("{time} gate ftpd[1{id}] {kind}", None),
        ("[{time}][gc] GC({id}) {kind}", None),
        ("[{time}] NOTICE[7][C-00000{id}] {kind}", None),
        ("2025-03-01 10:00:00 status {kind} lib{id}:all 1.0", None),
        ("Mar  1 10:00:00 mx postfix/smtp[{n}]: 8F32A{id}: {kind}", ["from=<<*>>", "status=sent", "removed"]),
        (
            "####<Mar 1, 2025 10:00:00,000 AM UTC> <Info> <Shop> <h> <s> <t> <<anonymous>> <> "
            "<1619ccd2-ef2b-44c9-00{id}> <1740823200000> <BEA-000000> <{kind}> ",
            ["ride asked", "fare told", "ride done"],
        ),
        (
            "# Time: {time}\n# User@Host: a[a] @ h []  Id: {id}\n"
            "# Query_time: 0.7\nSET timestamp=1740823200;\n{kind}",
            ["SELECT a FROM b;", "DELETE FROM b;", "COMMIT;"],
        ),
        (
            "# User@Host: a[a] @ h []\n# Thread_id: {id}  Schema: a  QC_hit: No\n# Query_time: 0.7\n"
            "# Rows_affected: 0\nSET timestamp=1740823200;\n{kind}",
            ["SELECT a FROM b;", "DELETE FROM b;", "COMMIT;"],
        ),
        (
            '{{"t":{{"$date":"{time}"}},"s":"I","id":2294{step},"ctx":"conn{id}","msg":"{kind}"}}',
            ["Hello there", "Slow query", "Connection ended"],
        ),
    ],
)
def test_formats_with_a_case_of_their_own(line, kinds):
    written = kinds or ["unpacked", "configured", "installed"]
    text = "".join(
        line.format(
            time=own["time"], id=f"{int(own['order_id'][1:]):03}", kind=written[step], step=step, n=n // 9
        )
        + "\n"
        for n, own in enumerate(records())
        for step in [STEPS.index(own["msg"])]
    )
    found = entries(csr.compress(text.encode()))
    assert [entry.sequence for entry in found] == [int(own["order_id"][1:]) for own in records()]
    assert all(entry.time and entry.case for entry in found)
    assert len({entry.template for entry in found}) == 3
    assert not kinds or [entry.template for entry in found[:6:2]] == kinds


def test_a_time_in_angle_brackets_is_no_markup():
    text = "".join(
        f"<Mar 1, 2025 10:00:00 AM UTC> <Info> <Shop> <BEA-000000> <{own}> \n" for own in STEPS * 20
    )
    assert understood(text.encode())[:2] == ("log", [(None, TEMPLATES * 20)])


def test_a_slow_log_has_only_its_queries_as_entries():
    banner = (
        "/opt/bin/mysqld, Version: 5.5.9-log (Source distribution). started with:\n"
        "Tcp port: 3306  Unix socket: /tmp/a.sock\nTime                 Id Command    Argument\n"
    )
    queries = "".join(
        f"# User@Host: a[a] @ h []\n# Query_time: 0.7\nSET {ids}timestamp=1740823200;\nCOMMIT;\n"
        for ids in ("", "insert_id=8,", "last_insert_id=7,insert_id=8,") * 3
    )
    found = entries(csr.compress((banner + queries).encode() * 2))
    assert [(own.template, own.time.timestamp()) for own in found] == [("COMMIT;", 1740823200)] * 18


def test_the_variables_of_weblogic():
    head = "####<Mar 1, 2025 10:00:00,000 AM UTC> <Info> <Shop> <h> <BEA-000000>"
    text = f"{head} <Opened room 7> \n{head} <Paid 1 EUR> \n" * 3
    assert [entry.variables for entry in entries(csr.compress(text.encode()))] == [["7"], ["1"]] * 3


def test_the_client_of_a_w3c_log_is_its_case():
    lines = (f"2025-03-01 10:00:00 10.0.0.1 GET /a 10.1.0.{n % 5} Fox+(x64) 200\n" for n in range(50))
    text = "#Fields: date time s-ip cs-method cs-uri-stem c-ip cs(User-Agent) sc-status\n" + "".join(lines)
    assert [label for label, _ in understood(text.encode())[1]] == [None, *(f"10.1.0.{n}" for n in range(5))]


def test_tiny_first_appends_get_their_labels_from_a_repack(run, here):
    lines = [f"{own['time']} gate shop[{own['order_id'][1:]}]: {own['msg']}\n".encode() for own in records()]
    for piece in [*lines[:12], b"".join(lines[12:])]:
        with csr.open("a.csr", "a") as archive:
            archive.write(piece)
    assert labelled((here / "a.csr").read_bytes())[0][0] is None
    run("comsr", "repack", "a.csr")
    assert labelled((here / "a.csr").read_bytes()) == [(label[1:], items) for label, items in orders()]


def test_all_the_formats_with_known_entries(shared, monkeypatch):
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=":")
    checked = subprocess.run([sys.executable, shared / "entries/check.py"], capture_output=True, text=True)
    assert checked.stdout.endswith("24 of 24 hold\n")


@pytest.mark.parametrize("name", ["cloudtrail.json", "fix.log", "mysql-slow.log", "weblogic.log"])
def test_they_are_smaller_than_under_xz(shared, name):
    data = (shared / "entries/logs" / name).read_bytes()
    assert len(csr.compress(data)) < len(lzma.compress(data, preset=9 | lzma.PRESET_EXTREME))
