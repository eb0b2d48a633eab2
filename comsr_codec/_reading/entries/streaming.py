"""Going through an archive's entries in order, with the blocks decoded on threads."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, partial
from itertools import chain

from ..._errors import NoEntriesError
from ..._files.binary import modification_time
from ..._layout.log import clock
from ..block_sequences import BlockSequences
from ..contents import Contents
from .block_entries import BlockEntries
from .columns import Entries, as_iso
from .joining import Edges, placed
from .readers import readings_of
from .rows import Rows

Notify = Callable[[str], None]


class ArchiveEntries:
    """A year that the times lack goes by `modified`, or else by the file's own modification time."""

    def __init__(self, contents: Contents, notify: Notify, modified: float | None = None) -> None:
        self._contents, self._notify = contents, cache(notify)
        self._taught: dict[int, Rows] = {}
        self.readings = readings_of(contents, self._to_teach)
        self.modified = modification_time(contents.file) if modified is None else modified

    def _to_teach(self, number: int) -> Rows:
        """These rows are kept, so that a small archive is decoded once."""
        if number not in self._taught:
            self._taught[number] = Rows.of(self._contents.block(number))
        return self._taught[number]

    def _read(self, number: int, block: BlockSequences) -> BlockEntries:
        return BlockEntries(block, self._taught.pop(number, None) or Rows.of(block), self.readings[number])

    def read(self, numbers: Iterable[int]) -> Iterator[BlockEntries]:
        for block in self._contents.work_through((n, partial(self._read, n)) for n in numbers):
            for note in block.fields.notes:
                self._notify(note)
            yield block

    def ends(self, summaries: Sequence[clock.Summary]) -> list[clock.End]:
        if any(summary.lacks for summary in summaries):
            latest = (as_iso(int(min(max(self.modified, 0), 253e9)) * 10**6) or "")[:10]
            self._notify(
                f"times lack their year or date, so the log is taken to end on {latest} at the latest"
            )
        return clock.block_ends(summaries, self.modified)

    def check(self) -> None:
        """Refuse an archive that has text and no entries, and name the parts that have none in any other."""
        sources = [head.summary.source for head in self._contents.heads]
        others = [
            source
            for source, reading in zip(sources, self.readings, strict=True)
            if source.size and not (reading.reader or reading.is_appended)
        ]
        layouts = " and ".join(sorted({source.layout.title for source in others}))
        what = f"the layout {layouts}".replace("events", "events with no column of times")
        if others and not any(reading.reader for reading in self.readings):
            raise NoEntriesError(
                f"has no entries, as it holds {what}; comsr cat prints any sequences, and comsr-unpack its bytes"
            )
        if others:
            size = sum(source.size for source in others)
            self._notify(f"left out {size:,} bytes of {what}, which has no entries; see comsr cat")

    def __iter__(self) -> Iterator[Entries]:
        numbers, ends = range(len(self.readings)), dict[int, clock.End]()

        def with_edges() -> Iterator[tuple[tuple[int, BlockEntries], Edges]]:
            for number, block in enumerate(self.read(numbers)):
                if not ends and clock.needs_end(block.fields.times):  # so the later blocks are decoded twice
                    rest = chain([block], self.read(numbers[number + 1 :]))
                    ends.update(
                        enumerate(self.ends([clock.summarize(own.fields.times) for own in rest]), number)
                    )
                yield (number, block), block.edges

        for (number, block), place in placed(with_edges()):
            yield block.entries(self._contents.index.fragments(number), place, ends.get(number))


def entries_of(contents: Contents, threads: int, notify: Notify) -> Iterator[Entries]:
    """Yield a block's worth at a time. A pipe is first read to its end, as any block may add to a sequence."""
    archive = ArchiveEntries(contents, notify)
    archive.check()
    contents.threads = threads
    return iter(archive)
