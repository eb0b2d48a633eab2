"""Telling CSV and TSV event tables, and finding their header."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from ..._errors import OptionError
from .. import charset
from ..content import Layout
from ..dialect import Reading
from ..tables import TableDialect
from . import names
from .sample import MOST_LINES, NUMBER, Hints, Sample, most

_SEPARATORS = ",\t;|"
_HEADER_WITHIN = 30
_SAMPLE_BYTES = 1 << 16
_DATE = re.compile(r"\d{4}[-/]\d\d?[-/]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4}")


class _Row(NamedTuple):
    cells: list[str]
    start: int
    end: int

    @property
    def width(self) -> int:
        return len(self.cells)


def _rows(sample: Sample, separator: str) -> Iterator[_Row]:
    """Yield the rows with more than one cell filled."""
    start = len(charset.MARK) if sample.text.startswith(charset.MARK) else 0
    text = io.StringIO(sample.text[start:_SAMPLE_BYTES].decode("latin-1").replace("\0", " "), newline="")
    offset = start
    for cells in islice(csv.reader(text, delimiter=separator, skipinitialspace=True), 2 * MOST_LINES):
        cells = [cell.strip(" \t") for cell in cells]
        if sum(map(bool, cells)) > 1:
            yield _Row(cells, start, offset + text.tell())
        start = offset + text.tell()


def _reading(separator: str, header: list[str], preamble: int, hints: Hints) -> Reading:
    chosen = names.choose([names.readable(cell, hints) for cell in header], hints)
    if isinstance(chosen, str):
        return Reading(TableDialect(Layout.EVENTS, ord(separator)), preamble, chosen)
    case, event = chosen
    spelt = [header[column].encode("latin-1") if preamble else b"" for column in chosen]
    return Reading(TableDialect(Layout.EVENTS, ord(separator), case + 1, event + 1, *spelt), preamble)


def _separators(sample: Sample) -> list[str]:
    counts = {s: sum(s in line.text for line in sample.lines) for s in _SEPARATORS}
    return sorted(filter(counts.__getitem__, counts), key=lambda s: -counts[s])


def read_named_table(sample: Sample, hints: Hints) -> Reading | None:
    """Look for a header that names both a case and an event."""
    for separator in _separators(sample):
        rows = list(_rows(sample, separator))
        for row in rows[:_HEADER_WITHIN]:
            cases, events = names.candidates([names.readable(cell, hints) for cell in row.cells], hints)
            if not (cases and events):
                continue
            # In a file of sequences such words are items, and turn up in other lines too.
            case, event = row.cells[cases[0]], row.cells[events[0]]
            others = sum(
                case in other.cells and event in other.cells for other in rows if other.cells != row.cells
            )
            if hints.wants_table or not others:
                return _reading(separator, row.cells, row.end, hints)
    return None


def _heads(header: _Row, body: list[_Row], hints: Hints) -> bool:
    """Whether the row is names over columns, and not one more sequence of the same length."""
    filled = [cell for cell in header.cells if cell]
    if len(set(filled)) < len(filled) or any(NUMBER.fullmatch(cell) or _DATE.match(cell) for cell in filled):
        return False
    if any(not set(filled).isdisjoint(row.cells) for row in body if row.cells != header.cells):
        return False
    if hints.wants_table:
        return True
    columns = [list(column) for column in zip(*(row.cells for row in body), strict=True)]
    if len(filled) == 2 and most(sum(len(" ".join(row.cells).split()) > 3 for row in body), len(body), 0.3):
        return False
    return any(names.candidates(header.cells, hints)) or any(
        len(set(column)) < len(column) or NUMBER.fullmatch(column[0]) or _DATE.match(column[0])
        for column in columns
    )


def read_unnamed_table(sample: Sample, hints: Hints) -> Reading | None:
    """Look for rows of one width, under unknown names or with a column of dates."""
    for separator in _separators(sample):
        rows = list(_rows(sample, separator))
        if not rows:
            continue
        width = Counter(row.width for row in rows).most_common(1)[0][0]
        first, *body = (row for row in rows if row.width == width)
        regular = len(body) >= 2 and most(len(body) + 1, min(len(sample.lines), max(len(rows), 4)), 0.8)
        if not (hints.wants_table or (regular and most(len(rows), min(len(sample.lines), 20)))):
            continue
        by_number = all(given and given.isdecimal() for given in (hints.case, hints.event))
        if (body or not by_number) and _heads(first, body, hints):
            return _reading(separator, first.cells, first.end, hints)
        dated = width > 2 and most(sum(any(map(_DATE.match, row.cells)) for row in body), len(body), 0.8)
        if dated or hints.wants_table:
            return _reading(separator, [str(number + 1) for number in range(width)], 0, hints)
    if hints.wants_table and sample.lines:
        raise OptionError(
            "found no columns: an event table has cells split by commas, tabs, semicolons or bars"
        )
    return None
