"""Going through an archive's entries in order, with the blocks decoded on threads."""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache, partial
from itertools import chain

from ..._arrays import NO_STRINGS, Strings
from ..._errors import NoEntriesError
from ..._files.binary import modification_time
from ..._layout.log import clock
from ..._tasks import once
from ..block_sequences import BlockSequences
from ..contents import Contents
from .block_entries import BlockEntries
from .columns import Entries
from .joining import Edges, placed
from .readers import readings_of
from .rows import Rows

Notify = Callable[[str], None]


def ends_of(
    summaries: Mapping[int, clock.Summary], recorded: Mapping[int, int], modified: float, notify: Notify
) -> dict[int, clock.End]:
    """As `clock.piece_ends`, with a note on the guess. `modified` is the archive's own time."""
    last = max(recorded, default=-1)
    for is_recorded in dict.fromkeys(number <= last for number, own in summaries.items() if own.lacks):
        whose = "source's modification" if is_recorded else "archive's own"
        notify(f"the times lack a year or a date, and took the latest that the {whose} time allows")
    return clock.piece_ends(summaries, recorded, modified)


class ArchiveEntries:
    """A pipe is first read to its end, since any block may add to a sequence."""

    def __init__(self, contents: Contents, notify: Notify) -> None:
        self._contents, self._notify = contents, cache(notify)
        self._taught: dict[int, Rows] = {}
        self.readings = readings_of(contents, self._to_teach)

    def _to_teach(self, number: int) -> Rows:
        """These rows are kept, so that a small archive is decoded once."""
        if number not in self._taught:
            self._taught[number] = Rows.of(self._contents.block(number))
        return self._taught[number]

    def _rows(self, number: int, block: BlockSequences) -> Rows:
        return self._taught.pop(number, None) or Rows.of(block)

    def read(self, numbers: Sequence[int], context: Strings = NO_STRINGS) -> Iterator[BlockEntries]:
        decoded = self._contents.work_through((number, partial(self._rows, number)) for number in numbers)
        for number, rows in zip(numbers, decoded, strict=True):
            block = BlockEntries(rows, self.readings[number], context)
            context = block.context
            for note in block.notes:
                self._notify(note)
            yield block

    def check(self) -> None:
        """Refuse an archive that has text and no entries. Of one that has both, say what is left out."""
        sources = [head.summary.source for head in self._contents.heads]
        others = [
            source
            for source, own in zip(sources, self.readings, strict=True)
            if source.size and not own.reader
        ]
        layouts = " and ".join(sorted({source.layout.title for source in others}))
        what = f"the layout {layouts}".replace("events", "events without a column of times")
        if others and not any(reading.reader for reading in self.readings):
            advice = "comsr cat prints any sequences, and comsr-unpack the bytes"
            raise NoEntriesError(f"no entries in {what}; {advice}")
        if others:
            size = sum(source.size for source in others)
            self._notify(f"left out {size:,} bytes: no entries in {what}; comsr cat prints any sequences")

    @once
    def _lasts(self) -> list[int]:
        """The block that each piece ends with."""
        return [*self._contents.recorded_times, len(self.readings) - 1]

    def _ends(self, first: int, block: BlockEntries, modified: float) -> dict[int, clock.End]:
        """Go on from a block to the end of its piece. So the later blocks are decoded twice."""
        last, recorded = self._lasts[bisect_left(self._lasts, first)], self._contents.recorded_times
        rest = chain([block], self.read(range(first + 1, last + 1), block.context))
        summaries = {number: clock.summarize(own.written) for number, own in enumerate(rest, first)}
        return ends_of(summaries, {last: recorded[last]} if last in recorded else {}, modified, self._notify)

    def entries(self, modified: float) -> Iterator[Entries]:
        contents, numbers, ends = self._contents, range(len(self.readings)), dict[int, clock.End]()

        def with_edges() -> Iterator[tuple[tuple[int, BlockEntries], Edges]]:
            for number, block in enumerate(self.read(numbers)):
                if number not in ends and clock.needs_end(block.written):
                    ends.update(self._ends(number, block, modified))
                yield (number, block), block.edges

        for (number, block), place in placed(with_edges()):
            yield block.entries(contents.index.fragments(number), contents.folds, place, ends.get(number))


def entries_of(
    contents: Contents, threads: int, notify: Notify, modified: float | None = None
) -> Iterator[Entries]:
    """Yield a block's worth at a time. An archive without entries is refused at once."""
    archive = ArchiveEntries(contents, notify)
    archive.check()
    contents.threads = threads  # no block of a pipe has to be waited for any more
    return archive.entries(modification_time(contents.file) if modified is None else modified)
