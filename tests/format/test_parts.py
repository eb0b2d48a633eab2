"""A block's parts: they come back, are checked apart from its body, and may be unknown."""

import io

import pytest
from helpers import LEVELS, blocks, flipped, joined, sample

import comsr_codec as csr
from comsr_codec._coding.block import BlockDecoder
from comsr_codec._layout.parts import Part
from comsr_codec._layout.splitter import Splitter
from comsr_codec._reading.contents import Contents

LOG = sample("log", 3000)
OWN = {Part.FOLDS: b"some folds", Part.USES: b"many uses " * 500}
PLAIN = csr.compress(LOG, level="fast", block_size=1000)
WITH_PARTS = joined(block._replace(parts=OWN) for block in blocks(PLAIN))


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
