"""A block's parts: they come back, are checked apart from its body, and may be unknown."""

import io
import json
from pathlib import Path

import msgpack
import pytest
import reference_decoder as reference
from helpers import LEVELS, Pipe, blocks, flipped, frames, joined, labelled, partless, sample

import comsr_codec as csr
from comsr_codec._coding.block import BlockDecoder
from comsr_codec._container.frames import PENDING_HEADERS
from comsr_codec._layout.parts import Part
from comsr_codec._layout.splitter import Splitter
from comsr_codec._reading.contents import Contents
from comsr_codec.dask import read_archives

LOG = sample("log", 3000)
OWN = {Part.FOLDS: msgpack.packb([]), Part.USES: msgpack.packb([6, [0] * 500, [None] * 500])}
PLAIN = partless(csr.compress(LOG, level="fast", block_size=1000))
WITH_PARTS = joined(block._replace(parts=OWN) for block in blocks(PLAIN))
LATE = joined([*blocks(PLAIN)[:-1], blocks(WITH_PARTS)[-1]])
UNKNOWN = joined(block._replace(parts={**OWN, 127: b"of a later release"}) for block in blocks(PLAIN))


@pytest.mark.parametrize("level", LEVELS)
def test_parts_go_from_a_dialect_to_the_decoder(level, monkeypatch):
    accept = Splitter._accept
    monkeypatch.setattr(
        Splitter, "_accept", lambda *given: accept(*given[:-1], given[-1]._replace(parts=OWN))
    )
    archive = csr.compress(LOG, level=level)
    [decoder] = map(BlockDecoder, blocks(archive))
    assert decoder.parts == decoder.content().parts == OWN
    assert csr.decompress(archive) == LOG


def test_a_part_is_read_without_the_body_or_the_other_parts():
    head = Contents(io.BytesIO(WITH_PARTS)).heads[1]
    contents = Contents(io.BytesIO(flipped(flipped(WITH_PARTS, head.body_offset), head.parts[0].offset)))
    assert contents.part(1, Part.USES) == OWN[Part.USES]
    assert contents.part(1, Part.MODIFIED) is None
    assert head.parts[1].size < 50
    with pytest.raises(csr.DamagedError, match=r"part 3 \(folds\) of block 1 is damaged"):
        contents.part(1, Part.FOLDS)


@pytest.mark.parametrize("kind", ["shop", "clicks", "events", "xes"])
def test_plain_sequences_stay_version_1(kind):
    archive = csr.compress(sample(kind, 3000), level="fast")
    assert archive == partless(archive)
    assert archive.startswith(b"\x92\xa5comsr\x01")


def test_what_older_releases_refuse_as_newer():
    """They know only version 1, and no layout above 13. They look at these before the rest of a head."""

    def marks(archive):
        [_, version], *framed, _ = map(msgpack.unpackb, frames(archive))
        return version, {[*msgpack.Unpacker(io.BytesIO(head))][2] for _, head, _, _ in framed}

    assert [*map(marks, (PLAIN, WITH_PARTS, LATE))] == [(1, {8}), (3, {72}), (1, {8, 72})]


@pytest.mark.parametrize(
    ("archive", "version"),
    [
        (PLAIN * 2, 1),
        (PLAIN + WITH_PARTS, 3),
        (WITH_PARTS + PLAIN, 3),
        (PLAIN + LATE, 3),
        (UNKNOWN + PLAIN, 3),
    ],
    ids=range(5),
)
def test_joined_archives_of_any_versions(run, archive, version):
    Path("a.csr").write_bytes(archive)
    assert json.loads(run("comsr", "info", "--json", "a.csr").stdout)["format_version"] == version
    assert run("comsr-unpack", "-c", "--salvage", "a.csr").stdout == reference.decode(archive) == LOG * 2
    assert b"".join(csr.open(Pipe(archive)).chunks()) == LOG * 2
    assert read_archives("a.csr", labels=True).compute(scheduler="sync") == labelled(PLAIN * 2)
    with csr.open("a.csr", "a", level="fast") as appended:
        appended.write(LOG)
    assert Path("a.csr").read_bytes().startswith(archive)
    assert csr.decompress(Path("a.csr").read_bytes()) == LOG * 3


@pytest.mark.parametrize("header", PENDING_HEADERS)
def test_an_unfinished_append_of_either_version(header):
    assert csr.decompress(PLAIN + header + WITH_PARTS[len(header) :]) == LOG
    with pytest.raises(csr.DamagedError, match="follows an unfinished append"):
        csr.decompress(PLAIN + header + WITH_PARTS)


@pytest.mark.parametrize("level", [[], ["--level", "records"]])
def test_a_repack_keeps_known_parts_and_drops_others(run, level):
    Path("a.csr").write_bytes(joined([blocks(PLAIN)[0]._replace(parts={**OWN, 127: b"?"})]))
    assert (
        "parts that a newer version wrote have been dropped" in run("comsr", "repack", "a.csr", *level).stderr
    )
    archive = Path("a.csr").read_bytes()
    assert [place.id for place in Contents(io.BytesIO(archive)).heads[0].parts] == [*OWN]
    assert blocks(archive)[0].parts == OWN


def test_every_flipped_bit_shows():
    [block] = blocks(csr.compress(b"1 2\n", level="fast"))
    archive = joined([block._replace(parts={Part.USES: b"ab" * 30, 127: b"?"})])
    for offset in range(len(archive)):
        for bit in range(8):
            with pytest.raises(csr.ComsrError):
                csr.decompress(flipped(archive, offset, bit))


@pytest.mark.parametrize("flags", [[], ["--salvage"]])
@pytest.mark.parametrize(("place", "name"), [(1, "part 4 (uses)"), (2, "part 127")])
def test_a_damaged_part_is_named_and_costs_no_bytes(run, flags, place, name):
    Path("a.csr").write_bytes(flipped(UNKNOWN, Contents(io.BytesIO(UNKNOWN)).heads[1].parts[place].offset))
    assert f"{name} of block 1 is damaged" in run("comsr-unpack", "--rm", "a.csr", *flags, code=1).stderr
    assert Path("a").read_bytes() == LOG
    assert name in run("comsr-unpack", "--test", "a.csr", code=1).stderr
