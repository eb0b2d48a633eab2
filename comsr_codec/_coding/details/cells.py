"""The details of a block with an event to a row."""

from ... import _kernels
from ..._arrays import Database, Numbers, Strings, count_numbers, strings_data
from ..._errors import LimitError
from ..._layout.content import Content
from ..._layout.tables import TableCells
from ..._limits import MAX_CELLS, MAX_COLUMNS
from ..columns import Columns
from ..levels import Level
from ..streams import Draft, Section
from . import DetailsCoder

_SKELETON_GROWTH = 3
"""A separator and an empty cell take three bytes of a skeleton."""


def _columns(database: Database, cases: Numbers) -> Columns:
    return Columns(count_numbers(cases), _kernels.table_events(database.symbols, cases), cases)


def _write(content: Content, _: Level) -> Draft:
    rows: TableCells = content.details
    out = Draft()
    out.number(count_numbers(rows.cases))
    out.number(len(rows.columns))
    out.numbers(_kernels.interleaving_from_cases(content.database.symbols, rows.cases))
    columns = _columns(content.database, rows.cases)
    for cells in (rows.skeletons, *rows.columns):
        columns.write(out, cells)
    return out


def read_size(section: Section, text_size: int) -> tuple[int, int]:
    """Read the number of rows, and of columns besides the case and the event."""
    rows, width = section.number(text_size), section.number(MAX_COLUMNS)
    if rows * (width + 4) > MAX_CELLS:
        raise LimitError(f"a table of {rows} rows and {width} columns is beyond the limit for one block")
    return rows, width


def read_cells(
    section: Section, columns: Columns, rows: int, width: int, size: int
) -> tuple[Strings, list[Strings]]:
    """Read the skeletons and the columns of a text of `size` bytes."""
    skeletons = columns.read(section, _SKELETON_GROWTH * size + 2 * rows)
    cells = []
    for _ in range(width):
        cells.append(columns.read(section, size))
        size -= len(strings_data(cells[-1]))
    return skeletons, cells


def _read(section: Section, content: Content) -> TableCells:
    rows, width = read_size(section, content.source.text_size)
    cases = _kernels.cases_from_interleaving(content.database.symbols, section.numbers(rows))
    skeletons, cells = read_cells(
        section, _columns(content.database, cases), rows, width, content.source.text_size
    )
    return TableCells(cases, skeletons, tuple(cells))


CELLS = DetailsCoder(_write, _read)
