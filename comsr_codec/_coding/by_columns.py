"""The codings that store an event table column by column, its cases and events among the rest.

Sequences pay when an event follows from those before it in its case. In clicks and ratings it often
follows better from the row above or from another column, as when the rows are sorted by item or by
time. Such a table is stored as if it had no sequences, and they are found again on decoding.
"""

from .. import _kernels
from .._arrays import Database, count_numbers, count_strings, repeat_number
from .._errors import require
from .._layout.content import LABEL_FIRST, Content, Source
from .._layout.tables import CODE, TableCells
from .columns import Columns
from .details.cells import read_cells, read_size
from .streams import Draft, Section


def _positions(rows: TableCells) -> tuple[int, int]:
    """Return where the file has the case among the other columns, and the event among all those.

    A column is predicted from those before it, so the order is kept.
    """
    codes = [code[0] for code in CODE.findall(rows.skeleton(rows.last_event() or 0))]
    others = [code for code in codes if code != _kernels.CODE_EVENT]
    return others.index(_kernels.CODE_CASE), codes.index(_kernels.CODE_EVENT)


def write_by_columns(content: Content) -> Draft:
    rows: TableCells = content.details
    events = _kernels.table_events(content.database.symbols, rows.cases)
    own = _kernels.cells_from_events(content.alphabet, content.labels, rows.cases, events)
    out, cells = Draft(), list(rows.columns)
    out.number(count_numbers(rows.cases))
    out.number(len(cells))
    for position, column in zip(_positions(rows), own, strict=True):
        out.number(position)
        cells.insert(position, column)
    columns = Columns(count_numbers(rows.cases))
    for column in (rows.skeletons, *cells):
        columns.write(out, column)
    return out


def read_by_columns(section: Section, source: Source, *, whole: bool) -> Content:
    """Unless it is read `whole`, it has no details, and the columns after the case and event are left."""
    require(source.layout.traits.has_cells, "only an event table can be stored by columns")
    count, width = read_size(section, source.text_size)
    case_at, event_at = section.number(width), section.number(width + 1)
    needed = width + 2 if whole else max(event_at + 1, case_at + 1 + (event_at <= case_at))
    skeletons, cells = read_cells(section, Columns(count), count, needed, source.text_size)
    event_cells = cells.pop(event_at)
    symbols, alphabet, labels, cases = _kernels.events_from_cells(cells.pop(case_at), event_cells)
    database = Database(symbols, count_strings(labels), count_strings(alphabet))
    places = repeat_number(LABEL_FIRST, database.sequences)
    details = TableCells(cases, skeletons, tuple(cells)) if whole else None
    return Content(source, details, database, alphabet, labels, places)
