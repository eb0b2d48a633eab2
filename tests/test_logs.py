"""Logs as programs write them: templates, cases, and lines that continue an entry."""

import io
import json
import lzma
import random
from collections import defaultdict
from itertools import pairwise

import pytest
from helpers import LEVELS, labelled, sample, understood
from hypothesis import given
from hypothesis import strategies as st

import comsr_codec as csr
from comsr_codec._layout import splitter

SIGNED_IN = "Signed in from <*>"
STACK_TRACE = ["shop.PaymentException: the bank refused", "at shop.Checkout.charge(Checkout.java:<*>)"]


def templates(text, **options):
    layout, [(label, items)], _ = understood(text, **{"format": "log", "case": "", **options})
    assert (layout, label) == ("log", None)
    return items


LINES_AND_TEMPLATES = r"""
Mar  3 04:05:06 gate sshd[77]: Invalid user bob from 10.0.0.9
Invalid user <*> from <*>
Mar 13 04:05:06 gate sshd[7]: Refused key for ann from 10.0.0.9 port 22
Refused key for <*> from <*> port <*>
<34>Mar 13 04:05:06 web-1 cron: job done
job done
2024-05-06 07:08:09,123 WARN [pool-1-thread-2] a.b.Mover: Moved 3 files to /var/a
Moved <*> files to <*>
240506 070809 12 INFO a.Node: Sending part p_-12 src: /10.0.0.1:80 dest: /10.0.0.2:81
Sending part <*> src: <*> dest: <*>
[Sun Dec 04 04:47:44 2005] [error] child is in error state 6
child is in error state <*>
10.0.0.1 - - [17/May/2024:10:05:03 +0000] "GET /a?b=c HTTP/1.1" 200 - "-" "Fox (X; y)"
"GET <*>" <*> "<*>" "<*>"
41 pread64(3, "\177ELF"..., 784, 64) = 784
pread64(<*>, "<*>"..., <*>) = <*>
1342775541.243003→Ck3aaBGOLw3VtHfOj→10.1.1.2→514→READ_COILS
READ_COILS
ts=2024-05-06T07:08:09Z level=info msg="cache 3 is warm" took=5ms who=
msg="cache <*> is warm" took=<*> who=<*>
07:08:09 link 0a:1b:ff:ee:00:9c is up, 1.5 GB free, see help.example.org
link <*> is up, <*> free, see <*>
07:08:09 ids 1, 2, 3, 4 are gone
ids <*> are gone
07:08:09 INFO 处理了5个请求
处理了<*>个请求
07:08:09 the user is gone
the user is gone
time=07:08:09 event=login who=ann action="open door" type=T7
event=login who=<*> action="open door" type=<*>
I0102 15:04:05.123456 7 pods.go:9] "Error syncing pod" err="it broke"
"Error syncing pod" err="<*>"
2024-05-06 07:08:09,123 - shop - ERROR - No stock
No stock
Jul  1 09:01:05 desk Web Helper[7]: No colour
No colour
10.0.0.1 - ann [17/May/2024:10:05:03 +0000] "POST /a HTTP/1.1" 200 5
"POST <*>" <*>
␛[32m2024-01-02 03:04:05␛[0m ␛[1;4mINFO␛[0m Got 7 rows
Got <*> rows
12 34
<*>
""".translate({ord("→"): "\t", ord("␛"): "\x1b"}).split("\n")[1:-1]


@pytest.mark.parametrize(
    ("line", "template"), list(zip(LINES_AND_TEMPLATES[::2], LINES_AND_TEMPLATES[1::2], strict=True))
)
def test_a_line_gives_its_template(line, template):
    assert templates(line.encode() + b"\n") == [template]


def test_a_long_template_is_cut_short():
    [template] = templates(b"07:08:09 " + b"word " * 5000)
    assert template == "word " * 200 + "<*>"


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


@pytest.mark.parametrize("kind", ["log", "json-log"])
def test_blocks_and_appends_read_alike(here, kind):
    text = sample(kind, 60_000)
    whole = labelled(csr.compress(text, level="fast"))
    assert labelled(csr.compress(text, level="fast", block_size=700)) == whole
    lines = text.splitlines(keepends=True)
    cuts = [0, 200, 201, *(at for at, line in enumerate(lines) if at > 201 and line[0] in b"\ts"), len(lines)]
    for start, end in pairwise(cuts):
        with csr.open("all.csr", "a", level="fast") as archive:
            archive.write(b"".join(lines[start:end]))
    assert labelled((here / "all.csr").read_bytes()) == whole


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


def test_json_with_a_case_and_an_event_stays_a_table():
    rows = [
        {"session_id": n % 2, "event": "view", "message": f"page {n} shown", "tags": [n]} for n in range(9)
    ]
    layout, sequences, _ = understood("".join(json.dumps(row) + "\n" for row in rows).encode())
    assert (layout, sequences) == ("events", [("0", ["view"] * 5), ("1", ["view"] * 4)])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1251"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\n \n"])
def test_however_it_is_saved(encoding, line_end):
    text = line_end.join(["07:00:01 вход job=я1", "07:00:02 выход job=я1"]).encode(encoding)
    _, sequences, _ = understood(text, case=r"job=(\w+)", encoding="cp1251" if encoding == "cp1251" else None)
    assert sequences == [("я1", ["вход job=<*>", "выход job=<*>"])]


def test_an_odd_line_costs_only_itself():
    lines = sample("log", 100_000).splitlines(keepends=True)
    odd = b'\x01\x02 "\xff\xfe 99999999999999999999999 0x\x00\x00 2024-13-45\n'
    plain, mixed = (csr.compress(b"".join(text)) for text in (lines, [*lines[:500], odd, *lines[500:]]))
    assert len(mixed) < 1.05 * len(plain)
    assert len(labelled(mixed)) <= len(labelled(plain)) + 1


def test_a_line_longer_than_the_view_is_one_event(monkeypatch):
    monkeypatch.setattr(splitter, "LOOKAHEAD", 50)
    text = b"07:00:01 a\n07:00:02 long " + b"1 " * 200 + b"\n07:00:03 b\n"
    assert templates(text, block_size=20) == ["<*> a", "long <*>", "<*> b"]


PIECES = st.sampled_from(
    [
        *(
            b"2024-02-29 23:59:59.1234567",
            b"31/12/1999",
            b"12/31/1999 1:02",
            b"Feb  9 01:02:03",
            b"01:02:03:4",
        ),
        *(
            b"240229 235959",
            b"0",
            b"007",
            b"-0",
            b"-0.50",
            b"9223372036854775808",
            b"0xFF",
            b"deadBEEF",
            b"5ms",
        ),
        *(b"0123456789abcdef-0123", b"10.0.0.1", b"a:b:c:0d", b"user ", b"x=", b"/a/b", b"http://", b"<*>"),
        *(bytes([byte]) for byte in b" \t\n\r\"'\\{}[]:,.-\0\1\2\3SP"),
    ]
)


@given(
    st.lists(PIECES | st.binary(max_size=3), max_size=40).map(b"".join), st.sampled_from(["fast", "default"])
)
def test_any_text_comes_back_as_a_log(text, level):
    for start in (b"07:00:01 start\n", b'{"msg": "start"}\n{"msg":"'):
        layout, _, _ = understood(start * 40 + text * 2, format="log", level=level)
        assert layout == "log"


@pytest.mark.parametrize(("kind", "most"), [("log", 0.5), ("json-log", 0.5), ("xes", 0.45)])
def test_it_is_far_smaller_than_xz(kind, most):
    text = sample(kind, 400_000)
    xz = len(lzma.compress(text))
    assert len(csr.compress(text)) < most * xz
    assert len(csr.compress(text, level="fast")) < 0.7 * xz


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


def groups(keys):
    lines = defaultdict(list)
    for number, key in enumerate(keys):
        lines[key].append(number)
    return set(map(tuple, lines.values()))


def test_grouping_accuracy_on_labelled_logs(shared):
    accuracies = []
    for path in sorted((shared / "logs/templates").glob("*.log")):
        labels = path.with_suffix(".groups").read_text().split()
        right = groups(templates(path.read_bytes(), format="auto")) & groups(labels)
        accuracies.append(sum(map(len, right)) / len(labels))
    assert sum(accuracies) / len(accuracies) >= 0.85


@pytest.mark.parametrize("kind", ["log", "json-log", "xes"])
def test_repacking_many_appends(run, here, kind):
    text = sample(kind, 80_000)
    lines = text.splitlines(keepends=True)
    for start in range(0, len(lines), 40):
        with csr.open("all.csr", "a") as archive:
            archive.write(b"".join(lines[start : start + 40]))
    run("comsr", "repack", "all.csr")
    repacked, at_once = (here / "all.csr").read_bytes(), csr.compress(text)
    assert labelled(repacked) == labelled(at_once)
    assert len(repacked) <= 1.03 * len(at_once)


def test_a_case_is_still_found_after_a_first_piece_without_one(here):
    banner = b"".join(b"2023-12-31 23:59:59 INFO loading part %d\n" % n for n in range(60))
    text = sample("log", 40_000)
    for piece in (banner, text):
        with csr.open("all.csr", "a", level="fast") as archive:
            archive.write(piece)
    first, *others = labelled((here / "all.csr").read_bytes())
    assert first == (None, ["loading part <*>"] * 60)
    assert others == labelled(csr.compress(text, level="fast"))


def test_half_a_character_is_no_sign():
    assert templates("07:00:01 表5 ソ\u3000ア@7".encode("cp932"), encoding="cp932") == [
        "表<*> ソ\u3000ア@<*>"
    ]


def test_a_no_break_space_is_a_blank():
    assert templates("07:00:01 took\xa05\xa0steps".encode()) == ["took <*> steps"]
