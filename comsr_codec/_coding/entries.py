"""Lists of strings, as plain text or as number forms and the numbers that fill them.

Each slot's numbers are divided by a scale and stored as differences from whatever predicts
them best: the one before, the case's last, the last of that form, or another column.
"""

import re
from collections.abc import Iterator, Sequence
from enum import IntEnum
from typing import NamedTuple

from .. import _kernels
from .._arrays import (
    LARGEST_NUMBER,
    NO_NUMBERS,
    NO_STRINGS,
    Numbers,
    Strings,
    count_numbers,
    count_strings,
    numbers_view,
    strings_data,
    to_numbers,
)
from .._errors import require
from .._limits import MAX_SLOTS
from .streams import Draft, Section, cheapest, estimate, middle

TEXT, FORMS = range(2)

SCALES = (86_400_000_000, 60_000_000, 1_000_000, 1_000)
"""Microseconds in a day, a minute, a second and a millisecond."""
NEAREST_COLUMNS = 8
_FORM_GROWTH = 5
"""A form, escaped and ended, takes at most this many bytes per byte of its string."""
_HABIT_SAMPLE = 200
_HABITS = {
    _kernels.DAY_FIRST: re.compile(rb"\d"),
    _kernels.MONTH_FIRST: re.compile(rb"\d[-/.]\d\d?[-/.]\d{4}"),
    _kernels.HEXADECIMAL: re.compile(rb"(?i)\d[a-f]+\d[\da-f]*[a-f]"),
}


class Reference(IntEnum):
    NONE = 0
    PREVIOUS = 1
    SAME_CASE = 2
    SAME_FORM = 3


class Clues(NamedTuple):
    """What is known of each string beforehand. Any of it may be empty."""

    context: Numbers = NO_NUMBERS
    cases: Numbers = NO_NUMBERS
    rows: Numbers = NO_NUMBERS
    columns: Sequence[Numbers] = ()
    """The first number in each row's cell of each column before."""

    def narrowed(self, indices: Numbers) -> "Clues":
        context, cases, rows = (values and _kernels.numbers_take(values, indices) for values in self[:3])
        return Clues(context, cases, rows, self.columns)


class Entries(NamedTuple):
    strings: Strings
    first_numbers: Numbers = NO_NUMBERS
    """By string: its first number, or 0. Empty if none has one."""


def new_picks(picks: Numbers) -> Numbers:
    """Return the indices of the picks that make a new entry."""
    return _kernels.numbers_where(picks, _kernels.PICK_NEW, _kernels.PICK_NEW)


def _holders(slot_counts: Numbers, chosen: Numbers) -> Iterator[Numbers]:
    """Yield, slot by slot, the indices of the strings whose form has the slot."""
    counts = _kernels.numbers_take(slot_counts, chosen)
    for slot in range(max(numbers_view(slot_counts), default=0)):
        yield _kernels.numbers_where(counts, slot + 1, LARGEST_NUMBER)


def _predictors(
    reference: int, column: int, scale: int, forms: Numbers, clues: Clues
) -> tuple[Numbers, Numbers]:
    """Return the keys and the bases to take differences with. Column 0 is none."""
    keys = {Reference.SAME_CASE: clues.cases, Reference.SAME_FORM: forms}.get(
        Reference(reference), NO_NUMBERS
    )
    if not column:
        return keys, NO_NUMBERS
    return keys, _kernels.numbers_divide(_kernels.numbers_take(clues.columns[column - 1], clues.rows), scale)[
        0
    ]


def _scales(values: Numbers) -> list[int]:
    """Return the largest scale that leaves nothing over, and any larger that often does not."""
    sample = [value for value in numbers_view(middle(values, count_numbers(values)))[::32] if value]
    scales = []
    for scale in SCALES:
        whole = sum(value % scale == 0 for value in sample)
        if 3 * whole > len(sample):
            scales.append(scale)
            if whole == len(sample):
                return scales[-2:]
    return [*scales[-1:], 1]


def _draft_slot(values: Numbers, scale: int, forms: Numbers, clues: Clues) -> Draft:
    quotients, remainders = _kernels.numbers_divide(values, scale)
    count = count_numbers(values)
    context, cases, rows = (middle(field, count) for field in clues[:3])
    part = Clues(context, cases, rows, clues.columns)
    part_values, part_forms = middle(quotients, count), middle(forms, count)

    def bits(option: tuple[int, int]) -> int:
        predictors = _predictors(*option, scale, part_forms, part)
        stream = _kernels.numbers_subtract(part_values, *predictors) if option[0] else part_values
        return estimate(stream, part.context or part_forms)

    by_row = [Reference.PREVIOUS, Reference.SAME_CASE] if clues.cases else [Reference.PREVIOUS]
    columns = [number for number, column in enumerate(clues.columns, 1) if column][-NEAREST_COLUMNS:]
    options: list[tuple[int, int]] = [(Reference.NONE, 0), (Reference.SAME_FORM, 0)]
    options += [(reference, column) for column in (0, *columns) for reference in by_row]
    reference, column = min(options, key=bits) if count > 1 else options[0]
    draft = Draft()
    draft.number(scale)
    draft.number(4 * column + reference)
    if reference:
        quotients = _kernels.numbers_subtract(quotients, *_predictors(reference, column, scale, forms, clues))
    draft.numbers(quotients, clues.context, forms)
    if scale > 1:
        draft.numbers(remainders, clues.context, forms)
    return draft


def _read_slot(section: Section, forms: Numbers, clues: Clues) -> Numbers:
    count = count_numbers(forms)
    scale = section.number()
    column, reference = divmod(section.number(4 * len(clues.columns) + 3), 4)
    require(scale, "a scale is zero")
    values = section.numbers(count, clues.context, forms)
    if reference:
        values = _kernels.numbers_add(values, *_predictors(reference, column, scale, forms, clues))
    if scale == 1:
        return values
    return _kernels.numbers_multiply(values, section.numbers(count, clues.context, forms), scale)


def _draft_forms(strings: Strings, habit: int, clues: Clues) -> tuple[Draft, Numbers] | None:
    each, slots = _kernels.number_forms_split(strings, habit)
    chosen = _kernels.strings_number(each)
    picks = _kernels.picks_make(chosen, NO_NUMBERS, False, True)
    forms = _kernels.strings_take(each, new_picks(picks), len(each))
    if not slots or _kernels.number_forms_fill(forms, chosen, slots, len(each) * MAX_SLOTS) != strings:
        return None
    draft = Draft()
    draft.number(FORMS)
    draft.text(_kernels.strings_join(forms))
    if count_strings(forms) > 1:
        draft.numbers(picks, clues.context)
    first_numbers = NO_NUMBERS
    for values, holders in zip(slots, _holders(_kernels.number_forms_count(forms), chosen), strict=True):
        first_numbers = first_numbers or _kernels.numbers_spread(values, holders, count_strings(strings))
        own = _kernels.numbers_take(chosen, holders), clues.narrowed(holders)
        draft.extend(cheapest([_draft_slot(values, scale, *own) for scale in _scales(values)]))
    return draft, first_numbers


def _best_habit(strings: Strings, habits: list[int]) -> int:
    """Judge by the middle of the strings."""
    start = (count_strings(strings) - _HABIT_SAMPLE) // 2
    sample = _kernels.strings_take(strings, to_numbers(range(start, start + _HABIT_SAMPLE)), len(strings))
    drafts = {habit: _draft_forms(sample, habit, Clues()) for habit in habits}
    bits = {habit: found[0].bits() for habit, found in drafts.items() if found}
    return min(bits, key=bits.__getitem__, default=habits[0])


def draft_entries(strings: Strings, clues: Clues, *, modelled: bool = True) -> tuple[Draft, Entries]:
    """Return the cheapest draft of the strings, and what read_entries will return for it."""
    plain = Draft()
    if not count_strings(strings):
        return plain, Entries(strings)
    plain.number(TEXT)
    plain.text(_kernels.strings_join(strings), modelled=modelled)
    sample = bytes(strings_data(strings)[:4096])
    habits = [habit for habit, sign in _HABITS.items() if count_strings(strings) > 3 and sign.search(sample)]
    if not modelled and len(habits) > 1 and count_strings(strings) > 2 * _HABIT_SAMPLE:
        habits = [_best_habit(strings, habits)]
    options = {plain: NO_NUMBERS} | dict(
        filter(None, (_draft_forms(strings, habit, clues) for habit in habits))
    )
    best = cheapest(list(options))
    return best, Entries(strings, options[best])


def read_entries(section: Section, count: int, clues: Clues, limit: int) -> Entries:
    """Read `count` strings that come to at most `limit` bytes."""
    if not count:
        return Entries(NO_STRINGS)
    way = section.number(FORMS)
    forms = _kernels.strings_split(section.text(_FORM_GROWTH * limit + count))
    if way == TEXT:
        require(count_strings(forms) == count, "the number of strings is wrong")
        require(len(strings_data(forms)) <= limit, "a column is larger than its block")
        return Entries(forms)
    chosen = bytes(8 * count)
    if count_strings(forms) > 1:
        chosen = _kernels.picks_resolve(section.numbers(count, clues.context), NO_NUMBERS)
    slot_counts = _kernels.number_forms_count(forms)
    require(
        1 <= max(numbers_view(slot_counts), default=0) <= MAX_SLOTS,
        "a number form has too many or too few numbers",
    )
    slots = []
    numbers, first_numbers = 0, NO_NUMBERS
    for holders in _holders(slot_counts, chosen):
        numbers += count_numbers(holders)
        require(numbers <= limit, "a column is larger than its block")
        slots.append(_read_slot(section, _kernels.numbers_take(chosen, holders), clues.narrowed(holders)))
        first_numbers = first_numbers or _kernels.numbers_spread(slots[0], holders, count)
    return Entries(_kernels.number_forms_fill(forms, chosen, tuple(slots), limit), first_numbers)
