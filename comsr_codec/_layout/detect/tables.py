"""Telling event tables whose cells have separators between them, and finding their header."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from ..._errors import OptionError
from ..._items import charset
from ..dialect import Confidence, Reading
from ..layouts import Layout
from ..tables import TableDialect
from . import cells, names
from .sample import MOST_LINES, Hints, Sample, characters, most, spelling

BLANKS, COLONS = " ", "::"
SEPARATORS = (",", "\t", ";", "|", COLONS)
HEADER_WITHIN = 30
_SAMPLE_BYTES = 1 << 16
_QUICK_LINES = 16
_LONG_NUMBER = re.compile(rb"\d{9}")
_WORD = re.compile(r'"((?:[^"]|"")*)"(?= |$)|([^ \t]+)')
_NO_COLUMNS = (
    "found no columns: an event table has cells split by commas, tabs, semicolons, bars, '::' or blanks"
)


class Row(NamedTuple):
    cells: list[str]
    end: int

    @property
    def width(self) -> int:
        return len(self.cells)


def _split(text: io.StringIO, separator: str) -> Iterator[list[str]]:
    if separator == BLANKS:
        return (
            [quoted.replace('""', '"') or bare for quoted, bare in _WORD.findall(line.rstrip("\r\n"))]
            for line in text
        )
    if separator == COLONS:
        return (line.rstrip("\r\n").split(COLONS) for line in text)
    return csv.reader(text, delimiter=separator, skipinitialspace=True)


def _rows(sample: Sample, separator: str) -> list[Row]:
    start = len(charset.MARK) if sample.text.startswith(charset.MARK) else 0
    head = characters(sample.text[start:_SAMPLE_BYTES], sample.hints.encoding)
    text = io.StringIO(head.replace("\0", " "), newline="")
    rows = []
    for row in islice(_split(text, separator), 2 * MOST_LINES):
        row = [cell.strip(" \t") for cell in row]
        if sum(map(bool, row)) > 1 and not (separator == BLANKS and row[0] in ("#", "%")):
            rows.append(Row(row, start + text.tell()))
    return rows


def rows_of(sample: Sample, separator: str) -> list[Row]:
    """Return the first rows that have more than one cell filled."""
    return sample.shared(_rows, separator)


def separators_of(sample: Sample) -> list[str]:
    """Return those that the lines hold, the likeliest first. Blanks are the last resort."""
    counts = {s: sum(s in line.text for line in sample.lines) for s in SEPARATORS}
    return [*sorted(filter(counts.__getitem__, counts), key=lambda s: -counts[s]), BLANKS]


def dialect_of(
    separator: str, columns: tuple[int, int] | None = None, header: list[str] | None = None
) -> TableDialect:
    dialect = TableDialect(Layout.EVENTS, ord(separator[0]), doubled=separator == COLONS)
    if not columns:
        return dialect
    case_name, event_name = (spelling(header[column]) if header else b"" for column in columns)
    return dialect._replace(
        case_field=columns[0] + 1, event_field=columns[1] + 1, case_name=case_name, event_name=event_name
    )


def names_over(header: Row, rows: list[Row]) -> list[str]:
    """Return the header's cells, with one more in front if the rows have a running number that it lacks."""
    body = [row for row in rows if row.end > header.end]
    numbered = all(row.width == header.width + 1 and row.cells[0] == str(n) for n, row in enumerate(body, 1))
    return ["", *header.cells] if len(body) > 1 and numbered else header.cells


def _reading(sample: Sample, separator: str, header: Row | None, width: int) -> Reading:
    rows = rows_of(sample, separator)
    body = [row.cells for row in rows if not header or row.end > header.end]
    titles = names_over(header, rows) if header else None

    def filled(column: int) -> bool:
        return not body or most(sum(any(row[column : column + 1]) for row in body), len(body))

    shown = [sample.readable(cell) for cell in titles] if titles else [str(n + 1) for n in range(width)]
    columns, note = names.choose(shown, sample.hints, filled)
    return Reading(dialect_of(separator, columns, titles), header.end if header else 0, note)


def _names_both(sample: Sample, row: Row, rows: list[Row]) -> bool:
    hints = sample.hints
    cases, events = names.candidates([sample.readable(cell) for cell in row.cells], hints)
    if not (cases and events):
        return False
    if any(names.column_number(given, row.width) is not None for given in (hints.case, hints.event)):
        return False  # the number may be a cell of any row
    if hints.wants_table:  # a log's line may have an empty cell too, and '' asks it for no case
        return hints.case != "" or hints.event is not None or cases == [0]
    # In a file of sequences such words are items, and turn up in other lines too.
    case, event = row.cells[cases[0]], row.cells[events[0]]
    others = [other.cells for other in rows if other.cells != row.cells]
    if names.is_click(event):
        if any(case in other or event in other for other in others) or not most(
            sum(len(other) >= row.width for other in others) + 1, len(others) + 1, 0.8
        ):
            return False
        lists = (
            row.width == 2
            and all(len(other) == 2 for other in others)
            and any(" " in other[events[0]] for other in others)
        )
        return not lists or len({other[cases[0]] for other in others}) < len(others)
    return not any(case in other and event in other for other in others)


def read_named_table(sample: Sample) -> Reading | None:
    """Look for a header that names both a case and an event."""
    if not sample.hints.wants_table and not names.may_name_a_case(sample.text[:_SAMPLE_BYTES]):
        return None
    for separator in separators_of(sample):
        rows = rows_of(sample, separator)
        for at, row in enumerate(rows[: 3 if separator == BLANKS else HEADER_WITHIN]):
            if separator == BLANKS and not sample.hints.wants_table:  # any sentence has blanks
                widths = {other.width for other in rows[at + 1 :]}
                if len(rows) < at + 3 or widths not in ({row.width}, {row.width + 1}):
                    continue
            if _names_both(sample, row, rows):
                return _reading(sample, separator, row, row.width)._replace(confidence=Confidence.SURE)
    return None


def _is_unknown_header(first: list[str], body: list[list[str]]) -> bool:
    """Whether the row is names over columns, and not one more sequence of the same length."""
    if cells.is_header(first, body) is False:
        return False
    if len(list(filter(None, first))) == 2:
        words = {word for row in body for word in row[-1].split()}
        listed = most(sum(len(" ".join(row).split()) > 3 for row in body), len(body), 0.3)
        if listed or (" " in first[-1] and not words.isdisjoint(first[-1].split())):
            return False
    return any(names.candidates(first, Hints())) or any(
        len(set(column)) < len(column) or cells.kind_of(column[0]) not in {*cells.NAMES, cells.Kind.NUMBERS}
        for column in cells.columns_of(body)
    )


def _as_asked(sample: Sample, separator: str, first: Row, body: list[list[str]]) -> Reading:
    """The user has said that it is a table, so only its first row is in doubt."""
    hints = sample.hints
    numbers = [names.column_number(given, first.width) for given in (hints.case, hints.event)]
    shown = [sample.readable(cell) for cell in first.cells]
    by_name = any(
        given is not None and number is None and names.named(shown, given)
        for given, number in zip((hints.case, hints.event), numbers, strict=True)
    )
    counting = first.cells == [str(n) for n in range(first.width)] and any(
        cells.column_kind(column) in cells.NAMES for column in cells.columns_of(body)
    )
    headed = by_name or counting or cells.is_header(first.cells, body)
    if headed is not None or numbers[1] is None:
        return _reading(sample, separator, None if headed is False else first, first.width)
    # If the other events nearly all recur, one that never does is a name.
    counts = Counter(row[numbers[1]] for row in body)
    headed = len(body) >= 4 and 4 * list(counts.values()).count(1) < len(body)
    reading = _reading(sample, separator, first if headed else None, first.width)
    taken = "a header" if headed else "an event; if it is a header, pass its names to --case and --event"
    return reading._replace(note=reading.note or f"took the first row ({names.listed(shown)}) as {taken}")


def _is_regular(sample: Sample, separator: str) -> bool:
    """A quick look at whether the lines can be rows of one width, without quotes to confuse the count."""
    whole = [
        sample.text[line.start : line.end]
        for line in sample.lines[:_QUICK_LINES]
        if line.end - line.start < _SAMPLE_BYTES
    ]
    if separator == BLANKS:
        return separators_of(sample) == [BLANKS] and any(map(_LONG_NUMBER.search, whole))
    if len(whole) < _QUICK_LINES or any(b'"' in line or not line.isascii() for line in whole):
        return True
    counts = Counter(line.count(separator.encode()) for line in whole)
    del counts[0]
    return most(max(counts.values(), default=0), counts.total(), 0.4) or not counts


def _has_plain_cells(separator: str, body: list[list[str]]) -> bool:
    """Blanks and colons stand in much else, so between them the cells must be plainly those of a table."""
    kinds = {cells.column_kind(column) for column in cells.columns_of(body)}
    if separator == BLANKS:
        return len(body) > 1 and cells.Kind.EPOCH in kinds and cells.are_columns(body)
    return all(" " not in row[0] for row in body) and bool(kinds - cells.NAMES - {None})


def _of_usual_width(rows: list[Row]) -> tuple[Row, list[list[str]]]:
    """Return the first row of the commonest width, and the cells of the others."""
    width = Counter(row.width for row in rows).most_common(1)[0][0]
    first, *others = (row for row in rows if row.width == width)
    return first, [row.cells for row in others]


def _guess(sample: Sample, separator: str) -> Reading | None:
    if not _is_regular(sample, separator) or not (rows := rows_of(sample, separator)):
        return None
    first, body = _of_usual_width(rows)
    lines = len(sample.lines)
    if not (most(len(body) + 1, min(lines, max(len(rows), 4)), 0.8) and most(len(rows), min(lines, 20))):
        return None
    if separator in (BLANKS, COLONS):
        headed, is_table = bool(cells.is_header(first.cells, body)), _has_plain_cells(separator, body)
    else:
        headed = len(body) >= 2 and _is_unknown_header(first.cells, body)
        is_table = headed or (bool(body) and cells.are_columns([first.cells, *body]))
    return _reading(sample, separator, first if headed else None, first.width) if is_table else None


def guess_table(sample: Sample) -> Reading | None:
    """Look for rows of one width, under unknown names or with a kind of value to a column."""
    if not sample.hints.wants_table:
        return next(filter(None, (_guess(sample, separator) for separator in separators_of(sample))), None)
    found = [separator for separator in separators_of(sample) if rows_of(sample, separator)]
    usual = [s for s in found if most(len(rows_of(sample, s)), min(len(sample.lines), 20))]
    for separator in usual or found:
        return _as_asked(sample, separator, *_of_usual_width(rows_of(sample, separator)))
    if sample.lines:
        raise OptionError(_NO_COLUMNS)
    return None
