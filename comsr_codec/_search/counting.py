"""Counting many rules in one pass over the sequences, on threads."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import NamedTuple, TypeAlias

from .. import _kernels
from .._arrays import Database, numbers_view, strings_list, to_numbers
from .._comsr.cover import sequence_starts
from .._comsr.rules import IdRule, with_supports
from .._items.json_items import JsonItems
from .._items.spelling import Item
from .._reading.batches import Batch
from .._tasks import in_order

Sides: TypeAlias = tuple[tuple[Item, ...], tuple[Item, ...]]

_AT_ONCE = 1 << 20
"""Bytes of symbols. Each count starts by reading all the rules, so small batches share one."""
_VOTES = 64
"""About so many of the sequences that hold a rule, in each count, tell the order of its items."""


class Count(NamedTuple):
    support: int
    antecedent_support: int
    ordered: Sides
    """With the items of each side in the order in which they usually occur, if that was asked for."""


def _databases(batches: Iterable[Batch], items: JsonItems) -> Iterator[Database]:
    """Yield the sequences with only these items, whose places are their ids."""
    ids = {item: number for number, item in enumerate(strings_list(items.strings))}
    symbols, sequences = bytearray(), 0
    for batch in batches:
        indices = batch.alphabet.find(items)
        own = to_numbers(map(ids.__getitem__, strings_list(batch.alphabet.take(indices).strings)))
        symbols += _kernels.symbols_rename(batch.symbols, len(batch.alphabet), indices, own)
        sequences += len(batch)
        if len(symbols) >= _AT_ONCE:
            yield Database(bytes(symbols), sequences, len(ids))
            symbols, sequences = bytearray(), 0
    yield Database(bytes(symbols), sequences, len(ids))


def _count(database: Database, rules: list[IdRule], ordered: bool) -> list[tuple[int, ...]]:
    """Return for each rule its two supports, and then the sum of each item's ranks."""
    starts = sequence_starts(database).tobytes() if ordered else b""

    def ranks(rule: IdRule) -> Iterable[int]:
        if not (ordered and rule.support and rule.size > 2):
            return [0] * rule.size
        items, stride = to_numbers(rule.antecedent + rule.consequent), max(1, rule.support // _VOTES)
        sums = _kernels.rule_ranks(database.symbols, starts, items, len(rule.antecedent), stride)
        return (stride * own for own in numbers_view(sums))

    return [(rule.support, rule.antecedent_support, *ranks(rule)) for rule in with_supports(database, rules)]


def count_rules(
    batches: Iterable[Batch], rules: Sequence[Sides], threads: int, *, ordered: bool
) -> list[Count]:
    """The batches must hold whole sequences."""
    ids = {item: number for number, item in enumerate({item: None for x, y in rules for item in x + y})}
    by_id = [IdRule(tuple(map(ids.__getitem__, x)), tuple(map(ids.__getitem__, y))) for x, y in rules]
    totals = [(0,) * (2 + rule.size) for rule in by_id]
    works = (partial(_count, database, by_id, ordered) for database in _databases(batches, JsonItems.of(ids)))
    for counts in in_order(works, threads):
        totals = [tuple(map(int.__add__, *pair)) for pair in zip(totals, counts, strict=True)]
    found = []
    for (x, y), (support, antecedent_support, *ranks) in zip(rules, totals, strict=True):
        rank = dict(zip(x + y, ranks, strict=True)).__getitem__
        found.append(
            Count(support, antecedent_support, (tuple(sorted(x, key=rank)), tuple(sorted(y, key=rank))))
        )
    return found
