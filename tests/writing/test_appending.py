"""An append finds the true end of an archive, without a step in Python for each piece."""

import io
import os
import random

import pytest
from helpers import ROOT, blocks, flipped, frames, joined, labelled
from test_appended_pieces import PIECES, short

import comsr_codec as csr
from comsr_codec._container import segments, tail
from comsr_codec._container.frames import BLOCK_MARK, HEADER, PENDING_HEADER
from comsr_codec._container.segments import Walk
from comsr_codec._container.stream import Stream
from comsr_codec._layout.parts import Part
from comsr_codec._writing.packing import settings
from comsr_codec._writing.repacking import repack

PIECE = csr.compress(b"1 2 3\n", level="fast")
MANY = PIECE * 2000
WITH_PARTS = [block._replace(parts={Part.USES: b"?"}) for block in blocks(PIECE)]
OF_BOTH_VERSIONS = joined(WITH_PARTS) + joined(blocks(PIECE) + WITH_PARTS)


def append(path="log.csr"):
    with csr.open(path, "a", level="fast") as archive:
        archive.write(b"1 2 3\n")


def outcome(find, *arguments):
    try:
        return find(*arguments)
    except csr.ComsrError as error:
        return type(error), str(error)


def found(file, known):
    end, heads = tail.find_end(Stream(file), known)
    return end, list(heads)


def walked(data):
    walk = Walk(Stream(io.BytesIO(data)))
    heads = list(walk)
    recent, with_sequences = heads[::-1][:16], [head for head in heads if head.summary.sequences]
    return walk.end, recent if set(with_sequences[-1:]) <= set(recent) else recent[:15] + with_sequences[-1:]


def test_the_short_cut_agrees_with_the_walk_on_every_cut_flip_and_vector(here):
    sound = PIECE + csr.compress(b"") + csr.compress(b"1 2\n3\n4\n", block_size=1) + csr.compress(bytes(9))
    sound += OF_BOTH_VERSIONS
    cases = [sound[:size] for size in range(len(sound) + 1)]
    cases += [flipped(sound, at, at % 8) for at in range(len(sound))]
    cases += [MANY, PIECE + csr.compress(bytes(20), block_size=1)]
    cases += [path.read_bytes() for path in (ROOT / "spec/vectors").glob("*.csr")]
    with open("log.csr", "w+b", buffering=0) as file:
        for data in cases:
            file.truncate(0)
            os.pwrite(file.fileno(), data, 0)
            expected = outcome(walked, data)
            assert outcome(found, file, tail.known_tail(file.fileno())) == expected
            assert outcome(found, file, tail.Tail()) == expected


@pytest.mark.parametrize("piece", [0, 1000, 4000, 5999])
def test_a_damaged_head_among_thousands_refuses_an_append(here, piece):
    """The kernel hands their heads over in several lots. Only the head's checksum shows this damage."""
    last_of_head = len(HEADER + BLOCK_MARK) + PIECE[len(HEADER + BLOCK_MARK)]
    (here / "log.csr").write_bytes(damaged := flipped(MANY * 3, piece * len(PIECE) + last_of_head))
    with pytest.raises(csr.DamagedError, match="head is damaged"):
        append()
    assert (here / "log.csr").read_bytes() == damaged


def test_pieces_of_any_size_are_passed_by_the_kernel(here, monkeypatch):
    noise = random.Random(0).randbytes
    large = b"".join(csr.compress(noise(size), level="fast") for size in (1, 500, 3000, 70_000, 5))
    large += OF_BOTH_VERSIONS
    (here / "log.csr").write_bytes(MANY + large + MANY)
    frames_read, real = [], segments.read_frame
    monkeypatch.setattr(segments, "read_frame", lambda stream: frames_read.append(1) or real(stream))
    append()
    assert len(frames_read) == 1
    assert (here / "log.csr").read_bytes() == MANY + large + MANY + PIECE


def test_an_archive_stored_in_the_last_block_is_not_taken_for_the_end(here):
    inner = b"".join(csr.compress(random.Random(n).randbytes(3000)) for n in range(2))
    header, block, _ = frames(csr.compress(inner, level="records", format="raw"))
    assert block.endswith(inner[-3000:])
    (here / "log.csr").write_bytes(MANY + header + block)
    with pytest.raises(csr.DamagedError, match="cut short"):
        append()
    (here / "log.csr").write_bytes(unfinished := MANY + PENDING_HEADER + block)
    with pytest.raises(csr.DamagedError, match="unfinished append"):
        append()
    assert (here / "log.csr").read_bytes() == unfinished


def test_damage_to_the_last_block_refuses_an_append(here):
    (here / "log.csr").write_bytes(PIECE + flipped(PIECE, -16))
    with pytest.raises(csr.DamagedError, match="checksum"):
        append()


@pytest.fixture
def bookmarked(here):
    (here / "log.csr").write_bytes(MANY)
    try:
        os.setxattr("log.csr", "user.trial", b"")
    except (AttributeError, OSError):
        pytest.skip("this file system has no extended attributes")
    append()
    return here / "log.csr"


def test_a_bookmark_spares_the_next_append_the_walk(bookmarked, monkeypatch):
    starts, real = [], tail.Tail.advanced
    monkeypatch.setattr(tail.Tail, "advanced", lambda self, file: starts.append(self.end) or real(self, file))
    append()
    assert set(starts) == {len(MANY + PIECE)}
    assert bookmarked.read_bytes() == MANY + PIECE * 2


@pytest.mark.parametrize("change", ["flipped", "cut", "junk added"])
def test_a_bookmark_does_not_outlive_a_change(bookmarked, change):
    data, modified = bookmarked.read_bytes(), bookmarked.stat().st_mtime_ns
    bookmarked.write_bytes(
        {"flipped": flipped(data, 15), "cut": data[:-1], "junk added": data + b"?"}[change]
    )
    os.utime(bookmarked, ns=(0, modified + (change == "flipped")))
    with pytest.raises(csr.DamagedError):
        append()


def test_a_fault_in_one_file_keeps_the_appends_before_it(run, here):
    for name, data in {
        "a": b"1 2\n",
        "b": (" ".join(map(str, range(40))) + "\n").encode() * 3,
        "c": b"3\n",
    }.items():
        (here / name).write_bytes(data)
    flags = ["--append", "--rm", "--minsup", "0.5", "--minconf", "0.5", "-o", "log.csr"]
    assert "b: " in run("comsr-pack", *flags, "a", "b", "c", code=1).stderr
    assert (sorted(os.listdir()), csr.decode((here / "log.csr").read_bytes())) == (
        ["b", "c", "log.csr"],
        [[1, 2]],
    )


def test_lost_names_and_fused_lines_get_a_note(run, here):
    for name, data in {"open": b"1 2", "closed": b"3 4\n", "wide": "5 6\n".encode("utf-16")}.items():
        (here / name).write_bytes(data)
    fused = "has no last line end, so when unpacked it runs into the first line of closed"
    [names] = run("comsr-pack", "wide", "closed", "open", "-o", "a.csr").stderr.splitlines()
    assert "a.csr: holds the 3 files one after another, without their names" in names
    assert f"open: {fused}" in run("comsr-pack", "open", "closed", "-o", "b.csr").stderr
    assert csr.decompress((here / "b.csr").read_bytes()) == b"1 23 4\n"
    assert csr.decode((here / "b.csr").read_bytes()) == [[1, 2], [3, 4]]
    assert "a.csr: has no last line end" in run("comsr-unpack", "-c", "a.csr", "b.csr").stderr
    assert f"a.csr: {fused}" in run("comsr-pack", "--append", "closed", "-o", "a.csr").stderr
    assert run("comsr-pack", "--append", "open", "-o", "a.csr").stderr == ""
    assert run("comsr-pack", "-q", "open", "closed", "-o", "c.csr").stderr == ""


@pytest.mark.parametrize("row", PIECES, ids=range(len(PIECES)))
def test_appended_pieces_are_read_as_the_last_was_and_repacked_unchanged(here, row):
    for piece in row[1:]:
        data, options = piece if isinstance(piece, tuple) else (piece, {})
        with csr.open("log.csr", "a", level="fast", **options) as archive:
            archive.write(data if isinstance(data, bytes) else data.encode())
    appended = labelled((here / "log.csr").read_bytes())
    assert short(appended) == row[0]
    repack("log.csr", settings(), None)
    assert labelled((here / "log.csr").read_bytes()) == appended


@pytest.mark.parametrize("way", ["--append", "--append --flush 9", "files", "file object"])
def test_rows_continue_a_table_by_every_way(run, here, way):
    (here / "head").write_bytes(b"n,event,case\nx,a,1\n" + b"\n" * 20)
    (here / "rows").write_bytes(b"y,b,1\n")
    (here / "log.csr").write_bytes(csr.compress(b"n,event,case\nx,a,1\n") + csr.compress(b"\n") * 20)
    if way == "file object":
        with open("log.csr", "r+b") as file, csr.open(file, "a") as archive:
            archive.write(b"y,b,1\n")
    else:
        run("comsr-pack", *(["-f", "head"] if way == "files" else way.split()), "rows", "-o", "log.csr")
    assert labelled((here / "log.csr").read_bytes()) == [("1", ["a", "b"])]
