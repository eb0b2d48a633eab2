"""The values that the library hands out."""

from dataclasses import dataclass

from .._items.spelling import Item


@dataclass(frozen=True, slots=True)
class Rule:
    """A sequential rule: all of the antecedent occurs, and later all of the consequent."""

    antecedent: tuple[Item, ...]
    consequent: tuple[Item, ...]
    support: int
    """The number of sequences in which it holds."""
    confidence: float
    """Its support over that of the antecedent."""
    usage: int | None = None
    """The number of records that use it; None for a rule that was only mined."""


@dataclass(frozen=True, slots=True)
class Record:
    """One use of a rule in a sequence."""

    antecedent: tuple[Item, ...]
    consequent: tuple[Item, ...]
    positions: tuple[int, ...]
    """Of the antecedent's items and then the consequent's, counting items from 1 as the paper does."""


@dataclass(frozen=True, slots=True)
class Cover:
    """A sequence as records, and the items that no rule covers."""

    records: tuple[Record, ...]
    leftovers: tuple[tuple[Item, int], ...]
    """Each an item and its position."""


@dataclass(frozen=True, slots=True)
class Selection:
    """The result of ComSR_non or ComSR_ful."""

    rules: tuple[Rule, ...]
    """Those that the final cover uses, in code set order."""
    initial_length: int
    length: int
    initial_rules_used: int
    coverage: float
    """The share of items covered, which the paper calls the compression ratio."""


for _public in Rule, Record, Cover, Selection:
    _public.__module__ = "comsr_codec"  # so that a pickle names nothing private
