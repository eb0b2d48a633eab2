"""Finding the sequences in which a rule holds."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from .. import _kernels
from .._arrays import Symbols, numbers_view
from .._items.json_items import JsonItems
from .._items.spelling import Item
from .._items.values import check_item, members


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
    def __init__(self, rule: RuleQuery) -> None:
        self.terms = [JsonItems.of(term) for side in rule for term in side]
        self._arrow = len(rule.antecedent)

    def may_hold(self, alphabets: Sequence[JsonItems]) -> bool:
        """Whether the alphabets have an item for every term, between them."""
        return all(any(alphabet.find(term) for alphabet in alphabets) for term in self.terms)

    def matches(self, symbols: Symbols, alphabet: JsonItems) -> Sequence[int]:
        """Return the indices of the sequences in which the rule holds."""
        terms = tuple(map(alphabet.find, self.terms))
        sides = terms[: self._arrow], terms[self._arrow :]
        return numbers_view(_kernels.sequences_match(symbols, len(alphabet), *sides))
