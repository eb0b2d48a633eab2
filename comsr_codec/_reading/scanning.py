"""Going through blocks, on threads, for the sequences that are asked for."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import NamedTuple, Protocol, TypeAlias

from .. import _kernels
from .._arrays import Numbers, numbers_view, repeat_number, to_numbers
from .._items import values
from .._items.json_items import JsonItems
from .._tasks import once
from .batches import Batch, Labelled, join
from .block_sequences import BlockSequences
from .blocks import Blocks
from .gathering import Part, gather, joined, part_of
from .index import MOST_FRAGMENTS, Located

Extract: TypeAlias = Callable[[BlockSequences, Sequence[int]], Batch]
_Taken: TypeAlias = tuple[Located, BlockSequences, Part[Batch] | None]

_WORTH_THREADS = 256
"""Sequences. Fewer are mostly in a block that has been decoded already."""


class Filter(Protocol):
    @property
    def terms(self) -> Sequence[JsonItems]:
        """A sequence can match only if it has an item of each."""

    def matches(self, batch: Batch) -> Numbers:
        """Return the indices of the sequences that match."""


class Found(NamedTuple):
    numbers: Sequence[int]
    batch: Batch


class Scan:
    """Yields batches of the sequences whose numbers are `wanted`, which must rise, and that pass `only`.

    A block is not decoded if its alphabet shows that none of its sequences can pass. With `located`,
    the index has been asked already.
    """

    def __init__(
        self,
        blocks: Blocks,
        wanted: Sequence[int] | None = None,
        only: Filter | None = None,
        extract: Extract = BlockSequences.batch,
        located: Iterable[Located] | None = None,
    ) -> None:
        self._blocks, self._wanted, self._only, self._extract = blocks, wanted, only, extract
        self._fragments = blocks.index.locate(wanted) if located is None else located
        self._has_cases = False

    def __iter__(self) -> Iterator[Found]:
        for group in gather(self._parts()):
            if not self._has_cases:  # then every part is whole, and has passed the filter
                yield from (Found(part.numbers, part.fragments) for part in group)
                continue
            numbers, batch = joined(group)
            if not self._only:
                yield Found(numbers, batch)
            elif indices := self._only.matches(batch):
                numbers = numbers_view(_kernels.numbers_take(to_numbers(numbers), indices))
                yield Found(numbers, batch.take(numbers_view(indices)))

    def batches(self) -> Iterator[Batch]:
        return (found.batch for found in self)

    def labelled(self) -> Iterator[Labelled]:
        return (pair for found in self for pair in found.batch.labelled())

    def _may_pass(self, blocks: Iterable[BlockSequences]) -> bool:
        terms = self._only.terms if self._only else ()
        return all(any(block.json_items.find(term) for block in blocks) for term in terms)

    @once
    def _candidates(self) -> list[Sequence[int]]:
        """For each term that few enough blocks have, the cases in those blocks."""
        blocks, terms = self._blocks, self._only.terms if self._only else ()
        sizes = {n: outline.sequences for n, outline in enumerate(blocks.outlines()) if outline.has_cases}
        works = ((n, lambda block: [bool(block.json_items.find(term)) for term in terms]) for n in sizes)
        by_term = zip(*blocks.work_through(works), strict=True)
        candidates: list[Sequence[int]] = []
        for holders in {tuple(n for n, has in zip(sizes, own, strict=True) if has) for own in by_term}:
            if len(holders) < len(sizes) and sum(map(sizes.__getitem__, holders)) <= MOST_FRAGMENTS:
                numbers = b"".join(to_numbers(blocks.index.fragments(n).numbers) for n in holders)
                candidates.append(
                    numbers_view(_kernels.numbers_take(numbers, _kernels.numbers_order(numbers)))
                )
        return candidates

    def _located(self) -> Iterator[Located]:
        for found in self._fragments:
            if self._only and (outline := self._blocks.outline(found.block)) and outline.has_cases:
                for candidates in self._candidates:
                    found = found.among(candidates)
            if found.numbers:
                yield found

    def _inner(self, found: Located, block: BlockSequences) -> _Taken:
        """Take a block's fragments, but of lines not the first or last if they may be in other blocks too."""
        inner = found
        if not block.outline.has_cases:
            if not self._may_pass([block]):
                return found, block, None
            _ = block.database
            inner = found.take(
                slice(found.numbers[0] < found.start, len(found.indices) - _has_last(found, block))
            )
            if self._only and inner.indices:
                inner = inner.take(self._only.matches(block.bare(inner.indices)))
        if not inner.indices:
            return found, block, None
        batch = self._extract(block, inner.indices)
        return found, block, part_of(inner.block, inner.numbers, batch, inner.settled)

    def _parts(self) -> Iterator[Part[Batch]]:
        """Yield the fragments of cases as they are, and lines whole."""
        blocks, located = self._blocks, self._located()
        if self._wanted is not None and len(self._wanted) < _WORTH_THREADS:
            taken: Iterable[_Taken] = (self._inner(found, blocks.block(found.block)) for found in located)
        else:
            taken = blocks.work_through((found.block, partial(self._inner, found)) for found in located)
        last: Located | None = None
        chain: list[tuple[BlockSequences, int]] = []
        for found, block, inner in taken:
            if last and found.numbers[0] == last.numbers[0]:
                chain.append((block, 0))
                if block.outline.sequences == 1:
                    continue
            yield from self._line(last, chain)
            self._has_cases |= block.outline.has_cases
            if inner:
                yield inner
            last, chain = None, []
            if _has_last(found, block):
                last, chain = found.take(slice(-1, None)), [(block, found.indices[-1])]
        yield from self._line(last, chain)

    def _line(self, found: Located | None, chain: list[tuple[BlockSequences, int]]) -> Iterator[Part[Batch]]:
        """Yield the line that ends the first of the blocks, and begins any others."""
        if not found or not self._may_pass([block for block, _ in chain]):
            return
        if self._only and not self._only.matches(_whole(chain, BlockSequences.bare)):
            return
        # Before any cases, the index takes every last line to go on, and here is the end of this one.
        settled = found.settled if self._has_cases else found.numbers[0] + 1
        yield part_of(found.block, found.numbers, _whole(chain, self._extract), settled)


def _has_last(found: Located, block: BlockSequences) -> bool:
    """Whether the block's last line is among them."""
    return not block.outline.has_cases and found.indices[-1] == block.outline.sequences - 1


def _whole(fragments: Iterable[tuple[BlockSequences, int]], extract: Extract) -> Batch:
    """Return the one sequence that the fragments make. A line of values may be cut anywhere in its text."""
    batches, lines, label = [], [], None
    for block, index in fragments:
        if block.holds_values and extract is BlockSequences.batch and block.is_odd(index):
            lines.append(block.values_line(index))
            label = block.json_labels.values[index] if label is None else label
        else:
            batches.append(extract(block, range(index, index + 1)))
    if lines:
        return Batch.of([(label, values.from_line(b"".join(lines)))])
    return batches[0] if len(batches) == 1 else join(batches, repeat_number(0, len(batches)))[1]


def sequence_at(blocks: Blocks, number: int) -> Batch:
    located = blocks.index.locate(range(number, number + 1))
    return _whole(
        ((blocks.block(own.block), at) for own in located for at in own.indices), BlockSequences.batch
    )
