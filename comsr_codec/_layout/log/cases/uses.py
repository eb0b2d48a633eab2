"""Ids that systems reuse, such as those of processes, name a new sequence after a long silence.

Time is counted in periods, whose length comes from the log's own gaps. An entry begins a new use of its id if
a whole period has passed without it, and if its template is one that sequences begin with. So a session that
ends hours after it began stays whole. A block stores the periods in which each of its sequences begins and
ends, and a reader applies the same rule from block to block.
"""

import re
from collections import Counter
from collections.abc import Iterable
from itertools import accumulate, pairwise
from math import ceil, log2
from typing import NamedTuple

import msgpack

from ...._arrays import NO_NUMBERS, Numbers, numbers_view, to_numbers
from ...._errors import DamagedError

_ADDRESS = r"\d{1,3}(?:\.\d{1,3}){3}|[0-9a-f]{0,4}(?::[0-9a-f]{0,4}){3,7}"
_POINTER = r"\w?[- ]?0x[0-9a-f]+|(?:[\d.]+|\[.*\]):\d+"
_REUSED_KEY = r"(?i)(?<![a-z])(?:[pt]id|port|ctx)(?![a-z])|thread|process|conn|worker"
_IN_BRACKETS = r"\[("
_SYNTAX = r"\\.|\[[^]]*\]"

_FEW_GAPS = 16
_SHORTEST, _SHORTEST_VISIT, _WITHOUT_GAPS, _OVERNIGHT = 6, 10, 12, 15
"""Periods, as powers of two seconds."""


class Periods(NamedTuple):
    shift: int = 0
    """A period is 2 to this power seconds."""
    firsts: Numbers = NO_NUMBERS
    """By sequence: 1 + the period in which it begins, or 0 if it goes on from before whatever the time."""
    lasts: Numbers = NO_NUMBERS
    """Likewise for its end, or 0 if it has no time."""


def is_reused(case: str, label: str) -> bool:
    """Judge by the case's key or pattern, and by how one of its labels is spelled."""
    if re.fullmatch(f"{_ADDRESS}|{_POINTER}", label, re.IGNORECASE):
        return True
    words = re.sub(_SYNTAX, " ", case)
    if label.isdecimal() and (_IN_BRACKETS in case or not re.search("[A-Za-z]{2}|=", words)):
        return len(label) <= 7
    return bool(re.search(_REUSED_KEY, words)) and (
        label.isdecimal() or not re.search("[0-9a-fA-F]{8}", label)
    )


def period_shift(label: str, entries: Iterable[tuple[int, int, int]]) -> tuple[int, bool]:
    """Given cases, times and items, return a period's length and whether enough gaps have shown it.

    Where nearly all entries are alike, as in an access log, strangers make no false rule, and parting a
    client's visits would only cost bytes. There it takes most of a day.
    """
    last, gaps, items = dict[int, int](), list[float](), Counter[int]()
    for case, time, item in entries:
        gaps += [abs(time - last[case]) / 1e6] if case in last else []
        last[case] = time
        items[item] += 1
    if len(gaps) < _FEW_GAPS:
        return _WITHOUT_GAPS, False
    gaps.sort()
    seconds = min(32 * gaps[3 * len(gaps) // 4], 256 * (gaps[len(gaps) // 2] + 0.5))
    shortest = _SHORTEST
    if re.fullmatch(_ADDRESS, label):
        shortest = _OVERNIGHT if max(items.values()) > 0.9 * items.total() else _SHORTEST_VISIT
    return max(ceil(log2(seconds + 1)), shortest), True


def write_periods(periods: Periods) -> bytes:
    """Return the block's part: see spec/parts.md."""
    firsts, lasts = numbers_view(periods.firsts), numbers_view(periods.lasts)
    starts = [
        *accumulate((first or last for first, last in zip(firsts, lasts, strict=True)), _or_same, initial=0)
    ]
    numbers = [
        [after - before for before, after in pairwise(starts)],
        [
            None if not last else 2 * (last - start) + (not first)
            for first, last, start in zip(firsts, lasts, starts[1:], strict=True)
        ],
    ]
    packed: bytes = msgpack.packb([periods.shift, *numbers])
    return packed


def _or_same(before: int, own: int) -> int:
    return own or before


def read_periods(part: bytes) -> Periods:
    try:
        shift, steps, spans = msgpack.unpackb(part)
        pairs = [*zip(accumulate(steps), spans, strict=True)]
        return Periods(
            range(64)[shift],
            to_numbers([0 if span is None or span & 1 else start for start, span in pairs]),
            to_numbers([0 if span is None else start + (span >> 1) for start, span in pairs]),
        )
    except (ValueError, TypeError, IndexError, OverflowError, msgpack.UnpackException):
        raise DamagedError("a block's periods are malformed") from None
