"""Small pieces merge into full blocks, with the same bytes and sequences, and nothing is lost on the way."""

import json
import os
import random
import stat
import threading

import pytest
from click.testing import CliRunner
from helpers import ROOT, blocks, flipped, labelled, sample
from hypothesis import given
from hypothesis import strategies as st

import comsr_codec as csr
from comsr_codec._cli.comsr import group
from comsr_codec._cli.transfer import pack
from comsr_codec._coding.levels import LEVELS
from comsr_codec._container.frames import PENDING_HEADER
from comsr_codec._layout.content import raw_content
from comsr_codec._layout.parsed_block import ParsedBlock
from comsr_codec._writing import merging, repacking
from comsr_codec._writing.appending import Appendix
from comsr_codec._writing.flushing import Flusher
from comsr_codec._writing.packing import settings


def pieces_of(kind, count=40):
    """Each piece of a table has the header."""
    lines = sample(kind, 30_000).splitlines(keepends=True)
    header = lines.pop(0) if kind == "events" else b""
    step = -(-len(lines) // count)
    return [header + b"".join(lines[at : at + step]) for at in range(0, len(lines), step)]


def packed(pieces, level="fast", **options):
    return b"".join(csr.compress(piece, level=level, **options) for piece in pieces)


def repacked(path, archive, level=None, **options):
    path.write_bytes(archive)
    repacking.repack(str(path), settings(**options), level)
    new = path.read_bytes()
    assert (csr.decompress(new), labelled(new)) == (csr.decompress(archive), labelled(archive))
    assert type(csr.decode(new)) is type(csr.decode(archive))
    return new


@pytest.mark.parametrize("kind", ["shop", "clicks", "events"])
@pytest.mark.parametrize("block_size", [1 << 22, 8000])
def test_repacking_is_as_tight_as_packing_at_once(here, kind, block_size):
    pieces = pieces_of(kind)
    at_once = csr.compress(b"".join(pieces), level="fast", block_size=block_size)
    new = repacked(here / "log.csr", packed(pieces), block_size=block_size)
    assert len(new) <= 1.03 * len(at_once) < len(packed(pieces))


@pytest.mark.parametrize("kind", ["shop", "events"])
@pytest.mark.parametrize("flags", [[], ["--append", "--rm"]])
def test_many_files_pack_as_tightly(here, kind, flags):
    pieces = pieces_of(kind)
    for number, piece in enumerate(pieces):
        (here / f"{number:02}").write_bytes(piece)
    command = [*flags, "--level", "fast", "-o", "all.csr", *sorted(os.listdir())]
    assert CliRunner().invoke(pack.command, command).exit_code == 0
    archive = (here / "all.csr").read_bytes()
    assert (csr.decompress(archive), labelled(archive)) == (b"".join(pieces), labelled(packed(pieces)))
    assert len(archive) <= 1.03 * len(csr.compress(b"".join(pieces), level="fast"))
    assert len(os.listdir()) == (1 if flags else len(pieces) + 1)


def test_rows_without_a_header_merge_under_the_columns_that_were_named(here):
    rows = sample("events", 3000).splitlines(keepends=True)[1:]
    for number, piece in enumerate([b"a,b,c,d\n" + rows[0], *rows[1:]]):
        with csr.open(
            "log.csr", "a", level="fast", **({} if number else {"case": "d", "event": "b"})
        ) as archive:
            archive.write(piece)
    at_once = csr.compress(b"".join([b"a,b,c,d\n", *rows]), level="fast", case="d", event="b")
    assert repacked(here / "log.csr", (here / "log.csr").read_bytes()) == at_once


def test_pieces_stay_apart_only_where_merging_would_change_the_sequences(here):
    pieces = [b"1 2\n"] * 5 + [b"3 4"] + [b"5 6\n", b"\n"] * 3 + [b"7 -1 -2\n"] * 4 + [bytes(5000)] * 2
    new = repacked(here / "log.csr", packed(pieces))
    assert [block.summary.sequences for block in blocks(new)] == [6, 3, 4, 0]


ODD_PIECES = [
    *(
        csr.compress(text, level="fast")
        for text in (b"", b"\n", b"1 2", b"1 2\n", b"a,1 2\n", b"1,2\n", b"\0\1")
    ),
    *(csr.compress(b"case,event\n" + rows, level="fast") for rows in (b"", b"a,x\nb,y\n", b'b,"z')),
    csr.compress(b"case,event\na,x\n", level="fast", case="event", event="case"),
    csr.compress("é,1 2\n".encode("utf-16"), level="fast"),
    csr.compress("é,1 2\n".encode("cp850"), level="fast", encoding="cp850"),
    csr.compress(b'{"id": "a", "events": [1]}\n', level="fast"),
    *(csr.encode(values, level="fast") for values in ({}, {"a": [1]}, [[[1], []], [b"x"]])),
]


@given(st.lists(st.sampled_from(ODD_PIECES), min_size=1, max_size=8), st.sampled_from([1, 20, 1000]))
def test_any_pieces_keep_their_bytes_and_sequences(tmp_path, pieces, block_size):
    repacked(tmp_path / "log.csr", b"".join(pieces), block_size=block_size)


def test_a_line_that_spans_blocks_stays_one_sequence(here):
    long = csr.compress(b"1234567 " * 200_000 + b"\n", level="fast", block_size=300_000)
    assert any(block.summary.source.continues for block in blocks(long))
    repacked(here / "log.csr", packed([b"1 2\n"]) + long + packed([b"3\n"]), block_size=700_000)


def test_a_table_without_sequences_is_a_table_again_though_its_pieces_were_stored_as_text(here):
    draw = random.Random(0)
    counters = {f"counter_{name}": draw.randrange(10**9) for name in range(150)}
    rows = [json.dumps({k: v + 7 * n for k, v in counters.items()}).encode() + b"\n" for n in range(40)]
    archive = packed(rows, "default")
    assert "raw" in {block.summary.source.layout.title for block in blocks(archive)}
    assert repacked(here / "log.csr", archive) == csr.compress(b"".join(rows))


def test_few_pieces_wait_in_memory(here, monkeypatch):
    runs, real = [], merging.Merger._merged
    monkeypatch.setattr(merging, "MOST_WAITING", 10)
    monkeypatch.setattr(merging.Merger, "_merged", lambda *a: runs.append(len(a[1])) or real(*a))
    assert len(blocks(repacked(here / "log.csr", packed([b"1 2\n"]) * 95))) == 1
    assert max(runs) < 20


def test_levels_are_kept_unless_one_is_given_and_full_blocks_are_only_copied(here, monkeypatch):
    archive = packed([sample()], "best") + packed([b"visit-0,login view cart\n"])
    assert [block.summary.coding.title for block in blocks(repacked(here / "log.csr", archive))] == ["best"]
    assert CliRunner().invoke(group.command, ["repack", "log.csr", "--level", "records"]).exit_code == 0
    full = (here / "log.csr").read_bytes()
    assert full == csr.compress(sample() + b"visit-0,login view cart\n", level="records")
    monkeypatch.setattr(merging, "decode_block", None)
    assert blocks(repacked(here / "log.csr", full * 3, block_size=20_000)) == blocks(full) * 3


def test_mode_owner_and_links_are_kept(run, here):
    real = here / "real.csr"
    real.write_bytes(packed([b"1 2\n"] * 2) + PENDING_HEADER)
    owner = (1234, 5678) if os.geteuid() == 0 else (os.geteuid(), os.getegid())
    os.chown(real, *owner)
    real.chmod(0o664)
    (here / "link").symlink_to("real.csr")
    os.link(real, "hard")
    unfinished, hard_links = run("comsr", "repack", "link").stderr.splitlines()
    assert ("never finished" in unfinished, "hard links" in hard_links) == (True, True)
    status = real.stat()
    assert (stat.S_IMODE(status.st_mode), status.st_uid, status.st_gid) == (0o664, *owner)
    assert (real.read_bytes(), os.readlink("link")) == (packed([b"1 2\n" * 2]), "real.csr")


@pytest.mark.parametrize("fault", ["damage", "bytes", "sequences", "block lost", "changed meanwhile"])
def test_a_fault_leaves_the_archive_as_it_was(here, monkeypatch, fault):
    archive, encode = packed([b"1 2\n", b"3 4\n"]), repacking.encode_parsed
    archive = flipped(archive, -16) if fault == "damage" else archive
    (here / "log.csr").write_bytes(archive)

    def faulty(parsed, chosen):
        if fault == "changed meanwhile":
            os.utime("log.csr", ns=(0, 0))
        data = {"bytes": b"1 2\n3 5\n", "sequences": parsed.data}.get(fault)
        return encode(ParsedBlock(data, raw_content(data)) if data else parsed, chosen)

    monkeypatch.setattr(repacking, "encode_parsed", faulty)
    if fault == "block lost":
        monkeypatch.setattr(merging.Merger, "finish", lambda _: iter(()))
    with pytest.raises((csr.ComsrError, OSError), match=r"checksum|left as it was|not repacked"):
        repacking.repack("log.csr", settings(), None)
    assert {path.name: path.read_bytes() for path in here.iterdir()} == {"log.csr": archive}


def test_appends_and_readers_at_the_same_time_lose_nothing(here):
    (here / "log.csr").write_bytes(packed([b"0\n"] * 2))

    def append(first):
        for number in range(first, first + 20):
            with csr.open("log.csr", "a", level="fast") as archive:
                archive.write(b"%d\n" % number)

    appenders = [threading.Thread(target=append, args=(first,)) for first in (1, 21)]
    with csr.open("log.csr") as early:
        for thread in appenders:
            thread.start()
        while any(thread.is_alive() for thread in appenders):
            with csr.open("log.csr") as reader:
                repacking.repack("log.csr", settings(), None)
                assert len(list(reader)) == len(reader)
        assert list(early) == [[0], [0]]
    assert sorted(csr.decode((here / "log.csr").read_bytes())) == [[0]] + [[n] for n in range(41)]


VECTORS = sorted(
    path.name
    for path in (ROOT / "spec/vectors").glob("good-*.csr")
    if not {"long", "across"} & {*path.stem.split("-")}
)


@pytest.mark.parametrize("name", VECTORS)
def test_every_layout_and_coding_can_be_recoded_and_merged(here, name):
    archive = (ROOT / "spec/vectors" / name).read_bytes()
    recoded = repacked(here / "log.csr", archive, LEVELS["records"], block_size=1)
    assert {block.summary.coding.title for block in blocks(recoded)} <= {"records"}
    if "unfinished" not in name:
        repacked(here / "log.csr", archive * 2, LEVELS["fast"])


@pytest.mark.parametrize("kind", ["log", "json-log", "xes"])
@pytest.mark.parametrize("way", ["append", "flush"])
@pytest.mark.parametrize("block_size", [1 << 22, 8000])
def test_logs_that_were_cut_at_any_line_merge_like_the_rest(here, kind, way, block_size):
    lines = sample(kind, 30_000).splitlines(keepends=True)
    pieces = [b"".join(lines[:100]), *(b"".join(lines[at : at + 37]) for at in range(100, len(lines), 37))]
    flusher = Flusher(lambda: Appendix("log.csr"), settings("fast"), lambda _: None, lambda: None)
    for piece in pieces:
        if way == "flush":
            flusher.write(piece)
            flusher.flush()
        else:
            with csr.open("log.csr", "a", level="fast") as archive:
                archive.write(piece)
    at_once = csr.compress(b"".join(pieces), level="fast", block_size=block_size)
    new = repacked(here / "log.csr", (here / "log.csr").read_bytes(), block_size=block_size)
    assert (len(pieces) > 2, labelled(new)) == (True, labelled(at_once))
    assert len(new) <= 1.03 * len(at_once)


@pytest.mark.parametrize("kind", ["log", "json-log", "xes"])
def test_whole_logs_that_were_read_alike_merge(here, kind):
    assert len(blocks(repacked(here / "log.csr", packed(sample(kind, seed=seed) for seed in range(3))))) == 1
