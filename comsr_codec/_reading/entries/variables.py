"""Finding in a line what each `<*>` of its template stands for.

The template's phrases are sought one after another, each once, so the time is linear in the line.
A template lacks its line's header, has no colours, and has one space for any run of blanks.
"""

import re
from bisect import bisect_right
from collections.abc import Sequence
from itertools import pairwise

from ..._layout.log.templates.folds import VARIABLE
from ..._layout.log.templates.masks import COLOURS

_SHORT = 3
_BLANK = "\0\x02- \x7f\xa0\ufeff"
_GAPS = re.compile(rf"(?:{COLOURS.pattern}|[{_BLANK}])++")


def phrases_of(template: str) -> list[str]:
    return template.split(VARIABLE.decode())


def _places(phrases: Sequence[str], line: str, start: int) -> list[int] | None:
    """Return where each variable starts and ends, if the phrases fit from `start` to the line's end."""
    first, *inner, last = phrases
    end = len(line) - len(last)
    places = [at := start + len(first)]
    if at > end or not line.startswith(first, start) or not line.endswith(last):
        return None
    for phrase in inner:
        if (at := line.find(phrase, at, end)) < 0:
            return None
        places += at, (at := at + len(phrase))
    places.append(end)
    return places


def _after_header(phrases: Sequence[str], line: str) -> list[int] | None:
    """A short first phrase may be in the header too, so then the header gets as much as it can."""
    if len(phrases[0]) > _SHORT:
        return _places(phrases, line, max(line.find(phrases[0]), 0))
    backwards = [phrase[::-1] for phrase in reversed(phrases)]
    if not (places := _places([*backwards, ""] if phrases[0] else backwards, line[::-1], 0)):
        return None
    end = len(line) - places[-2]  # of the header, or of a variable that the template starts with
    return _places(phrases, line, end if phrases[0] else line.rfind(" ", 0, max(end - 1, 0)) + 1)


def _fitted(phrases: Sequence[str], line: str, has_header: bool) -> list[int]:
    return (not has_header and _places(phrases, line, 0)) or _after_header(phrases, line) or []


def _tidied(line: str) -> tuple[str, list[int], list[int]]:
    """Return the line as templates see it, and places that match in the two."""
    parts, own, tidy = [], [0], [0]
    for gap in _GAPS.finditer(line):
        if gap[0] != " " or not gap.start():
            parts.append(line[own[-1] : gap.start()] + " " * bool(gap.start() and COLOURS.sub("", gap[0])))
            own.append(gap.end())
            tidy.append(tidy[-1] + len(parts[-1]))
    return ("".join(parts) + line[own[-1] :]).rstrip(" "), own, tidy


def _moved(place: int, these: list[int], those: list[int]) -> int:
    at = bisect_right(these, place) - 1
    return those[at] + place - these[at]


def variables_in(line: str, phrases: Sequence[str], *, has_header: bool) -> list[str]:
    """Return none if the template does not fit. It must have a variable."""
    if line.startswith(("####<", "<")) and "> <" in line and not phrases[-1].endswith(">"):
        line = line.removesuffix(">")  # which closes WebLogic's last field
    if line.isprintable() and (places := _fitted(phrases, line, has_header)):
        return [line[places[at] : places[at + 1]].strip(" ") for at in range(0, len(places), 2)]
    tidied, own, tidy = _tidied(line)
    return [
        line[_moved(start, tidy, own) : _moved(end - 1, tidy, own) + 1] if end > start else ""
        for start, end in list(pairwise(_fitted(phrases, tidied, has_header)))[::2]
    ]
