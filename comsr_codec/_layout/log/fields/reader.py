"""Running the stages over a block's rows."""

from functools import cache
from itertools import chain
from typing import NamedTuple, Self

from .... import _kernels
from ...._arrays import Strings, count_strings, strings_list, to_numbers, to_strings
from ...._items import charset
from ...keys import sought
from ..dialects import JsonLog, restore_dialect
from . import framing, headers, times
from .envelopes import DEEPEST, ENVELOPES, Envelope
from .facts import BEGINS, Facts, Fields
from .patterns import texts

_STRETCHES, _STRETCH_ROWS = 3, 500
_IN_UTC = bytes(lacks & ~_kernels.LACKS_ZONE for lacks in range(256))
_HEADED = _kernels.SIGN_TIME | _kernels.SIGN_KNOWN


class _Habits(NamedTuple):
    """What is learned of a log."""

    envelopes: tuple[Envelope, ...] = ()
    dates: tuple[str, ...] = tuple(chain(*times.DATES))
    reach: int = headers.FARTHEST
    has_levels: bool = False
    openers: int = 0
    is_utc: bool = False
    notes: tuple[str, ...] = ()


class _Table(NamedTuple):
    columns: tuple[int | str | None, ...]
    separator: int
    quote: int


@cache
def _tables() -> tuple[Strings, ...]:
    patterns = map(texts, (headers.HEADERS, framing.TRACES, framing.OUTSIDE))
    return headers.severity_table(), headers.key_table(), *patterns


def _sample(lines: Strings) -> list[bytes]:
    rows = strings_list(lines)
    spare = len(rows) - _STRETCH_ROWS
    starts = [spare * number // (_STRETCHES - 1) for number in range(_STRETCHES)]
    is_short = len(rows) <= _STRETCHES * _STRETCH_ROWS
    return rows if is_short else [row for start in starts for row in rows[start : start + _STRETCH_ROWS]]


class FieldReader:
    """Reads the blocks of one log. A row is a line, with or without its end and any blank lines.

    It learns from the first rows that it is given, which should be the log's first, as they may have a
    header. After that it does not change: it can be pickled, and read blocks in any order and on threads.
    Two things cross from block to block. Rows before a block's first entry continue the last of the block
    before, and `Fields.is_open` is for the next call of `read`. Without it the rest of a partial line is
    judged like any other line.
    """

    def __init__(self, saved_dialect: bytes | None = None, encoding: str = "") -> None:
        dialect = restore_dialect(saved_dialect, encoding) if saved_dialect else None
        self._message = dialect.message if isinstance(dialect, JsonLog) else ""
        self._encoding = encoding
        self._table: _Table | None = None
        self._habits: _Habits | None = None

    @classmethod
    def of_table(
        cls,
        time: int | str | None,
        encoding: str = "",
        separator: bytes = b",",
        quote: bytes = b'"',
        severity: int | str | None = None,
        date: int | str | None = None,
    ) -> Self:
        """A column is a number from 0 in separated rows, or a path in JSON objects. Each row is an entry.

        `date` is for a table whose `time` is only a time of day.
        """
        reader = cls(None, encoding)
        is_json = isinstance(time, str) or isinstance(severity, str)
        reader._table = _Table((severity, time, date), 0 if is_json else ord(separator), ord(quote or b"\n"))
        return reader

    @property
    def notes(self) -> tuple[str, ...]:
        """What had to be assumed in learning. `Fields.notes` adds to these."""
        return self._habits.notes if self._habits else ()

    def learn(self, *blocks: Strings) -> None:
        """Blocks from further on help to tell the day from the month."""
        self._habits = self._learned(*blocks)

    def read(self, lines: Strings, is_open: bool = False) -> Fields:
        habits = self._habits or self._learned(lines)
        if count_strings(lines):
            self._habits = habits
        records, messages, facts, ends_open = self._run(habits, lines, is_open)
        rivals = {
            habits.dates.index(date) + 1
            for row in times.DATES
            for date in sorted(row, key=habits.dates.index)[1:]
        }
        if not rivals.isdisjoint(facts.column("spelling")):
            # These rows show another order of day and month than the sample did.
            habits = self._with_dates(habits, lines, facts)
            records, messages, facts, ends_open = self._run(habits, lines, is_open)
        if not self._table:
            facts = Facts(_kernels.log_frame(facts, habits.openers))
        found = facts.times()
        if habits.is_utc:
            found = found._replace(lacks=found.lacks.translate(_IN_UTC))
        notes = (*habits.notes, *times.zone_notes(facts))
        return Fields(
            facts.column("role"), found, facts.column("severity"), records, messages, ends_open, notes
        )

    def _vocabulary(self, habits: _Habits) -> tuple[Strings, ...]:
        return texts(habits.dates), texts(times.CLOCKS), times.time_words(self._encoding), _tables()[0]

    def _run(
        self, habits: _Habits, lines: Strings, is_open: bool = False
    ) -> tuple[Strings, Strings, Facts, bool]:
        """Return records, messages, the facts before framing, and whether the last line is partial."""
        vocabulary = self._vocabulary(habits)
        if self._table:
            columns, separator, quote = self._table
            numbers = to_numbers(column + 1 if isinstance(column, int) else 0 for column in columns)
            paths = tuple(
                sought(column if isinstance(column, str) else "", self._encoding) for column in columns
            )
            found = _kernels.table_fields(lines, numbers, paths, separator, quote, *vocabulary)
            return lines, lines, Facts(found), False
        records, found = _kernels.log_records(lines)
        ends_open = False
        for envelope in habits.envelopes:
            records, found, _, is_partial = envelope.take_off(
                records, Facts(found), vocabulary, is_open and envelope.splits_lines
            )
            ends_open |= is_partial
        _, keys, known, traces, outside = _tables()
        path = sought("" if habits.envelopes else self._message, self._encoding)
        messages, found = _kernels.log_fields(
            records, found, keys, path, known, traces, outside, habits.reach, habits.has_levels, *vocabulary
        )
        return records, messages, Facts(found), ends_open

    def _with_dates(self, habits: _Habits, lines: Strings, facts: Facts) -> _Habits:
        dates, notes = times.choose_dates(
            habits.dates, facts, lambda order: self._run(habits._replace(dates=order), lines)[2]
        )
        return habits._replace(dates=dates, notes=tuple(notes))

    def _next_envelope(self, habits: _Habits, sample: Strings) -> Envelope | None:
        """Return the first that most records have, within the envelopes that are known."""
        records, _, outer, _ = self._run(habits, sample)
        count = outer.column("role").count(BEGINS)
        for envelope in ENVELOPES:
            fitting = envelope.take_off(records, outer, self._vocabulary(habits))[2]
            if 2 * fitting <= count:
                continue
            if not envelope.is_like_header:
                return envelope
            inner = self._run(habits._replace(envelopes=(*habits.envelopes, envelope), reach=0), sample)[2]
            signs = inner.column("signs")
            continuing = signs.count(_kernels.SIGN_TRACE) + signs.count(_kernels.SIGN_INDENT)
            if 20 * fitting >= 19 * count and (
                4 * sum(bool(own & _HEADED) for own in signs) > count or count < 50 * continuing < 25 * count
            ):
                return envelope
        return None

    def _learned(self, *blocks: Strings) -> _Habits:
        rows, habits = [*chain(*map(_sample, blocks))], _Habits()
        sample = to_strings(rows)
        if not self._table:
            while len(habits.envelopes) < DEEPEST and (envelope := self._next_envelope(habits, sample)):
                habits = habits._replace(envelopes=(*habits.envelopes, envelope))
            facts = self._run(habits._replace(has_levels=True), sample)[2]
            habits = habits._replace(
                reach=headers.usual_reach(facts),
                has_levels=headers.has_levels(facts),
                is_utc=any(row.lstrip(charset.MARK).startswith(headers.UTC_DIRECTIVE) for row in rows),
            )
        facts = self._run(habits, sample)[2]
        holds_messages = any(envelope.holds_messages for envelope in habits.envelopes[-1:])
        openers = framing.usual_openers(facts, bool(habits.envelopes), holds_messages)
        return self._with_dates(habits._replace(openers=openers), sample, facts)
