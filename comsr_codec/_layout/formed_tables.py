"""Tables that are stored as forms, because their cells are nested or hold messages.

A table's own dialect finds its rows, cases and events. Only the way to store them changes.
"""

from .. import _kernels
from .._arrays import NO_NUMBERS, Numbers, count_numbers, repeat_number, strings_data
from .._limits import MAX_COLUMNS
from . import tables
from .content import Content, raw_content, syntax_of
from .dialect import Resume, View
from .forms import LARGEST_TARGET, FormedRows, cut_rows, render_rows, rows_of, save_dialect
from .layouts import Layout
from .tables import TableCells, TableDialect

_WAYS = {
    Layout.EVENTS: (Layout.FORMED_EVENTS, _kernels.CUT_SEPARATED),
    Layout.JSON_EVENTS: (Layout.FORMED_JSON_EVENTS, _kernels.CUT_JSON),
}

_LONG_CELL = 40
"""Bytes, on average. A time with its zone and a UUID are shorter."""
_MANY_KEYS = 64

EVENTS = tables.EVENTS._replace(render=render_rows, rows=rows_of)
JSON_EVENTS = tables.JSON_EVENTS._replace(render=render_rows, rows=rows_of)


def as_forms(
    content: Content, dialect: TableDialect, row_ends: Numbers, *, whole_rows: bool = False
) -> Content:
    """With `whole_rows`, nothing is cut out, and the rows are left to the text model."""
    layout, syntax = _WAYS[content.source.layout]
    source, (cases, _, _), database, alphabet, labels, *_ = content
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


def lines_as_forms(text: bytes) -> Content | None:
    """Return any text as a table without events whose rows are its lines, unless it has too many values."""
    _, _, ends, _ = _kernels.log_rows(
        *View(text, 0, len(text), True, Resume.AT_LINE_START).arguments(), False, NO_NUMBERS
    )
    if count_numbers(ends) > _kernels.MAX_VALUES // 8:
        return None
    cut = cut_rows(text, ends, _kernels.CUT_LOG)
    if count_numbers(cut.values) > _kernels.MAX_VALUES:
        return None
    rows = FormedRows(repeat_number(0, count_numbers(ends)), cut.forms, cut.values, b"")
    return Content(raw_content(text).source._replace(layout=Layout.FORMED_EVENTS), rows)


def suits_forms(content: Content, *, paced: bool) -> bool:
    """Columns do better on short cells, and forms on nested values and on text with values in it.

    Each column takes a while to plan, so JSON with very many keys is quicker as forms.
    """
    rows: TableCells = content.details
    is_json = content.source.layout is Layout.JSON_EVENTS
    if content.source.text_size > LARGEST_TARGET:
        return False
    if paced and is_json and len(rows.columns) >= _MANY_KEYS:
        return True
    if len(rows.columns) >= MAX_COLUMNS:
        return False
    return any(
        len(cells) >= _LONG_CELL * count_numbers(rows.cases) > 0
        or (is_json and bytes(cells[:1]) in (b"{", b"["))
        for cells in map(strings_data, rows.columns)
    )
