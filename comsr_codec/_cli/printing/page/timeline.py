"""A log's entries over time: a lane of bars for each severity, so that a few errors show beside much else."""

import time
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import chain, pairwise
from typing import NamedTuple

from ...._layout.log.clock import NO_TIME
from ...._layout.log.severities import SEVERITIES
from ...._search.overview import Stretch
from .markup import Node, counted, tag

_SECOND, _DAY = 10**6, 86_400
_UNITS = {"year": 365 * _DAY, "day": _DAY, "hour": 3600, "minute": 60, "second": 1}
_WIDTHS = [
    *(unit * count for unit in (1, 60) for count in (1, 2, 5, 10, 15, 30)),
    *(3600 * count for count in (1, 2, 3, 6, 12)),
    *(_DAY * count for count in (1, 2, 7, 14, 30, 90, 365, 3650, 73_000)),
]
"""Of a bar, in seconds."""
_MOST_BARS, _TICKS, _HEIGHT = 120, 4, 40
_STRAYS = 500
"""One time in so many, at each end, is left out if it would squeeze the others."""


def duration(seconds: int) -> str:
    """Spell it in the largest unit that it is just one of, or at least two."""
    fitting = ((name, unit) for name, unit in _UNITS.items() if seconds == unit or seconds >= 2 * unit)
    name, unit = next(fitting, ("second", 1))
    return counted(round(seconds / unit), name)


class Zone(NamedTuple):
    """The reader's, as it was when the log ended."""

    offset: int

    @classmethod
    def at(cls, moment: int) -> "Zone":
        return cls(time.localtime(moment // _SECOND).tm_gmtoff)

    def spell(self, moment: int, form: str = "%Y-%m-%d %H:%M:%S") -> str:
        return time.strftime(form, time.gmtime(moment // _SECOND + self.offset))

    @property
    def name(self) -> str:
        hours, minutes = divmod(abs(self.offset) // 60, 60)
        return f"UTC{'-' if self.offset < 0 else '+'}{hours:02}:{minutes:02}" if self.offset else "UTC"


class Timeline:
    """`times` are those of all the stretches, rising. There must be one."""

    def __init__(self, stretches: list[Stretch], times: list[int]) -> None:
        self.first, self.last, self.zone = times[0], times[-1], Zone.at(times[-1])
        low, high = times[len(times) // _STRAYS], times[-1 - len(times) // _STRAYS]
        if self.last - self.first <= 10 * (high - low + _SECOND) or any(own.unread for own in stretches):
            low, high = self.first, self.last
        self.seconds = next(own for own in _WIDTHS if high - low < own * _SECOND * (_MOST_BARS - 1))
        self._width = self.seconds * _SECOND
        self._start = low - (low + self.zone.offset * _SECOND) % (min(self.seconds, _DAY) * _SECOND)
        self._bars = (self._bar(high) // _TICKS + 1) * _TICKS
        self._counted, self._guessed = (defaultdict[int, list[float]](lambda: [0] * self._bars) for _ in "ab")
        self.left_out = 0
        for own in stretches:
            for (bar, severity), count in Counter(
                zip(map(self._bar, own.times), own.severities, strict=True)
            ).items():
                if 0 <= bar < self._bars:
                    self._counted[severity][bar] += count
                else:
                    self.left_out += count
        for before, after in pairwise(stretches):
            self._guess(before, after)

    def _bar(self, moment: int) -> int:
        return (moment - self._start) // self._width

    def _guess(self, before: Stretch, after: Stretch) -> None:
        """Spread what is unread between two stretches over that time, with their mix of severities."""
        edges = reversed(before.times), after.times
        start, end = sorted(next((own for own in edge if own != NO_TIME), NO_TIME) for edge in edges)
        if not before.unread or start == NO_TIME:
            return
        for severity, count in Counter(chain(before.severities, after.severities)).items():
            rate = before.unread * count / (before.items + after.items) / (end + 1 - start)
            for bar in range(self._bar(start), self._bar(end) + 1):
                left = self._start + bar * self._width
                self._guessed[severity][bar] += rate * (min(end + 1, left + self._width) - max(start, left))

    def _rects(self, pairs: list[tuple[float, float]], most: float) -> Iterator[Node]:
        for bar, (count, guess) in enumerate(pairs):
            if total := count + guess:
                figure = f"about {total:,.0f}" if guess else f"{count:,.0f}"
                height = max(2, _HEIGHT * total / most)
                yield tag(
                    "rect",
                    "guessed" if guess > count else "",
                    tag("title", "", f"{self.zone.spell(self._start + bar * self._width)}: {figure}"),
                    x=10 * bar,
                    y=_HEIGHT - height,
                    width=9,
                    height=height,
                )

    def _lane(self, severity: int) -> Node:
        pairs = list(zip(self._counted[severity], self._guessed[severity], strict=True))
        totals = [count + guess for count, guess in pairs]
        name = SEVERITIES[severity] or ("no severity" if len(self._counted) > 1 else "entries")
        figures = f"{'about ' * any(self._guessed[severity])}{sum(totals):,.0f}, peak {max(totals):,.0f}"
        return tag(
            "div",
            f"lane {SEVERITIES[severity] or 'info'}",
            tag("p", "", tag("b", "", name), " ", tag("small", "", figures)),
            tag(
                "svg",
                "",
                self._rects(pairs, max(totals)),
                viewBox=f"0 0 {10 * self._bars} {_HEIGHT}",
                preserveAspectRatio="none",
                role="img",
                aria_label=f"{name} over time",
            ),
        )

    def drawing(self) -> Node:
        clock = "" if self.seconds >= _DAY else "%H:%M" if self.seconds >= 60 else "%H:%M:%S"
        form = f"{'%Y-%m-%d' if self.seconds * self._bars > _DAY else ''} {clock}".strip()
        ticks = (self._start + self._width * self._bars * nth // _TICKS for nth in range(_TICKS + 1))
        axis = tag("div", "axis", (tag("span", "", self.zone.spell(tick, form)) for tick in ticks))
        return tag("div", "timeline", map(self._lane, sorted(self._counted, reverse=True)), axis)


def timeline_of(stretches: list[Stretch]) -> Timeline | None:
    times = sorted(own for stretch in stretches for own in stretch.times if own != NO_TIME)
    return Timeline(stretches, times) if times else None
