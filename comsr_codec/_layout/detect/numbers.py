"""Telling plain lines of numbers, the commonest input, without the cost of the other recognisers."""

import re

from ..dialect import Reading
from ..layouts import Layout
from ..lines import LineDialect
from .sample import Sample, most

_FEWEST_LINES = 16
_LINE = re.compile(r"([\w./][^\s,;|\"'[]*,)?([0-9 ]+)")


def read_numbers(sample: Sample) -> Reading | None:
    """Take `5 22 5` or `blk_1,5 22 5`, where the lines are too unlike in length to be a table's rows."""
    matches = [match for line in sample.lines if (match := _LINE.fullmatch(line.text))]
    if not _FEWEST_LINES <= len(matches) == len(sample.lines):
        return None
    labelled = {bool(match[1]) for match in matches}
    lengths = [
        match[2].strip().count(" ") if len(line.text) == line.end - line.start else line.start - line.end
        for match, line in zip(matches, sample.lines, strict=True)
    ]  # a line that the sample has shortened counts by its bytes
    if len(labelled) > 1 or most(max(map(lengths.count, set(lengths))), len(lengths), 0.75):
        return None
    return Reading(
        LineDialect(Layout.LINES, label_separator=ord(",") if True in labelled else 0, comments=True)
    )
