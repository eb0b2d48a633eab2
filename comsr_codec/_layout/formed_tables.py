"""Tables that are stored as forms, because their cells are nested or hold messages.

A table's own dialect finds its rows, cases and events. Only the way to store them changes.
"""

from .. import _kernels
from .._arrays import Numbers, count_numbers, strings_data
from .._limits import MAX_COLUMNS
from . import tables
from .content import Content, syntax_of
from .forms import LARGEST_TARGET, FormedRows, cut_rows, render_rows, rows_of, save_dialect
from .layouts import Layout
from .tables import TableCells, TableDialect

_WAYS = {
    Layout.EVENTS: (Layout.FORMED_EVENTS, _kernels.CUT_SEPARATED),
    Layout.JSON_EVENTS: (Layout.FORMED_JSON_EVENTS, _kernels.CUT_JSON),
}

_LONG_CELL = 40
"""Bytes, on average. A time with its zone and a UUID are shorter."""

EVENTS = tables.EVENTS._replace(render=render_rows, rows=rows_of)
JSON_EVENTS = tables.JSON_EVENTS._replace(render=render_rows, rows=rows_of)


def as_forms(
    content: Content, dialect: TableDialect, row_ends: Numbers, *, whole_rows: bool = False
) -> Content:
    """With `whole_rows`, nothing is cut out, and the rows are left to the text model."""
    layout, syntax = _WAYS[content.source.layout]
    source, (cases, _, _), database, alphabet, labels, _ = content
    cut = cut_rows(
        syntax_of(source.layout).render(content),
        row_ends,
        _kernels.CUT_NOTHING if whole_rows else syntax,
        cases=cases,
        labels=labels,
        events=_kernels.table_events(database.symbols, cases),
        alphabet=alphabet,
        separator=dialect.separator,
    )
    rows = FormedRows(cases, cut.forms, cut.values, save_dialect(*dialect[1:]))
    return content._replace(source=source._replace(layout=layout), details=rows)


def suits_forms(content: Content) -> bool:
    """Columns do better on short cells, and forms on nested values and on text with values in it."""
    rows: TableCells = content.details
    if content.source.text_size > LARGEST_TARGET or len(rows.columns) >= MAX_COLUMNS:
        return False
    is_json = content.source.layout is Layout.JSON_EVENTS
    return any(
        len(cells) >= _LONG_CELL * count_numbers(rows.cases) > 0
        or (is_json and bytes(cells[:1]) in (b"{", b"["))
        for cells in map(strings_data, rows.columns)
    )
