"""The paper's algorithms on Python values."""

from array import array
from collections.abc import Iterable, Mapping
from functools import cache
from typing import Any, TypeAlias

from .._arrays import END, Database, symbol_of
from .._comsr.cover import cover, used_rules
from .._comsr.mining import NO_CAP, check_thresholds, mine, support_count
from .._comsr.results import Rule, Selection
from .._comsr.rules import IdRule
from .._comsr.search import advising, comsr
from .._errors import OptionError
from .._items import values
from .._items.spelling import Item
from .._numbers import share, whole_number

Sequences: TypeAlias = Iterable[Any] | Mapping[Any, Any]


def to_database(sequences: Sequences) -> tuple[Database, list[Item]]:
    """Return the sequences as item ids, and the items by id."""
    flat = [list(values.flatten(sequence)) for sequence in values.checked_sequences(sequences)]
    items = sorted({item for sequence in flat for item, _ in sequence}, key=values.item_order)
    symbol = {item: symbol_of(number) for number, item in enumerate(items)}
    symbols = array("I")
    for sequence in flat:
        symbols.extend([symbol[item] + joined for item, joined in sequence])
        symbols.append(END)
    return Database(symbols.tobytes(), len(flat), len(items)), items


def _named(rules: Iterable[IdRule], items: list[Item]) -> list[Rule]:
    @cache
    def side(ids: tuple[int, ...]) -> tuple[Item, ...]:
        return tuple(items[item] for item in ids)

    return [
        Rule(side(x), side(y), support, support / total, usage or None)
        for x, y, support, total, usage in rules
    ]


def _checked(
    minsup: float, minconf: float, max_size: tuple[int, int] | None
) -> tuple[float, float, tuple[int, int]]:
    minsup, minconf = share(minsup, "minsup"), share(minconf, "minconf")
    check_thresholds(minsup, minconf)
    if max_size is not None and (len(max_size) != 2 or min(max_size) < 1):
        raise OptionError(f"max_size must be two sizes of 1 or more, not {max_size}")
    before, after = (whole_number(size, "max_size") for size in (NO_CAP if max_size is None else max_size))
    return minsup, minconf, (before, after)


def mine_rules(
    db: Sequences, minsup: float, minconf: float, *, max_size: tuple[int, int] | None = None
) -> list[Rule]:
    """Return every sequential rule that meets the thresholds, ordered by antecedent and consequent.

    `minsup` is a share of the sequences. `max_size` caps the items on the two sides.
    Raises ThresholdError if there are too many rules.
    """
    minsup, minconf, cap = _checked(minsup, minconf, max_size)
    database, items = to_database(db)
    with advising(minsup, minconf):
        rules = mine(database, support_count(minsup, database.sequences), minconf, cap)
    return _named(sorted(rules), items)


def _select(
    db: Sequences, minsup: float, minconf: float, max_size: tuple[int, int] | None, full: bool
) -> Selection:
    minsup, minconf, cap = _checked(minsup, minconf, max_size)
    database, items = to_database(db)
    code_set, initial_length, length, _ = comsr(database, minsup, minconf, full=full, max_size=cap)
    initial_rules_used = len({record.sides for record in cover(database, code_set._replace(larger=[]))})
    records = list(cover(database, code_set))
    covered = len({(record.sequence, position) for record in records for position in record.positions})
    rules = tuple(_named(used_rules(database, records), items))
    return Selection(rules, initial_length, length, initial_rules_used, covered / max(1, database.items))


def comsr_non(
    db: Sequences, minsup: float, minconf: float, *, max_size: tuple[int, int] | None = None
) -> Selection:
    """Run ComSR_non, the paper's Algorithm 1: only rules that meet the thresholds cover items."""
    return _select(db, minsup, minconf, max_size, full=False)


def comsr_ful(
    db: Sequences, minsup: float, minconf: float, *, max_size: tuple[int, int] | None = None
) -> Selection:
    """Run ComSR_ful, the paper's Algorithm 3: every 1x1 rule may cover items, whatever its support."""
    return _select(db, minsup, minconf, max_size, full=True)
