"""Going through an archive's entries in order, with the blocks decoded on threads."""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache, partial

from ..._arrays import NO_STRINGS, Strings
from ..._errors import DamagedError, NoEntriesError
from ..._files.binary import modification_time
from ..._layout.log import clock
from ..._layout.log.block_index import BlockIndex
from ..._layout.log.saved import FRAMED_ALONE
from ..._tasks import in_order, once
from ..block_sequences import BlockSequences
from ..contents import Contents
from .block_entries import BlockEntries
from .choosing import Choice, Chooser, Chosen
from .columns import Entries
from .joining import NO_EDGES, Edges, placed
from .readers import Readings
from .rows import Rows
from .skipping import skipped_blocks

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


def skipped_edges(index: BlockIndex) -> Edges:
    return NO_EDGES._replace(lines=index.feeds + index.returns, last_byte=b"\n")


class ArchiveEntries:
    """A pipe is first read to its end, since any block may add to a sequence.

    `modified` is the archive's own time, if its file does not tell. With `lost`, a damaged block is
    passed over once that has been told its number and its fault.
    """

    def __init__(
        self,
        contents: Contents,
        notify: Notify,
        modified: float | None = None,
        lost: Callable[[int, DamagedError], None] | None = None,
    ) -> None:
        self._contents, self._notify, self._lost = contents, cache(notify), lost
        self.modified = modification_time(contents.file) if modified is None else modified
        self.readings = Readings(contents)
        self._ends: dict[int, clock.End] = {}

    @once
    def indexes(self) -> list[BlockIndex | None]:
        return [*map(self.readings.index, range(len(self._contents.heads)))]

    def _decoding(self, number: int) -> Callable[[], Rows | DamagedError]:
        def decode(block: BlockSequences | Rows | DamagedError) -> Rows | DamagedError:
            try:
                return Rows.of(block) if isinstance(block, BlockSequences) else block
            except DamagedError as error:
                return error

        try:
            taught = self.readings.taught.pop(number, None)
            return partial(decode, taught or self._contents.unfolded(number))
        except DamagedError as error:
            return partial(decode, error)

    def read(self, numbers: Sequence[int]) -> Iterator[tuple[int, BlockEntries]]:
        readings = self.readings
        if 0 in numbers[:1] and self._contents.heads[0].summary.source.text_size < FRAMED_ALONE:
            readings.learned(0)  # now, or the blocks that it takes would be decoded twice
        decoded = in_order(map(self._decoding, numbers), self._contents.threads)
        contexts: dict[int, Strings] = {}
        for number, rows in zip(numbers, decoded, strict=True):
            if isinstance(rows, DamagedError):
                if not self._lost:
                    raise rows
                self._lost(number, rows)
                continue
            reading, context = readings.at_hand(number), contexts.get(number - 1, NO_STRINGS)
            block = BlockEntries(rows, reading, context) if reading.reader or rows.has_habits else None
            if not block or (block.fields.dates and not reading.reader):
                readings.taught[number] = rows
                block = BlockEntries(rows, readings.learned(number), context)
                del readings.taught[number]
            contexts = {number: block.context}
            for note in block.notes:
                self._notify(note)
            yield number, block

    def check(self) -> None:
        """Refuse an archive that has text and no entries. Of one that has both, say what is left out."""
        sources = [head.summary.source for head in self._contents.heads]
        others = [
            source
            for number, source in enumerate(sources)
            if source.size
            and not (source.layout.traits.has_templates or self.readings.learned(number).reader)
        ]
        layouts = " and ".join(sorted({source.layout.title for source in others}))
        what = f"the layout {layouts}".replace("events", "events without a column of times")
        if others and len(others) == sum(bool(source.size) for source in sources):
            advice = "comsr cat prints any sequences, and comsr-unpack the bytes"
            raise NoEntriesError(f"no entries in {what}; {advice}")
        if others:
            size = sum(source.size for source in others)
            self._notify(f"left out {size:,} bytes: no entries in {what}; comsr cat prints any sequences")

    @once
    def _lasts(self) -> list[int]:
        """The block that each piece ends with."""
        return [*self._contents.recorded_times, len(self._contents.heads) - 1]

    def end_of(self, first: int, block: BlockEntries | None = None) -> clock.End:
        """Go on from a block to the end of its piece. So later blocks without an index are decoded twice."""
        if first not in self._ends:
            last, recorded = self._lasts[bisect_left(self._lasts, first)], self._contents.recorded_times
            numbers = range(first, last + 1)
            known = {number: index.summary for number in numbers if (index := self.indexes[number])}
            known |= {first: clock.summarize(block.written)} if block else {}
            for number, own in self.read([number for number in numbers if number not in known]):
                known[number] = clock.summarize(own.written)
            own_time = {last: recorded[last]} if last in recorded else {}
            self._ends |= ends_of(dict(sorted(known.items())), own_time, self.modified, self._notify)
        return self._ends[first]

    def skipped(self, choice: Choice) -> dict[int, BlockIndex]:
        return {} if choice == Choice() else skipped_blocks(self.indexes, choice, self.end_of)

    def chosen(self, choice: Choice, skipped: Mapping[int, BlockIndex], *, dated: bool) -> Iterator[Chosen]:
        """Go through the other blocks. Unless they are `dated`, only a choice by time finds their ends."""
        chooser, heads = Chooser(choice), self._contents.heads
        for number, block in self.read([number for number in range(len(heads)) if number not in skipped]):
            needs_end = (dated or choice.has_times) and clock.needs_end(block.written)
            yield chooser.choose(number, block, self.end_of(number, block) if needs_end else None)
        if any(head.summary.source.size for head in heads) and not any(
            own.has_times for own in skipped.values()
        ):
            chooser.check_times()

    def entries(self, choice: Choice) -> Iterator[Entries]:
        contents, skipped = self._contents, self.skipped(choice)

        def with_edges() -> Iterator[tuple[Chosen | None, Edges]]:
            number = 0
            for own in self.chosen(choice, skipped, dated=True):
                yield from ((None, skipped_edges(skipped[at])) for at in range(number, own.number))
                yield own, own.block.edges
                number = own.number + 1

        for own, place in placed(with_edges()):
            if own and own.entries:
                fragments = contents.index.fragments(own.number)
                yield own.block.entries(fragments, contents.folds, place, own.end, own.entries)


def opened_entries(
    contents: Contents, threads: int, notify: Notify, modified: float | None = None
) -> ArchiveEntries:
    """An archive without entries is refused at once."""
    archive = ArchiveEntries(contents, notify, modified)
    archive.check()
    contents.threads = threads  # no block of a pipe has to be waited for any more
    return archive
