"""Finding the sequences in which a rule holds."""

from collections.abc import Iterable, Iterator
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
    """The filter of a scan for a rule."""

    def __init__(self, rule: RuleQuery) -> None:
        self.terms = [JsonItems.of(term) for side in rule for term in side]
        self._arrow = len(rule.antecedent)

    def matches(self, batch: Batch) -> Numbers:
        terms = tuple(map(batch.alphabet.find, self.terms))
        return _kernels.sequences_match(
            batch.symbols, len(batch.alphabet), terms[: self._arrow], terms[self._arrow :]
        )


def search(blocks: Blocks, matcher: Matcher) -> Iterator[int]:
    """Yield the numbers of the sequences that match."""
    return (number for found in Scan(blocks, None, matcher, BlockSequences.bare) for number in found.numbers)
