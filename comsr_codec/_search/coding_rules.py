"""The rules that code an archive's items, read from its rule tables without decoding any item."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from enum import Enum
from math import log2
from typing import NamedTuple, TypeAlias

from .. import _kernels
from .._arrays import numbers_view
from .._coding.rule_coding import StoredTable
from .._items.spelling import Item
from .._reading.contents import Contents

LEAST_SHARE = 0.005
"""A consequent with less is not worth showing."""
_NOW = 256
"""A fact of the kind "recent" is this, less the places back to the item's latest."""


class Special(Enum):
    """What may stand where an item does."""

    START = "start"
    END = "end"
    NEW = "new"
    NONE = "none"


Named: TypeAlias = Item | Special


class Choice(NamedTuple):
    """The last item, one further back, or the echo is one of `items`, or unless `holds` is none of them.

    The kind "other" is a last item from the first of `items` to the second that has no rule of its own.
    """

    kind: str
    distance: int | None
    items: tuple[Named, ...]
    holds: bool


class Bounds(NamedTuple):
    """A count is at least `least`, and at most `most` if that is given."""

    kind: str
    item: Named | None
    least: int
    most: int | None


Condition: TypeAlias = Choice | Bounds
Consequent: TypeAlias = tuple[Named, bool]
"""With whether it joins the last item's itemset."""


class CodingRule(NamedTuple):
    antecedent: tuple[Condition, ...]
    consequents: list[tuple[Consequent, float]]
    """With their shares, the largest first. What is left of 1 goes to all the others."""
    usage: int
    bits_saved: float
    """Against coding the same positions by the block's item counts alone, and before the table's own bits."""


_Path: TypeAlias = tuple[tuple[int, int, bool], ...]
"""The fact and value of each condition from a 1x1 rule down, and whether it holds."""


class TableReader:
    """A block's rule table, as _native/coding/rules/table.h describes it."""

    def __init__(self, stored: StoredTable, items: Sequence[Item], positions: int) -> None:
        parts = _kernels.rules_table(len(items), positions, *stored)
        rules, self._lists, self._entries, self._by_rank, self._range_of = map(numbers_view, parts)
        self._usage, self._halves, self._facts, self._values = (rules[field::4] for field in range(4))
        self._named: list[Named] = [Special.END, *items, Special.NEW]
        self._plain_bits = [log2(positions / max(1, count)) for count in [*self._usage[: len(items) + 1], 1]]
        self._gains: dict[int, float] = {}

    def _list(self, index: int) -> Iterator[tuple[int, float]]:
        first, count = self._lists[2 * index : 2 * index + 2]
        for at in range(2 * first, 2 * (first + count), 2):
            yield self._entries[at], self._entries[at + 1] / _kernels.TOTAL

    def _gain(self, index: int) -> float:
        """Return the bits that a list saves on an average position. Joining itemsets is left out."""
        if index not in self._gains:
            shares = defaultdict[int, float](float)
            for consequent, share in self._list(index):
                shares[consequent >> 1] += share
            link = _kernels.LINK >> 1
            self._gains[index] = sum(
                share * (log2(share) + (self._gain(to - link) if to >= link else self._plain_bits[to]))
                for to, share in shares.items()
            )
        return self._gains[index]

    def _consequents(self, rule: int, last: int) -> dict[Consequent, float]:
        """A larger rule's escape leads to its 1x1 rule's list, whose consequents are its own too."""
        shares = defaultdict[Consequent, float](float)
        for consequent, share in self._list(rule):
            if consequent < _kernels.LINK:
                shares[self._named[consequent >> 1], bool(consequent & 1)] += share
            elif rule != last:
                for shared, part in self._consequents(last, last).items():
                    shares[shared] += share * part
        return shares

    def _likely(
        self, index: int, share: float = 1, joined: bool = False
    ) -> Iterator[tuple[Consequent, float]]:
        """Yield the likely consequents of a range rule, which links to the whole alphabet."""
        for consequent, part in self._list(index):
            if share * part < LEAST_SHARE:
                continue
            if consequent < _kernels.LINK:
                yield (self._named[consequent >> 1], joined or bool(consequent & 1)), share * part
            else:
                yield from self._likely((consequent - _kernels.LINK) >> 1, share * part, bool(consequent & 1))

    def _tagged(self, tag: int, fact: int) -> Named:
        if tag == _kernels.TAG_NONE:
            return Special.NONE
        return self._named[self._by_rank[tag]] if tag or fact == _kernels.FACT_ECHO else Special.START

    def _condition(self, fact: int, tests: list[tuple[int, bool]]) -> Condition:
        """Sum up the tests that a rule makes of one fact."""
        holding = [value for value, holds in tests if holds]
        failing = sorted(value for value, holds in tests if not holds)
        if fact < _kernels.FACT_STREAK:
            items = tuple(self._tagged(tag, fact) for tag in holding[:1] or failing)
            return Choice("back" if fact else "echo", fact + 1 if fact else None, items, bool(holding))
        least, most = max(holding, default=0), failing[0] - 1 if failing else None
        plain = {
            _kernels.FACT_STREAK: "streak",
            _kernels.FACT_LENGTH: "length",
            _kernels.FACT_ITEMSET: "itemset",
        }
        if fact in plain:
            return Bounds(plain[fact], None, least, most)
        if fact >= _kernels.FACT_TIMES:
            return Bounds("times", self._tagged(fact - _kernels.FACT_TIMES, fact), least, most)
        item = self._tagged(fact - _kernels.FACT_RECENT, fact)
        return Bounds("recent", item, 1 if most is None else _NOW - most, _NOW - least if least else None)

    def _leaves(self, rule: int, path: _Path) -> Iterator[tuple[int, _Path]]:
        if not self._halves[rule]:
            yield rule, path
            return
        for holds in True, False:
            test = self._facts[rule], self._values[rule], holds
            yield from self._leaves(self._halves[rule] + holds, (*path, test))

    def _family(self, last: int) -> Iterator[CodingRule]:
        after = Choice("last", None, (self._named[last] if last else Special.START,), True)
        for rule, path in self._leaves(last, ()):
            tests = defaultdict[int, list[tuple[int, bool]]](list)
            for fact, value, holds in path:
                tests[fact].append((value, holds))
            usage, consequents = self._usage[rule], list(self._consequents(rule, last).items())
            yield CodingRule(
                (after, *map(self._condition, tests, tests.values())),
                consequents,
                usage,
                usage * self._gain(rule),
            )

    def rules(self) -> Iterator[CodingRule]:
        """Yield rules that cover every position once. Last items that name nothing share a range rule."""
        others = defaultdict[int, list[int]](list)
        for last, own_range in enumerate(self._range_of):
            if self._halves[last] or self._lists[2 * last + 1]:
                yield from self._family(last)
            elif self._usage[last]:
                others[own_range].append(last)
        for own_range, lasts in others.items():
            ends = tuple(self._named[last] if last else Special.START for last in (lasts[0], lasts[-1]))
            after = Choice("other", None, ends, True) if lasts[1:] else Choice("last", None, ends[:1], True)
            index, usage = len(self._usage) + own_range, sum(self._usage[last] for last in lasts)
            yield CodingRule((after,), list(self._likely(index)), usage, usage * self._gain(index))


def coding_rules(contents: Contents) -> list[CodingRule]:
    """Merge the blocks' rules, and return them by falling bits saved."""
    usage = Counter[tuple[Condition, ...]]()
    saved = defaultdict[tuple[Condition, ...], float](float)
    uses = defaultdict[tuple[Condition, ...], defaultdict[Consequent, float]](lambda: defaultdict(float))
    for number, head in enumerate(contents.each_head()):
        block = contents.block(number)
        if stored := contents.decoder(number).coding_table():
            for rule in TableReader(stored, block.items, head.summary.sequences + head.summary.items).rules():
                usage[rule.antecedent] += rule.usage
                saved[rule.antecedent] += rule.bits_saved
                for consequent, share in rule.consequents:
                    uses[rule.antecedent][consequent] += share * rule.usage
    merged = []
    for antecedent, total in usage.items():
        shares = [(consequent, count / total) for consequent, count in uses[antecedent].items()]
        merged.append(
            CodingRule(antecedent, sorted(shares, key=lambda pair: -pair[1]), total, saved[antecedent])
        )
    return sorted(merged, key=lambda rule: -rule.bits_saved)
