"""A log is told from other text, and its lines are grouped by a case that is found or given."""

import io
import json
import random

import pytest
from helpers import LEVELS, labelled, sample, understood

import comsr_codec as csr

SIGNED_IN = "Signed in from <*>"
STACK_TRACE = ["shop.PaymentException: the bank refused", "at shop.Checkout.charge(Checkout.java:<*>)"]


@pytest.mark.parametrize("kind", ["log", "json-log"])
@pytest.mark.parametrize("level", LEVELS)
def test_a_log_needs_no_flags(kind, level):
    text = sample(kind, 60_000)
    layout, sequences, notes = understood(text, level=level)
    assert (layout, notes) == ("log", [])
    assert sequences[0][0].encode() in text.splitlines()[0]
    assert len(sequences[0][0]) == 16
    assert {items[0] for _, items in sequences} == {SIGNED_IN}
    assert all(items.count(SIGNED_IN) == 1 for _, items in sequences)
    assert sum(len(items) for _, items in sequences) == text.count(b"\n")


def test_a_stack_trace_has_the_case_of_its_entry():
    _, sequences, _ = understood(sample("log", 200_000))
    declined = [items for _, items in sequences if STACK_TRACE[0] in items]
    assert len(declined) > 3
    assert None not in dict(sequences)
    for items in declined:
        at = items.index("Card declined for order <*>")
        assert items[at + 1 : at + 3] == STACK_TRACE


LINES = b"""07:00:01 open job=a1 by ann
07:00:02 idle

07:00:03 open job=b2 by bob
  it is slow, like job=a1
07:00:04 close job=a1
"""


@pytest.mark.parametrize(
    ("case", "lengths"),
    [
        (r"job=(\w+)", {"a1": 2, None: 1, "b2": 2}),
        (r"job=\w+", {"job=a1": 2, None: 1, "job=b2": 2}),
        (r"by (ann|bob)$", {"ann": 1, None: 2, "bob": 2}),
        (r"(zzz)?close", {None: 5}),
        ("", {None: 5}),
    ],
)
def test_the_case_can_be_given(case, lengths):
    _, sequences, _ = understood(LINES, case=case)
    assert {label: len(items) for label, items in sequences} == lengths


def test_an_empty_case_names_no_cell_of_a_log():
    text = b"07:00:01 got a||b|c\n07:00:02 sent | I | url | page\n" + LINES * 9
    layout, [(label, _)], _ = understood(text.replace(b"|c", b"|url"), case="")
    assert (layout, label) == ("log", None)


def test_a_case_that_matches_nothing_gets_a_note():
    _, _, [note] = understood(LINES, case="order=(.*)")
    assert "order=(.*)" in note
    assert "--case" in note


@pytest.mark.parametrize(
    ("options", "message"),
    [({"case": "(a"}, "regular expression"), ({"format": "log", "event": "x"}, "template")],
)
def test_options_that_do_not_fit_a_log(options, message):
    with pytest.raises(ValueError, match=message):
        csr.compress(LINES, **options)


def made_up(line, count=300):
    """Lines of three wordings, for 40 things that take turns."""
    rng, text = random.Random(0), ""
    steps = [("opened the door", "waited 5 s for a key", "left")[n // 4 % 3] for n in range(count)]
    for n, step in enumerate(steps):
        who = 1000 + n // 12 * 4 + (n + n // 4) % 4
        text += line.format(who=who, step=step, n=n, any=rng.randrange(10**9), few=rng.randrange(4)) + "\n"
    return text.encode()


@pytest.mark.parametrize(
    ("line", "first"),
    [
        ("2024-01-02 03:04:05 INFO part_{who}777 {step} size {few}", "part_1000777"),
        (
            "2024-01-02 03:04:05 INFO [req-0000{who}-aaaa-bbbb-cccc-dddddddddddd] {step}",
            "req-00001000-aaaa-bbbb-cccc-dddddddddddd",
        ),
        ("Jan  2 03:04:05 host prog[{who}]: {step}", "1000"),
        ("time=03:04:05 traceId={who} status={few} note={step}", "1000"),
        ('10.0.{few}.9 - - [02/Jan/2024:03:04:05 +0000] "GET /{n} HTTP/1.1" 200 5', "10.0.3.9"),
        ("2024-01-02 03:04:05,000 INFO root: request_id=r{who} {step}", "r1000"),
        ("2024-01-02 03:04:05,000 INFO root: order: {who} {step}", "1000"),
        ('2024-01-02 03:04:05 INFO {step} {{"order_id":{who},"shop":"s{few}"}}', "1000"),
        ("2024-01-02 03:04:05 INFO sid = {who} {step}", "1000"),
        ("2024-01-02 03:04:05 INFO <ab{who}> {step}", "ab1000"),
        ("2024-01-02 03:04:05 | INFO | ab{who} | {step}", "ab1000"),
        ("2024/01/02 03:04:05 [error] 11#11: *{who} {step}", "1000"),
        ("2024-01-02 03:04:05 INFO try_17_m_{who}_0: {step}", "try_17_m_1000_0"),
        ('{{"log":"INFO request_id={who} {step}","time":"03:04:05"}}', "1000"),
        ('{{"log":"INFO request_id={any} {step}","time":"03:04:05"}}', None),
        ("2024-01-02 03:04:05 INFO {step} parcel=9f3ab{who}", "9f3ab1000"),
        ("2024-01-02 03:04:05 INFO {step} build=9f3ab100{few}", None),
        ('{{"msg":"{step}","parcel":"p-{who}"}}', "p-1000"),
        ("{who} read({few}) = {any}", "1000"),
        ("2024-01-02 03:04:05 {who} INFO {step}", "1000"),
        ("2024-01-02 03:04:05 INFO request={any} {step}", None),
        ("2024-01-02 03:04:05 INFO worker-{few} {step} with size={few}", None),
        ("Jan  2 03:04:05 host prog[7]: {step}", None),
    ],
)
def test_the_case_is_found_where_an_id_ties_lines_together(line, first):
    layout, sequences, notes = understood(made_up(line))
    assert (layout, sequences[0][0], notes) == ("log", first, [])
    assert (len(sequences) > 3) == (first is not None)


@pytest.mark.parametrize(
    "line",
    [
        "{n} unit-{few} fan 1119372{n:03} speed {any} {step}",
        "node {few} {step} after {n} tries",
        "[{n:5}.123456] usb {few}: {step}",
        "20240102-03:04:05:{n}|Door|3000|{step} {any}",
        "2024-01-02 03:04:05, Info   CBS   {step}, code {few}",
        "WARNING:root:{step}",
        "a={n} b={few} c=x",
    ],
)
def test_the_words_of_a_log_are_never_a_sequence(line):
    assert understood(made_up(line))[0] == "log"


@pytest.mark.parametrize(
    ("line", "layout"),
    [
        ("u{n} {step}", "lines"),
        ("2024-01-02 03:04:05,u{who},view,{few}", "events"),
        ("2024-01-02 03:04:05\tu{who}\tPlace order", "events"),
        ("E{few} E{n} E7", "lines"),
    ],
)
def test_sequences_and_tables_are_no_logs(line, layout):
    text = made_up(line).replace(b" 5 s", b"")
    assert understood(text)[0] == layout


def test_json_keys_can_be_given():
    entry = {"t": 1, "level": "info", "what": "took 5 ms\nand more", "who": {"name": "ann"}}
    text = (json.dumps(entry) + "\nnot JSON 7\n" + json.dumps({"t": 2}) + "\n").encode()
    _, sequences, _ = understood(text, format="log", case="who.name", event="what")
    assert sequences == [("ann", ["took <*>", "not JSON <*>"]), (None, ["{t}"])]
    with pytest.raises(ValueError, match=r"no case key 'whom'.*who\.name"):
        csr.compress(text, format="log", case="whom")


def test_a_pattern_is_sought_in_the_messages_of_json_and_appends_keep_it(here):
    first, second = (b'{"msg": "by %s", "by": "x"}\n{"msg": "idle"}\n' % who for who in (b"ann", b"bob"))
    (here / "log.csr").write_bytes(csr.compress(first, case=r"by (\w+)"))
    with csr.open("log.csr", "a") as archive:
        archive.write(second)
    assert labelled((here / "log.csr").read_bytes()) == [
        ("ann", ["by <*>"]),
        (None, ["idle"] * 2),
        ("bob", ["by <*>"]),
    ]
    with pytest.raises(ValueError, match="no case key"):
        csr.compress(first, case=r"from (\w+)")


def test_json_with_a_case_and_an_event_stays_a_table():
    rows = [
        {"session_id": n % 2, "event": "view", "message": f"page {n} shown", "tags": [n]} for n in range(9)
    ]
    layout, sequences, _ = understood("".join(json.dumps(row) + "\n" for row in rows).encode())
    assert (layout, sequences) == ("events", [("0", ["view"] * 5), ("1", ["view"] * 4)])


def test_a_log_without_a_case_has_rules():
    text = b"".join(b"07:00:01 %s\n" % step for step in [b"ping sent", b"pong heard"] * 300)
    with csr.open(io.BytesIO(csr.compress(text))) as archive:
        [rule] = archive.rules
    assert (rule.antecedent, rule.consequent, rule.usage) == (("ping sent",), ("pong heard",), 300)


def test_the_commands(run, here):
    (here / "app.log").write_bytes(sample("log", 100_000))
    assert "session=" in run("comsr-pack", "-v", "app.log").stderr
    facts = json.loads(run("comsr", "info", "--json", "app.log.csr").stdout)
    assert facts["layout"] == "log"
    assert "session=" in facts["case"]
    mine = "mine", "app.log", "--algorithm", "all", "--minsup", "0.3", "--minconf", "0.9", "--max-size", "2x1"
    for command in (("rules", "app.log.csr"), mine):
        lines = run("comsr", *command).stdout.decode().splitlines()
        assert f"    {SIGNED_IN}" in lines
        assert any(line.startswith("==> ") for line in lines)
        assert max(map(len, lines)) <= 100
    found = run("comsr", "cat", "app.log.csr", "--rule", "Charging ==> declined").stdout.splitlines()
    everything = run("comsr", "cat", "app.log.csr").stdout.splitlines()
    assert found == [line for line in everything if b"declined" in line] != []
    assert SIGNED_IN.encode() in run("comsr", "records", "app.log.csr", "--sequences", "0").stdout


def test_each_hdfs_block_is_a_sequence(shared):
    text = (shared / "logs/text/hdfs.log").read_bytes()
    _, sequences, _ = understood(text)
    blocks = {b"blk_" + line.partition(b"blk_")[2].split()[0].rstrip(b".") for line in text.splitlines()}
    assert {label.encode() for label, _ in sequences} == blocks
    assert len({item for _, items in sequences for item in items}) <= 40


def test_a_case_with_signs_is_a_pattern_unless_the_text_has_it_as_a_name():
    table = b"Order (id),what\n1,a\n2,b\n1,c\n"
    assert understood(table, case="order (ID)")[0] == "events"
    layout, sequences, _ = understood(b"red one\nblue two\nred three\n", case="(red|blue)")
    assert (layout, [label for label, _ in sequences]) == ("log", ["red", "blue"])


def test_any_level_in_a_cell_shows_a_log():
    rows = (
        f"2026-03-01 10:00:{n:02}\t{level}\tdisk full\n" for n, level in enumerate(["FATAL", "TRACE"] * 20)
    )
    assert understood("".join(rows).encode())[0] == "log"
