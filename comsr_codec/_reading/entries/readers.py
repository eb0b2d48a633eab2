"""Teaching a FieldReader for each kind of block in an archive."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from ..._arrays import Strings
from ..._kernels import LACKS_TIME
from ..._layout.content import Source, syntax_of
from ..._layout.layouts import Layout
from ..._layout.log.fields import FieldReader, Fields
from ..._limits import MIB
from ..contents import Contents
from .rows import Rows
from .time_columns import table_reader

_FEW_BYTES, _FEW_BLOCKS = MIB * 7 // 8, 64
_ENOUGH_ROWS = 16
"""For a log's block to show that it is of another format."""


class FieldReading(NamedTuple):
    """How a block's fields are read."""

    reader: FieldReader | None = None
    notes: tuple[str, ...] = ()
    has_pieces: bool = False
    """Whether blocks of its kind came by several appends, and so may be of several formats."""

    def fields(self, rows: Rows, lines: Strings, context: Strings) -> Fields | None:
        """The lines are the rows' texts. Among pieces, a block is read by itself if that finds more."""
        if not self.reader:
            return None
        found = self.reader.read(lines, context)
        may_differ = self.has_pieces and len(rows.bounds) > (_ENOUGH_ROWS if rows.is_log else 1)
        own = _taught([rows]).fields(rows, lines, context) if may_differ else None
        if own and 4 * _merit(own) > max(5 * _merit(found), len(found.roles)):
            return own
        return found._replace(notes=(*self.notes, *found.notes))


def _merit(fields: Fields) -> int:
    """Count the times and severities."""
    return 2 * len(fields.roles) - fields.times.lacks.count(LACKS_TIME) - fields.severities.count(0)


def _taught(blocks: list[Rows]) -> FieldReading:
    first = blocks[0]
    reader, notes = (
        (FieldReader.of_log(first.manner, first.content.source.encoding), [])
        if first.is_log
        else next((found for found in map(table_reader, blocks) if found[0]), (None, []))
    )
    if reader:
        reader.learn(*(rows.strings for rows in blocks))
    return FieldReading(reader, tuple(notes))


def first_few(contents: Contents, numbers: list[int]) -> Iterator[int]:
    """Yield the first block, and more if they are small."""
    size = 0
    for number in numbers[:_FEW_BLOCKS]:
        yield number
        if (size := size + contents.heads[number].summary.source.text_size) >= _FEW_BYTES:
            return


def _kind(source: Source) -> tuple[Layout, str]:
    return source.layout.parsed, source.encoding


def readings_of(contents: Contents, rows_at: Callable[[int], Rows]) -> list[FieldReading]:
    """Return one for each block. A reader learns from the first blocks of its kind.

    If these leave the order of day and month open, it is shown the middle one and the last too.
    """
    heads, kinds = contents.heads, dict[tuple[Layout, str], list[int]]()
    for number, head in enumerate(heads):
        if syntax_of(head.summary.source.layout).rows:
            kinds.setdefault(_kind(head.summary.source), []).append(number)
    readings = [FieldReading()] * len(heads)
    for numbers in kinds.values():
        shown = [*first_few(contents, numbers)]
        reading = _taught([*map(rows_at, shown)])
        if reading.reader and reading.reader.notes and len(shown) < len(numbers):
            reading = _taught([*map(rows_at, sorted({*shown, numbers[len(numbers) // 2], numbers[-1]}))])
        has_pieces = heads[numbers[-1]].number < numbers[-1] - numbers[0]
        for number in numbers:
            readings[number] = reading._replace(has_pieces=has_pieces)
    return readings
