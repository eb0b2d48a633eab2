"""The coding of `fast`: a table of coding rules, and one static ANS stream. spec/rules.md defines it."""

from typing import NamedTuple

from .. import _kernels
from .._arrays import Database, Numbers, Symbols, count_numbers
from .._comsr.refine import ALL_KINDS, KINDS, Budget, kinds_for, one_by_one_rules, refine
from .._comsr.rules import IdRule
from .._errors import LimitError, ThresholdError
from .codings import Counts, ItemCoder
from .streams import Draft, Objects, Section

_POSITIONS_PER_LANE = 10_000
"""More lanes decode faster. Each costs about eight bytes."""
_STEPS_PER_POSITION, _STEPS_AT_LEAST = 1.25, 250_000
_TOLL, _LEAST_SHARE = 192, 0.05
_ECHO_SHIFTS = (3, 1)
"""For echoes of 22 and of 64 items. The longer that foretells half the positions is taken."""
_SPARSE_PAIRS = 0.3
"""Distinct pairs of neighbours, per position. With more, larger rules would rarely be used twice."""


class StoredTable(NamedTuple):
    """A rule table, and what is stated before it."""

    splits: int
    depth: int
    cells: int
    table: bytes

    def write(self, out: Draft) -> None:
        for number in self.splits, self.depth, self.cells:
            out.number(number)
        out.blob(self.table)


def read_table(objects: Objects, alphabet_size: int, positions: int) -> StoredTable:
    """Read a table without decoding it, and refuse one beyond the limits."""
    stored = StoredTable(objects.number(), objects.number(), objects.number(), objects.blob())
    for count, most, what in (
        (alphabet_size, _kernels.MOST_ITEMS, "distinct items"),
        (positions, _kernels.MOST_POSITIONS, "positions"),
        (stored.splits, _kernels.MOST_SPLITS, "conditions"),
        (stored.depth, _kernels.DEEPEST, "conditions in one rule"),
        (stored.cells, _kernels.MOST_CELLS, "cells"),
    ):
        if count > most:
            raise LimitError(f"a rule table with {count} {what} is beyond the format's limit of {most}")
    return stored


class RuleCoded(NamedTuple):
    """An items section, read but not decoded."""

    table: StoredTable
    newcomers: Numbers
    echo_shift: int
    stream: bytes


def read_section(section: Section, counts: Counts) -> RuleCoded:
    table = read_table(section, counts.alphabet_size, counts.sequences + counts.items)
    newcomers = section.numbers(section.number(_kernels.MOST_LANES))
    return RuleCoded(table, newcomers, section.number(), section.blob())


def decode(coded: RuleCoded, alphabet_size: int, positions: int, avx2: bool) -> Symbols:
    table, newcomers, echo_shift, stream = coded
    return _kernels.rules_decode(
        alphabet_size, positions, *table, newcomers, echo_shift, stream, avx2, 4 * positions
    )


def read_items(section: Section, counts: Counts) -> Symbols:
    return decode(
        read_section(section, counts),
        counts.alphabet_size,
        counts.sequences + counts.items,
        _kernels.uses_avx2(),
    )


def _echo_shift(database: Database) -> int:
    """Return 0 unless long stretches of sequences come again."""
    shift = 0
    for longer in _ECHO_SHIFTS:
        if 2 * _kernels.repeats_count(database.symbols, longer, within=True) < database.items:
            break
        shift = longer
    return shift


def code(database: Database, kinds: int = ALL_KINDS) -> RuleCoded:
    """Search for rules with those kinds of condition, and code the items with them."""
    positions = database.sequences + database.items
    echo_shift = _echo_shift(database) if kinds & KINDS["echo"] else 0
    kinds &= kinds_for(database) | (KINDS["echo"] | KINDS["recent"] if echo_shift else 0)
    lanes = min(1 + positions // _POSITIONS_PER_LANE, _kernels.MOST_LANES)
    newcomers = _kernels.lanes_newcomers(database.symbols, database.alphabet_size, lanes)
    code_set = one_by_one_rules(database, newcomers)
    if kinds and _kernels.refine_pairs(code_set) < _SPARSE_PAIRS * positions:
        steps = _STEPS_AT_LEAST + int(_STEPS_PER_POSITION * positions)
        refine(code_set, kinds, echo_shift, Budget(steps, _TOLL, _LEAST_SHARE))
    splits, depth, cells, table, stream = _kernels.rules_encode(code_set)
    return RuleCoded(StoredTable(splits, depth, cells, table), newcomers, echo_shift, stream)


def draft(coded: RuleCoded) -> Draft:
    out = Draft()
    coded.table.write(out)
    out.number(count_numbers(coded.newcomers))
    out.numbers(coded.newcomers)
    out.number(coded.echo_shift)
    out.blob(coded.stream)
    return out


def write_items(database: Database, larger: list[IdRule]) -> tuple[Draft, list[IdRule]] | None:
    if (
        database.alphabet_size > _kernels.MOST_ITEMS
        or database.sequences + database.items > _kernels.MOST_POSITIONS
    ):
        return None
    try:
        return draft(code(database)), larger
    except ThresholdError:  # the table would have too many cells
        return None


RULES = ItemCoder(write_items, read_items)
