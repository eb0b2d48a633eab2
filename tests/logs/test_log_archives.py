"""Any log comes back from a small archive, and reads alike in blocks, appended or repacked."""

import io
import lzma
from itertools import pairwise
from threading import current_thread

import pytest
from helpers import blocks, joined, labelled, sample, understood
from hypothesis import given
from hypothesis import strategies as st

import comsr_codec as csr
from comsr_codec._layout import splitter
from comsr_codec._layout.forms import save_dialect
from comsr_codec._layout.log import dialect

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


@pytest.mark.parametrize("block_size", [2000, 1 << 20])
def test_a_named_log_may_be_full_of_control_characters(block_size):
    text = b"".join(b"07:00:01 8=FIX.4.2\x0135=D\x0134=%d\x0155=ABC\x01\n" % n for n in range(300))
    layout, [(_, sequence)], _ = understood(text, format="log", block_size=block_size)
    assert (layout, len(sequence)) == ("log", 300)


@pytest.mark.parametrize(("kind", "most"), [("log", 0.5), ("json-log", 0.5), ("xes", 0.45)])
def test_it_is_far_smaller_than_xz(kind, most):
    text = sample(kind, 400_000)
    xz = len(lzma.compress(text))
    assert len(csr.compress(text)) < most * xz
    assert len(csr.compress(text, level="fast")) < 0.7 * xz


def test_an_odd_line_costs_only_itself():
    lines = sample("log", 100_000).splitlines(keepends=True)
    odd = b'\x01\x02 "\xff\xfe 99999999999999999999999 0x\x00\x00 2024-13-45\n'
    plain, mixed = (csr.compress(b"".join(text)) for text in (lines, [*lines[:500], odd, *lines[500:]]))
    assert len(mixed) < 1.05 * len(plain)
    assert len(labelled(mixed)) <= len(labelled(plain)) + 1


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


def test_a_case_is_still_found_after_a_first_piece_without_one(here):
    banner = b"".join(b"2023-12-31 23:59:59 INFO loading part %d\n" % n for n in range(60))
    text = sample("log", 40_000)
    for piece in (banner, text):
        with csr.open("all.csr", "a", level="fast") as archive:
            archive.write(piece)
    first, *others = labelled((here / "all.csr").read_bytes())
    assert first == (None, ["loading part <*>"] * 60)
    assert others == labelled(csr.compress(text, level="fast"))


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


@pytest.mark.parametrize("state", [2, 4, 6, 12, 64])
def test_an_append_does_not_trust_where_the_saved_dialect_says_that_xes_stopped(run, here, state):
    """Whatever a false state makes of their order, the bytes and the events are all there."""
    event = b'<event><string key="concept:name" value="a"/></event>\n'
    first, rest = b"<log><trace>" + event * 2 + b"</trace>", event * 20_000
    [block] = blocks(csr.compress(first, format="xes", level="fast"))
    true, false = (save_dialect(b"concept:name", b"concept:name", number) for number in (0, state))
    assert block.body.count(true) == 1
    (here / "all.csr").write_bytes(joined([block._replace(body=block.body.replace(true, false))]))
    run("comsr-pack", "--append", "--fast", "-o", "all.csr", input=rest)
    archive = (here / "all.csr").read_bytes()
    assert csr.decompress(archive) == first + rest
    assert [item for _, items in labelled(archive) for item in items] == ["a"] * 20_002


@pytest.mark.parametrize(
    ("separator", "doubled"), [(0x110000, False), (255, True), (ord(","), True), (0, False)]
)
def test_an_append_does_not_trust_the_separator_in_a_saved_dialect(monkeypatch, separator, doubled):
    rows = b"".join(b"s%d,view,a long message that has a value of %d in it\n" % (n % 2, n) for n in range(30))
    table, forged = b"session_id,event,text\n" + rows, save_dialect(separator, 1, 2, b"", b"", doubled)
    with monkeypatch.context() as patch:
        patch.setattr("comsr_codec._layout.formed_tables.save_dialect", lambda *_: forged)
        file = io.BytesIO(csr.compress(table, level="fast"))
    assert forged in file.getvalue()
    with csr.open(file, "a", level="fast") as archive:
        archive.write(table)
    assert labelled(file.getvalue()) == [("s0", ["view"] * 30), ("s1", ["view"] * 30)]


@pytest.mark.parametrize("kind", ["log", "json-log"])
def test_most_blocks_are_parsed_on_other_threads_with_the_same_result(kind, monkeypatch):
    text, threads, parse = sample(kind, 1_500_000), [], dialect.parse_rows
    monkeypatch.setattr(splitter, "LOOKAHEAD", 20_000)
    whole = labelled(csr.compress(text, level="records"))
    monkeypatch.setattr(
        dialect, "parse_rows", lambda *given: threads.append(current_thread()) or parse(*given)
    )
    alone, together = (csr.compress(text, level="records", block_size=200_000, threads=n) for n in (1, 4))
    assert alone == together
    assert csr.decompress(alone) == text
    assert labelled(alone) == whole
    assert 0 < threads.count(current_thread()) < len(threads) / 2
