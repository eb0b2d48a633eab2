"""Teaching a FieldReader for each kind of block in an archive."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from ..._arrays import Strings
from ..._kernels import LACKS_TIME
from ..._layout.content import syntax_of
from ..._layout.layouts import Layout
from ..._layout.log.block_index import BlockIndex, read_index
from ..._layout.log.fields import FieldReader, Fields
from ..._layout.parts import Part
from ..._limits import MIB
from ..contents import Contents
from .rows import Rows

_Kind = tuple[Layout, str]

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
        reader = self.reader
        if rows.has_habits:
            reader = FieldReader.of_log(rows.manner, rows.content.source.encoding)
            reader.take_dates(self.reader or reader)
        if not reader:
            return None
        found = reader.read(lines, context)
        may_differ = self.has_pieces and len(rows.bounds) > (_ENOUGH_ROWS if rows.is_log else 1)
        if may_differ and not (rows.has_habits and found.times.lacks.strip(bytes([LACKS_TIME]))):
            own = _taught([rows]).reader
            if own and 4 * _merit(alone := own.read(lines, context)) > max(
                5 * _merit(found), len(found.roles)
            ):
                return alone
        return found._replace(notes=(*self.notes, *found.notes))


def _merit(fields: Fields) -> int:
    """Count the times and severities."""
    return 2 * len(fields.roles) - fields.times.lacks.count(LACKS_TIME) - fields.severities.count(0)


def _taught(blocks: list[Rows]) -> FieldReading:
    if not blocks:
        return FieldReading()
    first = blocks[0]
    if first.is_log:
        reader: FieldReader | None = FieldReader.of_log(first.manner, first.content.source.encoding)
        notes: list[str] = []
    else:
        from .time_columns import table_reader

        reader, notes = next((found for found in map(table_reader, blocks) if found[0]), (None, []))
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


class Readings:
    """A reader learns from the first blocks of its kind, once it is needed.

    If these leave the order of day and month open, it is shown the middle one and the last too.
    """

    def __init__(self, contents: Contents) -> None:
        self._contents, self._kinds = contents, dict[_Kind, list[int]]()
        self._learned: dict[_Kind, FieldReading] = {}
        self.taught: dict[int, Rows] = {}
        """Kept, so that a small archive is decoded once."""
        for number in range(len(contents.heads)):
            self._kinds.setdefault(self._kind(number), []).append(number)

    def _kind(self, number: int) -> _Kind:
        source = self._contents.heads[number].summary.source
        return source.layout.parsed, source.encoding

    def _rows(self, numbers: Iterable[int]) -> Iterator[Rows]:
        for number in numbers:
            with self._contents.tolerating():
                if number not in self.taught:
                    self.taught[number] = Rows.of(self._contents.unfolded(number))
                yield self.taught[number]

    def unlearned(self, number: int) -> FieldReading:
        """This is enough for a block with habits of its own, unless its dates are in doubt."""
        numbers = self._kinds[self._kind(number)]
        return FieldReading(has_pieces=self._contents.heads[numbers[-1]].number < numbers[-1] - numbers[0])

    def at_hand(self, number: int) -> FieldReading:
        return self._learned.get(self._kind(number)) or self.unlearned(number)

    def learned(self, number: int) -> FieldReading:
        kind = self._kind(number)
        if not syntax_of(self._contents.heads[number].summary.source.layout).rows:
            return FieldReading()
        if kind not in self._learned:
            heads = self._contents.heads
            numbers = [at for at in self._kinds[kind] if syntax_of(heads[at].summary.source.layout).rows]
            shown = [*first_few(self._contents, numbers)]
            reading = _taught([*self._rows(shown)] or [*islice(self._rows(numbers), 1)])
            if reading.reader and reading.reader.notes and len(shown) < len(numbers):
                reading = _taught([*self._rows(sorted({*shown, numbers[len(numbers) // 2], numbers[-1]}))])
            self._learned[kind] = reading._replace(has_pieces=self.unlearned(number).has_pieces)
        return self._learned[kind]

    def index(self, number: int) -> BlockIndex | None:
        """Return a block's index, if it was made by reading the block as it is read now."""
        if not (index := read_index(self._contents.optional_part(number, Part.INDEX))):
            return None
        if self.unlearned(number).has_pieces and (index.habits or not index.has_times):
            return None
        if not (index.habits or index.dates):
            return index
        reader = self.learned(number).reader
        is_same = reader and reader.prefers(index.dates.split()) and index.habits in (b"", reader.habits)
        return index if is_same else None
