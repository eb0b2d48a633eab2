"""Running the stages over a block's rows."""

from collections.abc import Iterable, Sequence
from functools import cache
from itertools import chain
from typing import NamedTuple, Self

from .... import _kernels
from ...._arrays import (
    LARGEST_NUMBER,
    NO_STRINGS,
    Numbers,
    Strings,
    count_strings,
    strings_list,
    to_numbers,
    to_strings,
)
from ...._items import charset
from ...keys import sought
from ..saved import Manner
from . import framing, headers, times
from .envelopes import DEEPEST, ENVELOPES, Envelope
from .facts import BEGINS, REST, Facts, Fields
from .patterns import texts

_STRETCHES, _STRETCH_ROWS, _FEW_ROWS = 3, 500, 17
_HEADED = _kernels.SIGN_TIME | _kernels.SIGN_KNOWN


class _Habits(NamedTuple):
    """What is learned of a log."""

    envelopes: tuple[Envelope, ...] = ()
    dates: tuple[str, ...] = tuple(chain(*times.DATES))
    reach: int = headers.FARTHEST
    has_levels: bool = False
    has_headers: bool = True
    """Whether any of the listed ones are usual."""
    openers: int = 0
    is_utc: bool = False
    notes: tuple[str, ...] = ()


class _Table(NamedTuple):
    columns: tuple[int | str | None, ...]
    separator: int
    quote: int


@cache
def _tables() -> tuple[Strings, Strings, tuple[Strings, ...]]:
    patterns = map(texts, (headers.HEADERS, framing.TRACES, framing.OUTSIDE, framing.PREFACES))
    return headers.severity_table(), headers.key_table(), tuple(patterns)


_texts = cache(texts)


@cache
def _unwrapping(envelopes: tuple[Envelope, ...]) -> tuple[tuple[Strings, ...], tuple[Numbers, ...], Numbers]:
    prefixes = tuple(texts(own.prefixes) for own in envelopes)
    paths = tuple(sought(path, "") for own in envelopes for path in own.paths or [""] * 4)
    return prefixes, paths, to_numbers(own.ends_lines for own in envelopes)


def _taken(strings: Strings, indices: Iterable[int]) -> Strings:
    return _kernels.strings_take(strings, to_numbers(indices), LARGEST_NUMBER)


def stretches(count: int, length: int) -> Sequence[int]:
    """Return the places of some runs of rows, from the start, the middle and the end."""
    if count <= _STRETCHES * length:
        return range(count)
    starts = [(count - length) * number // (_STRETCHES - 1) for number in range(_STRETCHES)]
    return [at for start in starts for at in range(start, start + length)]


def _sample(lines: Strings) -> list[bytes]:
    return strings_list(_taken(lines, stretches(count_strings(lines), _STRETCH_ROWS)))


def _is_log(content: Facts, count: int, envelope: Envelope) -> bool:
    """Whether what `count` envelopes hold has headers or traces. An object's own message may be a trace."""
    signs = content.column("signs")
    continuing = 0 if envelope.paths else signs.count(_kernels.SIGN_TRACE) + signs.count(_kernels.SIGN_INDENT)
    return 4 * sum(bool(own & _HEADED) for own in signs) > count or count < 50 * continuing < 25 * count


def context_after(lines: Strings, roles: bytes, context: Strings = NO_STRINGS) -> Strings:
    """Whether a row begins an entry can depend on the row before it, and on the one that began the last."""
    first, last = roles.rfind(BEGINS), len(roles) - 1
    opening = (
        _taken(context, [0])
        if first < 0 and count_strings(context)
        else _taken(lines, [max(first, 0)][: last + 1])
    )
    return _kernels.strings_chain((opening, _taken(lines, [last] * (last > first)))) if roles else context


class FieldReader:
    """Reads the blocks of one log. A row is a line, with or without its end and any blank lines.

    It learns from the first rows that it is given, which should be the log's first, as they may have a
    header. After that it does not change: it can be pickled, and read blocks in any order and on threads.
    Rows before a block's first entry continue the last of the block before. `message` is the path of the
    message in JSON records, or if `names_kind` that of the kind of event.
    """

    def __init__(self, message: str = "", encoding: str = "", names_kind: bool = False) -> None:
        self._message, self._names_kind = message, names_kind
        self._encoding = encoding
        self._table: _Table | None = None
        self._habits: _Habits | None = None

    @classmethod
    def of_log(cls, manner: Manner, encoding: str = "") -> Self:
        """It has the manner's habits, if there are any, until it is made to learn."""
        reader = cls(manner.message, encoding, manner.names_kind)
        if manner.habits:
            openers, reach, flags, *places = manner.habits.ljust(3, b"\0")
            envelopes = tuple(ENVELOPES[place % len(ENVELOPES)] for place in places[:DEEPEST])
            reader._habits = _Habits(
                envelopes,
                reach=reach,
                has_levels=bool(flags & 1),
                has_headers=bool(flags & 2),
                is_utc=bool(flags & 4),
                openers=openers,
            )
        return reader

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
        reader = cls("", encoding)
        is_json = isinstance(time, str) or isinstance(severity, str)
        reader._table = _Table((severity, time, date), 0 if is_json else ord(separator), ord(quote or b"\n"))
        return reader

    @property
    def notes(self) -> tuple[str, ...]:
        """What had to be assumed in learning. `Fields.notes` adds to these."""
        return self._habits.notes if self._habits else ()

    @property
    def habits(self) -> bytes:
        """What is learned of the log's framing, in a few bytes."""
        own = self._habits or _Habits()
        flags = own.has_levels + 2 * own.has_headers + 4 * own.is_utc
        return bytes([own.openers, min(own.reach, 255), flags, *map(ENVELOPES.index, own.envelopes)])

    @property
    def envelopes(self) -> tuple[Envelope, ...]:
        return self._habits.envelopes if self._habits else ()

    def prefers(self, dates: Iterable[str]) -> bool:
        """Whether it tries each of these patterns before those that look alike."""
        order = (self._habits or _Habits()).dates
        return {min(row, key=order.index) for row in times.DATES}.issuperset(dates)

    def take_dates(self, other: "FieldReader") -> None:
        """Go by the order of day and month that another has learned."""
        if self._habits and other._habits:
            self._habits = self._habits._replace(dates=other._habits.dates, notes=other.notes)

    def learn(self, *blocks: Strings) -> None:
        """Blocks from further on help to tell the day from the month."""
        self._habits = self._learned(*blocks)

    def read(self, lines: Strings, context: Strings = NO_STRINGS) -> Fields:
        """The context is what `context_after` gives for the block before."""
        habits = self._habits or self._learned(lines)
        if count_strings(lines):
            self._habits = habits
        facts, spill, _ = self._run(habits, lines, context, habits.openers)
        if not self.prefers(dates := times.doubtful_dates(habits.dates, facts)):
            # These rows show another order of day and month than the sample did.
            habits = self._with_dates(habits, lines, facts)
            facts, spill, _ = self._run(habits, lines, context, habits.openers)
            dates = times.doubtful_dates(habits.dates, facts)
        zones = times.zone_notes(facts)
        return Fields(facts, lines, spill, (*habits.notes, *zones), habits.is_utc, dates, bool(zones))

    def _run(
        self, habits: _Habits, lines: Strings, context: Strings = NO_STRINGS, openers: int = 0
    ) -> tuple[Facts, bytes, int]:
        """Return the facts, their spill, and how many records had the last envelope."""
        severities, keys, patterns = _tables()
        vocabulary = _texts(habits.dates), _texts(times.CLOCKS), times.time_words(self._encoding), severities
        if self._table:
            columns, separator, quote = self._table
            numbers = to_numbers(column + 1 if isinstance(column, int) else 0 for column in columns)
            paths = tuple(
                sought(column if isinstance(column, str) else "", self._encoding) for column in columns
            )
            return Facts(_kernels.table_fields(lines, numbers, paths, separator, quote, *vocabulary)), b"", 0
        is_content = any(self._message in envelope.paths for envelope in habits.envelopes)
        found, spill, fitting = _kernels.log_read(
            context,
            lines,
            *_unwrapping(habits.envelopes),
            keys,
            sought("" if is_content else self._message, self._encoding),
            patterns,
            habits.reach,
            self._names_kind,
            habits.has_levels,
            habits.has_headers,
            openers,
            *vocabulary,
        )
        return Facts(found), spill, fitting

    def _with_dates(self, habits: _Habits, lines: Strings, facts: Facts) -> _Habits:
        dates, notes = times.choose_dates(
            habits.dates, facts, lambda order: self._run(habits._replace(dates=order), lines)[0]
        )
        return habits._replace(dates=dates, notes=tuple(notes))

    def _next_envelope(self, habits: _Habits, sample: Strings) -> Envelope | None:
        """Return the first that enough records have, within the envelopes that are known."""
        count = self._run(habits, sample)[0].column("role").count(BEGINS)
        few = _taken(sample, range(0, count_strings(sample), count_strings(sample) // _FEW_ROWS + 1))
        for envelope in ENVELOPES:
            trial = habits._replace(envelopes=(*habits.envelopes, envelope), reach=0)
            if not self._run(trial, few)[2]:
                continue
            inner, _, fitting = self._run(trial, sample)
            rests = inner.column("role").count(REST)
            is_all_partial = envelope.ends_lines and 10 * rests >= 9 * (fitting - 1) > 0
            rarest = 10 if envelope.is_unmistakable and habits.envelopes else 2
            if rarest * fitting <= count or is_all_partial:
                continue
            if not envelope.is_like_header or (
                20 * fitting >= 19 * count and _is_log(inner, count, envelope)
            ):
                return envelope
        return None

    def _learned(self, *blocks: Strings) -> _Habits:
        rows, habits = [*chain(*map(_sample, blocks))], _Habits()
        sample = to_strings(rows)
        if not self._table:
            while len(habits.envelopes) < DEEPEST and (envelope := self._next_envelope(habits, sample)):
                habits = habits._replace(envelopes=(*habits.envelopes, envelope))
            facts = self._run(habits._replace(has_levels=True), sample)[0]
            habits = habits._replace(
                reach=headers.usual_reach(facts, bool(habits.envelopes)),
                has_levels=headers.has_levels(facts),
                has_headers=any(own & _kernels.SIGN_KNOWN for own in set(facts.column("signs"))),
                is_utc=any(row.lstrip(charset.MARK).startswith(headers.UTC_DIRECTIVE) for row in rows),
            )
        facts = self._run(habits, sample)[0]
        holds_messages = any(envelope.holds_messages for envelope in habits.envelopes[-1:])
        openers = framing.usual_openers(facts, bool(habits.envelopes), holds_messages)
        return self._with_dates(habits._replace(openers=openers), sample, facts)
