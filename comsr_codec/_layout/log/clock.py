"""Turning times as they are written into UTC.

A time without a zone is in the reader's TZ. One without a year or a date takes the latest that does not put
the log's end after its modification time, so it depends on all that follow it. That takes two passes:

    ends = block_ends([summarize(fields.times) for fields in blocks], modified)
    moments = [to_utc(fields.times, end) for fields, end in zip(blocks, ends)]

Only a block that `needs_end` needs the first pass, and only over itself and the blocks after it.
An archive may hold several pieces, each with a modification time of its own; see `piece_ends`.
"""

import time
from bisect import bisect_left
from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

from ... import _kernels
from .fields import Times

NO_TIME = -(2**63)
"""Stands for none among the moments."""

_SECOND = 10**6
_DAY = 86_400 * _SECOND
_EPOCH = 719_162 * _DAY
_COMPLETE = bytes([0, _kernels.LACKS_ZONE, _kernels.LACKS_TIME])
_ROUNDING = 2
"""Seconds by which a file system may round a modification time down."""
_LEAP_CYCLE = 8


class Summary(NamedTuple):
    """The few of a block's times that show where its days and years change."""

    written: bytes
    lacks: bytes
    offset: int | None
    """Minutes east of UTC of the last of them, if it says."""


class End(NamedTuple):
    """What comes after a block: the time of a later line, or else the log's modification time."""

    written: int
    is_of_line: bool


def needs_end(times: Times) -> bool:
    """Whether any lacks its year or its date."""
    return bool(times.lacks.translate(None, _COMPLETE))


def summarize(times: Times) -> Summary:
    last = len(times.lacks.rstrip(_COMPLETE)) - 1
    has_zone = last >= 0 and not times.lacks[last] & _kernels.LACKS_ZONE
    offset = memoryview(times.offsets).cast("h")[last] if has_zone else None
    return Summary(*_kernels.times_thin(times.written, times.lacks), offset)


def _complete(written: bytes, lacks: bytes, end: End) -> tuple[bytes, bool]:
    return _kernels.times_complete(written, lacks, max(end.written + _EPOCH, 0), end.is_of_line)


def block_ends(summaries: Sequence[Summary], modified: float) -> list[End]:
    """`modified` is in POSIX seconds. A log with a 29 February goes back as a whole to where that exists."""
    written, lacks = b"".join(s.written for s in summaries), b"".join(s.lacks for s in summaries)
    offset = next((summary.offset for summary in reversed(summaries) if summary.lacks), None)
    modified = min(max(modified, 0), 253e9)
    east = time.localtime(modified).tm_gmtoff if offset is None else 60 * offset
    end = latest = End(int((modified + east + _ROUNDING) * _SECOND), False)
    for _ in range(_LEAP_CYCLE):
        filled, skips_years = _complete(written, lacks, end)
        if not skips_years:
            break
        end = End(memoryview(filled).cast("q")[-1] - _DAY, False)
    else:
        filled = _complete(written, lacks, end := latest)[0]
    ends, place, times = [], 0, memoryview(filled).cast("q")
    for summary in summaries:
        place += len(summary.lacks)
        ends.append(End(times[place], True) if place < len(times) else end)
    return ends


def piece_ends(
    summaries: Mapping[int, Summary], recorded: Mapping[int, int], modified: float
) -> dict[int, End]:
    """All go by block, in order. A piece's time is `recorded` at its last. Any rest goes by `modified`."""
    lasts, times, ends = [*recorded], [*recorded.values(), modified], dict[int, End]()
    for piece, group in groupby(summaries, lambda number: bisect_left(lasts, number)):
        numbers = [*group]
        ends.update(zip(numbers, block_ends([summaries[at] for at in numbers], times[piece]), strict=True))
    return ends


def completed(times: Times | Summary, end: End) -> bytes:
    return _complete(times.written, times.lacks, end)[0]


def rounded(last: Summary, modified: float) -> int:
    """Return the next midnight if that is all the same to these, so that one input gives one archive."""
    seconds, day = max(int(modified), 0), _DAY // _SECOND
    midnight = seconds - seconds % day + day
    exact, late = (completed(last, *block_ends([last], own)) for own in (seconds, midnight + day))
    return midnight if exact == late else seconds


def to_utc(times: Times, end: End | None = None) -> memoryview:
    """Return microseconds since 1970, or NO_TIME, for each row. Without an end, the log ends here and now."""
    written = times.written
    if needs_end(times):
        written = completed(times, end or block_ends([summarize(times)], time.time())[0])
    return memoryview(_kernels.times_to_utc(written, times.lacks, times.offsets)).cast("q")
