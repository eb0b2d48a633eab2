"""Finding the sequences in which a rule holds, or that break it."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from .. import _kernels
from .._arrays import Numbers
from .._items.json_items import JsonItems
from .._items.spelling import Item
from .._items.values import check_item, members
from .._reading.batches import Batch
from .._reading.block_sequences import BlockSequences
from .._reading.blocks import Blocks
from .._reading.scanning import Scan


class RuleQuery(NamedTuple):
    """Each side is a list of terms, and each term the items that it may mean."""

    antecedent: list[list[Item]]
    consequent: list[list[Item]]


def query_of(antecedent: Iterable[Item], consequent: Iterable[Item]) -> RuleQuery:
    """Check a rule that a program gives."""
    sides = []
    for name, side in (("antecedent", antecedent), ("consequent", consequent)):
        listed = members(side, name, "an iterable of items, such as a list")
        sides.append([[check_item(item, f"{name}, position {at}")] for at, item in enumerate(listed)])
        if not listed:
            raise ValueError(f"the {name} has no items")
    for term in sides[0]:
        if term in sides[1]:
            raise ValueError(f"the item {term[0]!r} is on both sides of the rule")
    return RuleQuery(*sides)


class Matcher:
    """The filter of a scan for the sequences in which a rule holds, or those that have `broken` it."""

    def __init__(self, rule: RuleQuery, *, broken: bool = False) -> None:
        self._sides = [list(map(JsonItems.of, side)) for side in rule]
        self._broken = broken
        self.terms = self._sides[0] + ([] if broken else self._sides[1])

    def matches(self, batch: Batch) -> Numbers:
        antecedent, consequent = (tuple(map(batch.alphabet.find, side)) for side in self._sides)
        return _kernels.sequences_match(
            batch.symbols, len(batch.alphabet), antecedent, consequent, self._broken
        )


class AllOf:
    """The filter that passes what each of several does."""

    def __init__(self, matchers: Sequence[Matcher]) -> None:
        self._matchers = matchers
        self.terms = [term for matcher in matchers for term in matcher.terms]

    def matches(self, batch: Batch) -> Numbers:
        indices, *others = (matcher.matches(batch) for matcher in self._matchers)
        for other in others:
            indices = _kernels.numbers_take(indices, _kernels.numbers_among(indices, other))
        return indices


def unmatched(blocks: Blocks, terms: list[list[Item]]) -> list[list[Item]]:
    """Return the terms that mean no item in any block."""
    for number, _ in enumerate(blocks.outlines()):
        if not (
            terms := [term for term in terms if not blocks.block(number).json_items.find(JsonItems.of(term))]
        ):
            break
    return terms


def search(blocks: Blocks, matcher: Matcher | AllOf) -> Iterator[int]:
    """Yield the numbers of the sequences that match."""
    return (number for found in Scan(blocks, None, matcher, BlockSequences.bare) for number in found.numbers)
