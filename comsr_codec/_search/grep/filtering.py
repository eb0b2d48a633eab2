"""As `pieces`, for the entries that filters select."""

from collections.abc import Iterator
from functools import partial

from ..._coding.block import BlockDecoder
from ..._errors import DamagedError
from ..._layout.log.block_index import BlockIndex
from ..._reading.contents import Contents
from ..._reading.entries.streaming import ArchiveEntries, Notify
from ..filters import Filters
from .forms import may_match
from .patterns import Patterns
from .pieces import Passed, Piece, Work, decoded, lost_block, piece_of_block


def _unread() -> Piece:
    raise AssertionError("lines that were passed over are wanted as context")


def filtered_works(
    contents: Contents,
    patterns: Patterns,
    filters: Filters,
    notify: Notify,
    modified: float | None,
    *,
    has_context: bool,
) -> Iterator[Work]:
    """Only if there is to be context can the lines that were passed over be loaded."""
    faults: dict[int, DamagedError] = {}
    archive = ArchiveEntries(contents, notify, modified, faults.__setitem__)
    archive.check()

    def may_hold(number: int, index: BlockIndex) -> bool:
        with contents.tolerating():
            return may_match(patterns, BlockDecoder(contents.stored(number)), index)
        return True

    choice = filters.choice_in(contents, notify)
    skipped = archive.skipped(choice._replace(may_hold=may_hold) if patterns.needles else choice)

    def unsearched(numbers: range) -> Iterator[Work]:
        for number in numbers:
            head, index = contents.heads[number], skipped.get(number)
            try:
                if not index:
                    raise faults[number]
                block = BlockDecoder(contents.stored(number)) if has_context else None
                yield partial(
                    Passed, index.feeds, partial(decoded, patterns, block, head) if block else _unread
                )
            except DamagedError as error:
                yield partial(lost_block, number, head, archive.indexes[number], error)

    done = 0
    for chosen in archive.chosen(choice, skipped, dated=False):
        yield from unsearched(range(done, chosen.number))
        rows, done = chosen.block.rows, chosen.number + 1
        yield partial(piece_of_block, patterns, rows.text, rows.content.source, chosen.spans())
    yield from unsearched(range(done, len(contents.heads)))
