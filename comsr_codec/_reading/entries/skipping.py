"""The blocks that a filter can pass over, by their indexes."""

from collections.abc import Callable, Iterator, Sequence
from itertools import starmap

from ..._layout.log import clock
from ..._layout.log.block_index import OPENS, OPENS_TIMED, WHOLE_LINES, BlockIndex
from .choosing import Choice


def _runs(indexes: Sequence[BlockIndex | None], opening: int) -> Iterator[range]:
    """Yield stretches of blocks that take nothing from those before: no entry, and if it matters no time."""
    start = 0
    for number in range(1, len(indexes)):
        before, own = indexes[number - 1], indexes[number]
        if before and own and before.flags & WHOLE_LINES and own.flags & opening:
            yield range(start, start := number)
    yield range(start, len(indexes))


def skipped_blocks(
    indexes: Sequence[BlockIndex | None], choice: Choice, end_of: Callable[[int], clock.End]
) -> dict[int, BlockIndex]:
    """A run is passed over only as a whole, so an entry never loses its later lines."""
    low, high = choice.bounds

    def is_in_time(number: int, index: BlockIndex) -> bool:
        spans = index.spans(end_of(number) if index.lacks else None)
        return any(first <= high and last >= low for first, last in spans)

    skipped: dict[int, BlockIndex] = {}
    for run in _runs(indexes, OPENS_TIMED if choice.has_times else OPENS):
        known = {number: index for number in run if (index := indexes[number])}
        if len(known) == len(run) and not (
            any(index.severities >> choice.severity for index in known.values())
            and (not choice.has_times or any(is_in_time(*own) for own in known.items()))
            and (not choice.fragments or any(1 in choice.wanted(number) for number in run))
            and (not choice.may_hold or any(starmap(choice.may_hold, known.items())))
        ):
            skipped |= known
    return skipped
