"""The cases of event tables and logs, merged in memory by the kernels.

This is the quick way, for archives within the limits below. Larger ones go through CaseDirectory.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial

from .. import _kernels
from .._arrays import Numbers, count_numbers, numbers_view, repeat_number, to_numbers
from .._items.json_items import JsonItems
from .._limits import MIB
from .._tasks import in_order
from .batches import Run, join
from .block_sequences import SequencePieces
from .index import Outline
from .matching import Matcher

MOST_PIECES, MOST_ITEMS, MOST_TEXT = 2 * MIB, 8 * MIB, 512 * MIB
_RUN_ITEMS = 1 << 19


def fit_in_memory(outlines: Sequence[Outline]) -> bool:
    return (
        sum(outline.sequences for outline in outlines) <= MOST_PIECES
        and sum(outline.items for outline in outlines) <= MOST_ITEMS
        and sum(outline.source.text_size for outline in outlines) <= MOST_TEXT
    )


class Cases:
    """Cases count from 0, in order of first appearance. A set of them is a mask: a 0 or 1 for each."""

    def __init__(self, blocks: Mapping[int, SequencePieces], threads: int) -> None:
        self._blocks, self._threads = blocks, threads
        owners = _kernels.strings_number(JsonItems.chain(b.json_labels for b in blocks.values()).strings)
        self.count = max(numbers_view(owners), default=-1) + 1
        self._owners: dict[int, Numbers] = {}
        """By block: the case of each of its sequences."""
        start = 0
        for number, block in blocks.items():
            self._owners[number] = owners[start : (start := start + 8 * len(block.json_labels))]

    def owning(self, pick: Callable[[SequencePieces], Sequence[int]]) -> Iterator[int]:
        """Yield the case of each sequence that `pick` takes from a block."""
        for number, block in self._blocks.items():
            yield from map(numbers_view(self._owners[number]).__getitem__, pick(block))

    def _mask(self, cases: Numbers) -> int:
        ones = repeat_number(1, count_numbers(cases))
        return int.from_bytes(_kernels.numbers_spread(ones, cases, self.count))

    def _candidates(self, matcher: Matcher) -> Iterator[int]:
        """Yield, for the terms that some block lacks, the cases of the blocks that have them."""
        alphabets = in_order(
            (partial(getattr, b, "json_items") for b in self._blocks.values()), self._threads
        )
        numbered = dict(zip(self._blocks, alphabets, strict=True))
        for holders in {tuple(n for n, a in numbered.items() if a.find(term)) for term in matcher.terms}:
            if len(holders) < len(self._blocks):
                yield self._mask(b"".join(self._owners[number] for number in holders))

    def runs(
        self, wanted: Sequence[int] | None, matcher: Matcher | None
    ) -> Iterator[tuple[Sequence[int], Run]]:
        """Yield the wanted cases in which the rule may hold. A block that has none is not decoded."""
        mask = (
            int.from_bytes(repeat_number(1, self.count)) if wanted is None else self._mask(to_numbers(wanted))
        )
        for candidates in self._candidates(matcher) if matcher else ():
            mask &= candidates
        flags = mask.to_bytes(8 * self.count)
        works, owners = [], []
        for number, block in self._blocks.items():
            if indices := _kernels.numbers_where(_kernels.numbers_take(flags, self._owners[number]), 1, 1):
                works.append(partial(block.run, numbers_view(indices)))
                owners.append(_kernels.numbers_take(self._owners[number], indices))
        cases, whole = join(list(in_order(works, self._threads)), b"".join(owners))
        for some in whole.split(_RUN_ITEMS):
            yield cases[some.start : some.stop], whole.take(some)
