"""Rules over item ids, their orders, and their flat form for the kernels."""

from collections.abc import Iterable
from typing import NamedTuple

from .. import _kernels
from .._arrays import Database, Numbers, numbers_view, to_numbers

Sides = tuple[tuple[int, ...], tuple[int, ...]]


class IdRule(NamedTuple):
    """X ==> Y, each side sorted. Supports count sequences; usage counts records."""

    antecedent: tuple[int, ...]
    consequent: tuple[int, ...]
    support: int = 0
    antecedent_support: int = 0
    usage: int = 0

    @property
    def sides(self) -> Sides:
        return self.antecedent, self.consequent

    @property
    def size(self) -> int:
        return len(self.antecedent) + len(self.consequent)


def code_set_order(rule: IdRule) -> tuple[int, int, Sides]:
    return -rule.size, -rule.support, rule.sides


def candidate_order(rule: IdRule) -> tuple[int, Sides]:
    return -rule.support, rule.sides


def to_words(rules: Iterable[IdRule]) -> Numbers:
    words: list[int] = []
    for x, y, support, antecedent_support, usage in rules:
        words += (support, antecedent_support, usage, len(x), len(y), *x, *y)
    return to_numbers(words)


def from_words(numbers: Numbers) -> list[IdRule]:
    words = tuple(numbers_view(numbers))
    rules = []
    at = 0
    while at < len(words):
        start = at + _kernels.RULE_WORDS
        support, antecedent_support, usage, x_size, y_size = words[at:start]
        middle = start + x_size
        at = middle + y_size
        rules.append(IdRule(words[start:middle], words[middle:at], support, antecedent_support, usage))
    return rules


def with_supports(database: Database, rules: Iterable[IdRule]) -> list[IdRule]:
    """Return the rules with their supports counted in `database`."""
    return from_words(_kernels.tally_supports(database.symbols, database.alphabet_size, to_words(rules)))
