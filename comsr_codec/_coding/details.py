"""The details section: all that a layout needs, beyond sequences and labels, to write its bytes."""

from .. import _kernels
from .._arrays import Database, Numbers, count_numbers, strings_data
from .._errors import LimitError
from .._layout.content import Content, Gaps, Layout, Rows, Source
from .._limits import MAX_CELLS, MAX_COLUMNS
from .columns import Columns
from .streams import Draft, Section

_FRAME_GROWTH = 3
"""A separator and an empty cell take three bytes of a frame."""


def _gap_columns(database: Database, places: Numbers, waits: Numbers) -> Columns:
    """A gap's anchor can be the last changed gap of its kind; its partner, the item before it."""
    kinds, items = _kernels.lines_gap_contexts(database.symbols, places, waits)
    columns = Columns(count_numbers(kinds), kinds, kinds)
    columns.add_partner(items)
    return columns


def _row_columns(database: Database, cases: Numbers) -> Columns:
    return Columns(count_numbers(cases), _kernels.table_events(database.symbols, cases), cases)


def write_details(content: Content) -> Draft:
    out = Draft()
    details, database = content.details, content.database
    if isinstance(details, Gaps):
        out.number(count_numbers(details.waits))
        out.numbers(details.waits)
        _gap_columns(database, content.places, details.waits).write(out, details.changed)
    elif isinstance(details, Rows):
        out.number(count_numbers(details.cases))
        out.number(len(details.columns))
        out.numbers(_kernels.turns_from_cases(database.symbols, details.cases))
        columns = _row_columns(database, details.cases)
        for cells in (details.frames, *details.columns):
            columns.write(out, cells)
    else:
        out.deflated(details)
    return out


def read_details(
    section: Section, source: Source, database: Database, places: Numbers
) -> Gaps | Rows | bytes:
    size = source.text_size
    if source.layout is Layout.RAW:
        return section.deflated(size)
    if not source.layout.is_table:
        waits = section.numbers(section.number(database.items + 2 * database.sequences + 1))
        return Gaps(waits, _gap_columns(database, places, waits).read(section, size))
    rows, width = section.number(size), section.number(MAX_COLUMNS)
    if rows * (width + 4) > MAX_CELLS:
        raise LimitError(f"a table of {rows} rows and {width} columns is beyond the limit for one block")
    cases = _kernels.cases_from_turns(database.symbols, section.numbers(rows))
    columns = _row_columns(database, cases)
    frames = columns.read(section, _FRAME_GROWTH * size + 2 * rows)
    cells = []
    for _ in range(width):
        cells.append(columns.read(section, size))
        size -= len(strings_data(cells[-1]))
    return Rows(cases, frames, tuple(cells))
