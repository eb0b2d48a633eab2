"""The tasks that turn an archive's entries into the partitions of a Dask DataFrame.

A block's entries depend on all the blocks before it for their lines, and on those after it for their year.
Holding the blocks until that is known would hold the whole log. So each is decoded twice: in a survey that
keeps only its edges, and then for its partition, which needs no other.
"""

import warnings
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import pandas
import pyarrow

from ..._arrays import NO_STRINGS, Strings, numbers_view
from ..._coding.block import BlockDecoder
from ..._container.frames import Head, read_body
from ..._errors import NoEntriesError
from ..._files.folders import Address
from ..._kernels import LACKS_TIME
from ..._layout.log import clock
from ..._layout.log.fields import Times
from ..._layout.log.templates.folds import Folds
from ..._reading.block_sequences import BlockSequences
from ..._reading.entries.block_entries import BlockEntries
from ..._reading.entries.choosing import NO_TIMES, Choice
from ..._reading.entries.joining import Edges, Place, placed
from ..._reading.entries.readers import FieldReading
from ..._reading.entries.rows import Rows
from ..._reading.entries.streaming import ArchiveEntries, ends_of, skipped_edges
from ..._search.filters import Filters
from ..addresses import opened, reopened
from ..bags.routing import Key, Routes
from ..bags.sources import Wanted
from .batches import SCHEMA, record_batch

_TYPES = {
    pyarrow.int64(): pandas.Int64Dtype(),
    pyarrow.string(): pandas.StringDtype("pyarrow"),
    SCHEMA.field("variables").type: pandas.ArrowDtype(SCHEMA.field("variables").type),
}


class _Surveyed(NamedTuple):
    context: Strings
    edges: Edges
    times: clock.Summary
    notes: tuple[str, ...] = ()
    timed: tuple[Times, ...] = ()
    """The time of its last entry that has one, if any does."""


def frame_of(*batches: Any) -> Any:
    return pyarrow.Table.from_batches(batches, SCHEMA).to_pandas(types_mapper=_TYPES.get)


def _rows(address: Address, head: Head) -> Rows:
    with reopened(address, "read_entries") as stream:
        return Rows.of(BlockSequences(BlockDecoder(read_body(stream, head))))


def _survey(reading: FieldReading, rows: Rows, previous: _Surveyed | None = None) -> _Surveyed:
    block = BlockEntries(rows, reading, previous.context if previous else NO_STRINGS)
    written, lacks, offsets = block.written
    row = next((row for row in numbers_view(block.starts)[::-1] if lacks[row] != LACKS_TIME), None)
    timed = () if row is None else (Times(written[8 * row :][:8], lacks[row:][:1], offsets[2 * row :][:2]),)
    return _Surveyed(block.context, block.edges, clock.summarize(block.written), block.notes, timed)


def _partition(
    address: Address,
    folds: Folds | None,
    wanted: Wanted,
    reading: FieldReading,
    context: Strings,
    place: Place,
    end: clock.End,
    choice: Choice,
    cases: bytes,
    time: int,
) -> Any:
    block = BlockEntries(_rows(address, wanted.head), reading, context)
    if not (chosen := choice.among(block, cases, end, place.skipped, time)[0]):
        return frame_of()
    return frame_of(record_batch(block.entries(wanted.located(), folds, place, end, chosen)))


class Survey:
    """Adds its tasks to the routes. Their results, in the order of `keys`, give the partitions."""

    def __init__(self, address: Address, filters: Filters, max_size: int | None, routes: Routes) -> None:
        self._address, self.keys = address, list[Key]()
        with opened(address, max_size) as contents:
            archive = ArchiveEntries(contents, self._note, address.modified(contents.file))
            archive.check()
            numbers, choice = range(len(contents.heads)), filters.choice_in(contents, self._note)
            self._readings, self._modified = [*map(archive.readings.learned, numbers)], archive.modified
            self._choice, self._skipped = filters.choice, archive.skipped(choice)
            self._cases = {number: choice.wanted(number) for number in numbers if number not in self._skipped}
            self._recorded = contents.recorded_times
            self._folds = contents.folds
            self._wanted = [
                Wanted.of(head, contents.index.fragments(at)) for at, head in enumerate(contents.heads)
            ]
        for number, wanted, reading in zip(numbers, self._wanted, self._readings, strict=True):
            if index := self._skipped.get(number):
                known = partial(_Surveyed, NO_STRINGS, skipped_edges(index), index.summary)
                self.keys.append(routes.add("survey", known))
                continue
            rows = routes.add("decode", partial(_rows, address, wanted.head))
            self.keys.append(routes.add("survey", partial(_survey, reading), rows, *self.keys[-1:]))

    def _note(self, note: str) -> None:
        warnings.warn(f"{self._address.shown}: {note}", stacklevel=1)

    def partitions(self, blocks: list[_Surveyed]) -> list[Callable[[], Any]]:
        for note in dict.fromkeys(note for block in blocks for note in block.notes):
            self._note(note)
        ends = ends_of(
            dict(enumerate(block.times for block in blocks)), self._recorded, self._modified, self._note
        )
        contexts, made = [NO_STRINGS, *(block.context for block in blocks)], [frame_of] * len(blocks)
        times = [clock.NO_TIME]
        for at, block in enumerate(blocks):
            times.append(clock.to_utc(block.timed[0], ends[at])[0] if block.timed else times[-1])
        has_times = max(times) > clock.NO_TIME or any(index.has_times for index in self._skipped.values())
        if self._choice.has_times and blocks and not has_times:
            raise NoEntriesError(f"{self._address.shown}: {NO_TIMES}")
        for at, place in placed(enumerate(block.edges for block in blocks)):
            own = self._wanted[at], self._readings[at], contexts[at], place, ends[at]
            made[at] = partial(
                _partition, self._address, self._folds, *own, self._choice, self._cases[at], times[at]
            )
        return made
