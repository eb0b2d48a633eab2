"""Telling a line that begins an entry from one that continues it, such as a frame of a stack trace."""

import re
from collections.abc import Sequence

from .severities import LEVEL

_EXCEPTION = (
    r"Traceback \(|Caused by: |During handling of |[\w.$]++(?:(?<=Exception)|(?<=Error))(?::|$)|[\]})]"
)
_AT_MARGIN = rf"(?= *\d)|(?!\s|{_EXCEPTION})"
_LEADING_TIME = r" *+\[? *+(?:\d{4}[-/]\d\d|\d{6} ?\d{6}|\d+\.\d{3}|\d\d:\d\d)"
_REST_OF_TIME = r"(?::\d?\d:\d|(?<=\d{4})[-/.]\d\d[-/.]\d\d|(?<=\b1\d{9})|(?<=\b1\d{12}))"

TIMED = re.compile(
    rf"{_LEADING_TIME}|(?:{_AT_MARGIN})(?:\D{{0,80}}+\d++){{1,8}}?{_REST_OF_TIME}", re.ASCII
).match
LEVELLED = re.compile(rf"(?:\S++\s++){{0,4}}?\W?(?:{LEVEL}|level=)").match
_UNINDENTED = re.compile(_AT_MARGIN).match

OPENINGS = (TIMED, LEVELLED, _UNINDENTED)
"""How a log's entries begin. Appends find the place in this list in the archive, so add only at its end."""

_USUAL = 0.6


def usual_opening(lines: Sequence[str]) -> int:
    """Return the first of OPENINGS that most of the lines have which could begin an entry."""
    unindented = list(filter(_UNINDENTED, lines))
    return next(
        place
        for place, opens in enumerate(OPENINGS)
        if sum(1 for line in unindented if opens(line)) >= _USUAL * len(unindented)
    )
