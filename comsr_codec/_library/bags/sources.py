"""The task that decodes a block on a worker, and the little that it must be told."""

from collections.abc import Sequence
from typing import NamedTuple

import zstandard

from ... import _kernels
from ..._arrays import LARGEST_NUMBER, NO_NUMBERS, numbers_view, to_numbers
from ..._coding.block import BlockDecoder
from ..._container.frames import Head, read_body
from ..._container.stream import Stream
from ..._files.folders import Address
from ..._layout.log.templates.folds import Folds
from ..._reading.batches import Batch
from ..._reading.block_sequences import BlockSequences
from ..._reading.blocks import Blocks
from ..._reading.gathering import Part, part_of
from ..._reading.index import Located, Outline
from ..._reading.scanning import Scan
from ..addresses import reopened


def _packed(numbers: Sequence[int]) -> range | bytes:
    """A number for each fragment, at eight bytes, would make the graph larger than the archive."""
    if isinstance(numbers, range):
        return numbers
    steps = _kernels.numbers_subtract(to_numbers(numbers), NO_NUMBERS, NO_NUMBERS)
    return zstandard.compress(_kernels.varints_write(steps))


def _unpacked(packed: range | bytes, count: int) -> Sequence[int]:
    if isinstance(packed, range):
        return packed
    steps = _kernels.varints_read(zstandard.decompress(packed), count)
    return numbers_view(_kernels.numbers_add(steps, NO_NUMBERS, NO_NUMBERS))


class Wanted(NamedTuple):
    """Fragments of one block, as a graph holds them."""

    head: Head
    block: int
    start: int
    fragments: int
    numbers: range | bytes
    indices: range | bytes

    @classmethod
    def of(cls, head: Head, found: Located) -> "Wanted":
        numbers, indices = _packed(found.numbers), _packed(found.indices)
        return cls(head, found.block, found.start, len(found.numbers), numbers, indices)

    def located(self) -> Located:
        numbers, indices = (_unpacked(own, self.fragments) for own in (self.numbers, self.indices))
        return Located(self.block, numbers, indices, self.start, LARGEST_NUMBER)


class _SomeBlocks(Blocks):
    """The heads are those seen when the bag was made, so their checksums tell if the file is another."""

    def __init__(self, stream: Stream, heads: dict[int, Head], folds: Folds | None) -> None:
        super().__init__()
        self._stream, self._heads, self.folds = stream, heads, folds

    def outline(self, number: int) -> Outline:
        return Outline.of(self._heads[number].summary)

    def _load(self, number: int) -> BlockSequences:
        return BlockSequences(BlockDecoder(read_body(self._stream, self._heads[number])))


def decode(address: Address, wanted: list[Wanted], folds: Folds | None) -> list[Part[Batch]]:
    """Return the fragments of one block; or, given more, the whole lines that begin in the first."""
    with reopened(address, "read_archives") as stream:
        blocks = _SomeBlocks(stream, {own.block: own.head for own in wanted}, folds)
        first, *others = located = [own.located() for own in wanted]
        if others:
            return [part_of(first.block, *found) for found in Scan(blocks, located=located)]
        return [part_of(first.block, first.numbers, blocks.block(first.block).batch(first.indices))]
