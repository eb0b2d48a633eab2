"""Finding the columns of a table's time and severity: by their names, and by what their cells hold."""

import re
from collections.abc import Iterable
from itertools import zip_longest

from ... import _kernels
from ..._arrays import to_strings
from ..._items import charset
from ..._layout.appends import reading_of
from ..._layout.detect import Hints, Sample
from ..._layout.detect.cells import NAMES, Kind, column_kind, kind_of
from ..._layout.detect.names import listed, plain
from ..._layout.detect.tables import names_over, rows_of
from ..._layout.layouts import Layout
from ..._layout.log.fields import FieldReader
from ..._layout.log.json_entries import json_object, member, usual_paths
from ..._layout.log.severities import LEVEL_KEYS
from ..._layout.tables import TableDialect
from .rows import Rows

_TIME_NAMES = (
    re.compile("(?:time|event|complete)?(?:timestamp|time|datetime)|ts|t"),
    re.compile("(?:event)?date|when|.*timestamp"),
    re.compile(".*(?:time|date|stamp|epoch).*|.*edat|created|start|end"),
)
"""The likeliest first."""
_SAMPLED = 100

_Columns = dict[int | str, list[str]]
"""Each one's name, which may be empty, and then some of its cells."""


def _separated(rows: Rows) -> tuple[_Columns, bytes]:
    reading = reading_of([rows.content])
    if not reading or not isinstance(dialect := reading.dialect, TableDialect):
        return {}, b""
    sample, width = Sample(rows.text, Hints(encoding=rows.content.source.encoding)), 1 + dialect.doubled
    found = rows_of(sample, chr(dialect.separator) * width)
    top = [row for row in found if not rows.cases[0] and row.end <= rows.bounds[1] + len("\r\n")]
    has_header = top and NAMES.issuperset(map(kind_of, top[-1].cells)) and not _times_among(top[-1].cells)
    names, body = (names_over(top[-1], found), found[len(top) :]) if has_header else ([], found)
    columns = zip_longest(names, *(row.cells for row in body), fillvalue="")
    readable = ([*map(sample.readable, column)] for column in columns)
    return {at * width: own for at, own in enumerate(readable)}, bytes([dialect.separator])


def _of_json(rows: Rows) -> _Columns:
    starts = range(min(len(rows.cases), _SAMPLED))
    lines = (charset.decode(rows.between(at, at + 1), rows.content.source.encoding) for at in starts)
    objects = [*filter(None, (json_object(line.lstrip("\ufeff\r\n\t [,")) for line in lines))]
    return {path: [path, *(member(own, path) or "" for own in objects)] for path in usual_paths(objects)}


def _times_among(cells: Iterable[str]) -> list[int]:
    """Return what each of the times lacks."""
    lines = to_strings(cell.encode("utf-8", "replace") for cell in cells)
    lacks = FieldReader.of_table(0, separator=b"\n").read(lines).times.lacks
    return [own for own in lacks if own != _kernels.LACKS_TIME]


def _rank(name: str, cells: list[str]) -> int | None:
    """Return None for a column without times. Numbers, times of day and a few times need a name that fits."""
    filled, ranks = [*filter(None, cells)], range(len(_TIME_NAMES))
    rank = next((at for at in ranks if _TIME_NAMES[at].fullmatch(plain(name))), len(ranks))
    times = _times_among(filled)
    if name and rank not in ranks and (column_kind(filled) is Kind.EPOCH or _is_clock(filled)):
        return None
    is_timed = 2 * len(times) > len(filled) or (rank in ranks and (times or not cells))
    return rank if is_timed else None


def _is_clock(cells: list[str]) -> bool:
    return any(lacks & _kernels.LACKS_DATE for lacks in _times_among(cells))


def table_reader(rows: Rows) -> tuple[FieldReader | None, list[str]]:
    """Return a reader that has still to learn, if the table has times, and any note on the choice."""
    layout, encoding = rows.content.source[:2]
    columns, separator = (_of_json(rows), b"") if layout.parsed is Layout.JSON_EVENTS else _separated(rows)
    ranks = {at: rank for at, (name, *cells) in columns.items() if (rank := _rank(name, cells)) is not None}
    if not ranks:
        return None, []
    clocks = [at for at in ranks if _is_clock(columns[at][1:])]
    time, *others = sorted(ranks, key=lambda at: (ranks[at], at not in clocks))
    date = next((at for at in others if time in clocks and at not in clocks), None)
    levels = (
        at
        for at, (name, *cells) in columns.items()
        if name.rpartition(".")[2].lower() in LEVEL_KEYS.split() and column_kind(cells) is not Kind.INTEGER
    )
    rivals = [columns[at][0] for at in others if ranks[at] == ranks[time] and at != date]
    taken = (
        f"{columns[time][0]!r}, not {listed(rivals)}," if columns[time][0] else "the first column of times"
    )
    reader = FieldReader.of_table(time, encoding, separator, severity=next(levels, None), date=date)
    return reader, [f"took {taken} as the time"] if rivals else []
