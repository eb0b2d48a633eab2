"""Sequences as records and leftovers. The cover follows from a block's larger rules and its items."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from operator import itemgetter
from typing import Any, TypeAlias

from .._arrays import item_of, symbols_view
from .._coding.records import uncovered
from .._comsr.cover import CodeSet, IdRecord, by_sequence, cover
from .._comsr.results import Cover, Record
from .._items.spelling import Item
from .._tasks import interruptibly
from .contents import Contents
from .gathering import Part, gather

_Fragment: TypeAlias = tuple[Item | None, int, list[Any], list[tuple[Item, int]]]
"""A label, the number of items, records and leftovers."""

_AHEAD = 1024
"""Sequences. Any cover starts with a pass over the block, so those likely to be asked for next share it."""
_SYMBOLS_PER_ITEM = 32
"""The memory that an item takes here."""


def _joined(fragments: list[_Fragment]) -> tuple[Item | None, Cover]:
    records, leftovers, first = [], [], 1
    for _, length, own_records, own_leftovers in fragments:
        records += [Record(x, y, tuple(first + at for at in positions)) for x, y, positions in own_records]
        leftovers += [(item, first + at) for item, at in own_leftovers]
        first += length
    label = next((fragment[0] for fragment in fragments if fragment[0] is not None), None)
    return label, Cover(tuple(records), tuple(leftovers))


class Covers:
    def __init__(self, contents: Contents) -> None:
        self._contents = contents
        self._latest: tuple[int, range, dict[int, list[IdRecord]]] = -1, range(0), {}

    def _records(self, block: int, indices: Sequence[int]) -> dict[int, list[IdRecord]]:
        first, last = min(indices), max(indices)
        latest, covered, records = self._latest
        if block != latest or first not in covered or last not in covered:
            decoder, covered = self._contents.decoder(block), range(first, max(last + 1, first + _AHEAD))
            code_set = CodeSet([rule for rule in decoder.rules if rule.size > 2])
            database = self._contents.block(block).database
            records = interruptibly(lambda: by_sequence(cover(database, code_set, covered)))
            self._latest = block, covered, records
        return records

    def _fragment(self, number: int, index: int, records: list[IdRecord]) -> _Fragment:
        block = self._contents.block(number)
        symbols, items = (
            symbols_view(block.database.symbols)[block.starts[index] : block.starts[index + 1] - 1],
            block.items,
        )
        named = [(*(tuple(items[item] for item in side) for side in r.sides), r.positions) for r in records]
        leftovers = [(items[item_of(symbols[at])], at) for at in uncovered(len(symbols), records)]
        return block.json_labels.values[index], len(symbols), named, leftovers

    def _parts(self, numbers: range) -> Iterator[Part[list[_Fragment]]]:
        for found in self._contents.index.locate(numbers):
            records = self._records(found.block, found.indices)
            for start in range(0, len(found.indices), _AHEAD):
                some = found.take(slice(start, start + _AHEAD))
                fragments = [self._fragment(found.block, at, records.get(at, [])) for at in some.indices]
                size = _SYMBOLS_PER_ITEM * sum(1 + fragment[1] for fragment in fragments)
                settled = min([found.settled, *found.numbers[start + _AHEAD :][:1]])
                yield Part(found.block, some.numbers, fragments, size, settled)

    def of(self, numbers: range) -> Iterator[tuple[Item | None, Cover]]:
        for group in gather(self._parts(numbers)):
            pairs = (pair for part in group for pair in zip(part.numbers, part.fragments, strict=True))
            for _, own in groupby(sorted(pairs, key=itemgetter(0)), itemgetter(0)):
                yield _joined([fragment for _, fragment in own])
