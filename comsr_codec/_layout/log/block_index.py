"""What a search may know of a log's block without its body. spec/parts.md has the format."""

from array import array
from contextlib import suppress
from itertools import accumulate, pairwise
from typing import NamedTuple

import msgpack

from ... import _kernels
from ..._arrays import Numbers, Strings, count_numbers, numbers_view
from ..._limits import MAX_TEXT
from ..forms import read_saved_dialect
from . import clock
from .fields import BEGINS, Fields, Times

READING = 1
"""Raise it with any change that gives a row another role, time or severity. Older indexes are then unused."""

OPENS, OPENS_TIMED, WHOLE_LINES = 1, 2, 4
"""The first row begins an entry; that has a time; every row ends in a line feed."""

_SECOND, _HOUR = 10**6, 3600 * 10**6
_ZONES_APART = 15 * _HOUR
"""The most by which two zones of one name differ."""


class BlockIndex(NamedTuple):
    reading: int
    habits: bytes
    """By which the block was read, unless they are those that it has saved."""
    dates: str
    """The patterns of its dates, where others look alike."""
    flags: int
    feeds: int
    returns: int
    """Carriage returns that end a line by themselves."""
    severities: int
    letters: int
    """A bit for each that the labels have."""
    zoned: list[int]
    """The earliest second and the seconds to the latest, or nothing."""
    local: list[int]
    incomplete: list[int]
    steps: list[int]
    """Between the times of its clock.Summary."""
    lacks: bytes
    offset: int | None

    @property
    def has_times(self) -> bool:
        return bool(self.zoned or self.local or self.incomplete)

    @property
    def summary(self) -> clock.Summary:
        return clock.Summary(array("q", accumulate(self.steps)).tobytes(), self.lacks, self.offset)

    def spans(self, end: clock.End | None) -> list[tuple[int, int]]:
        """Return stretches of UTC that hold all its times. Incomplete times need the block's end."""
        spans = [_microseconds(self.zoned)] if self.zoned else []
        spans += [_in_utc(*_microseconds(self.local))] if self.local else []
        if self.incomplete and end and self.lacks:
            (low, high), filled = (
                _microseconds(self.incomplete),
                memoryview(clock.completed(self.summary, end)).cast("q"),
            )
            shifts = {own - written for own, written in zip(filled, accumulate(self.steps), strict=True)}
            if len(shifts) == 1:
                low, high = low + min(shifts), high + min(shifts)
            else:
                low, high = min(filled) - 24 * _HOUR, max(filled) + 24 * _HOUR
            is_local = all(lacks & _kernels.LACKS_ZONE for lacks in self.lacks)
            spans.append(_in_utc(low, high) if is_local else (low - 24 * _HOUR, high + 24 * _HOUR))
        return spans


def _microseconds(seconds: list[int]) -> tuple[int, int]:
    return seconds[0] * _SECOND, (seconds[0] + seconds[1] + 1) * _SECOND


def _in_utc(low: int, high: int) -> tuple[int, int]:
    """Near a change of the clocks, allow for both offsets."""
    near = [max(at + hours * _HOUR, clock.NO_TIME) for at in (low, high) for hours in (-3, 3)]
    moments = clock.to_utc(Times(array("q", near).tobytes(), bytes([_kernels.LACKS_ZONE] * 4), bytes(8)))
    if clock.NO_TIME in moments:
        return low - 24 * _HOUR, high + 24 * _HOUR
    offsets = [written - moment for written, moment in zip(near, moments, strict=True)]
    return low - max(offsets), high - min(offsets)


def _seconds(low: int, high: int, slack: int = 0) -> list[int]:
    first, last = (low - slack) // _SECOND, (high + slack) // _SECOND
    return [first, last - first] if low <= high else []


def write_index(fields: Fields, text: bytes, ends: Numbers, labels: Strings, habits: bytes = b"") -> bytes:
    """The text and the fields may go on beyond the rows."""
    count, size, facts = count_numbers(ends), numbers_view(ends)[-1], fields.facts
    packed, severities, are_lines = _kernels.log_bounds(facts, text, ends, fields.is_utc)
    bounds, summary = memoryview(packed).cast("q"), clock.Summary(b"", b"", None)
    if bounds[4] <= bounds[5]:
        written, lacks, offsets = fields.times
        summary = clock.summarize(Times(written[: 8 * count], lacks[:count], offsets[: 2 * count]))
    if text.find(b"\0", 0, size) >= 0 or (summary.lacks and fields.has_shared_zones):
        return b""  # packing and reading may see such rows differently
    first = facts.first()
    opens = first.column("role")[0] == BEGINS
    is_timed = first.column("lacks")[0] != _kernels.LACKS_TIME
    index = BlockIndex(
        READING,
        habits,
        " ".join(fields.dates),
        opens * (OPENS + OPENS_TIMED * is_timed) + WHOLE_LINES * are_lines,
        *_kernels.line_ends_count(text, size),
        severities,
        _kernels.strings_letters(labels),
        _seconds(bounds[0], bounds[1], _ZONES_APART * fields.has_shared_zones),
        _seconds(bounds[2], bounds[3]),
        _seconds(bounds[4], bounds[5]),
        [after - before for before, after in pairwise([0, *memoryview(summary.written).cast("q")])],
        summary.lacks,
        summary.offset,
    )
    saved: bytes = msgpack.packb(index)
    return saved


def read_index(part: bytes | None) -> BlockIndex | None:
    """One from another reading, or that makes no sense, is passed over."""
    kinds = int, bytes, str, *[int] * 5, *[list] * 4, bytes, int | None
    if not part or not (members := read_saved_dialect(part, *kinds)):
        return None
    index = BlockIndex(*members)
    bounds = index.zoned, index.local, index.incomplete
    with suppress(TypeError):
        if (
            index.reading == READING
            and 0 <= min(index[3:8]) <= max(index[3:8]) <= MAX_TEXT
            and all(
                len(own) in (0, 2) and all(at | 0 in range(-(2**39), 2**39) for at in own) for own in bounds
            )
            and all(abs(at | 0) < 2**59 for at in accumulate(index.steps))
            and len(index.steps) == len(index.lacks)
            and abs(index.offset or 0) < 2**15
        ):
            return index
    return None
