"""Numbering cases: the fragments with one label are one sequence, in whatever blocks they stand.

Labels are taken a group of blocks at a time, and looked up among those that have come before. Those are
kept in lists of a bounded size, all but the newest in a temporary file.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import closing

from .. import _kernels
from .._arrays import LARGEST_NUMBER, NO_STRINGS, Numbers, Strings, count_strings, repeat_number
from .._files.spool import Spool
from .._items.json_items import JsonItems
from .._limits import MIB

MOST_BYTES = 32 * MIB
"""Of a group, and of a list. Every group goes through every list, so these are as large as memory allows."""
_SLOT_BYTES = 32


def _size(labels: Strings) -> int:
    return len(labels) + _SLOT_BYTES * count_strings(labels)


def _groups(blocks: Iterable[JsonItems]) -> Iterator[list[JsonItems]]:
    group, size = list[JsonItems](), 0
    for labels in blocks:
        group.append(labels)
        if (size := size + _size(labels.strings)) > MOST_BYTES:
            yield group
            group, size = [], 0
    yield group


def number_cases(blocks: Iterable[JsonItems], first: int = 0) -> Iterator[Numbers]:
    """Yield a number for each of each block's labels. They count on from `first`, as the cases appear."""
    full: list[tuple[Callable[[], Strings], int]] = []
    newest = NO_STRINGS
    with closing(Spool()) as spool:
        for group in _groups(blocks):
            if _size(newest) > MOST_BYTES:
                full.append((spool.put(newest), first))
                newest, first = NO_STRINGS, first + count_strings(newest)
            labels = JsonItems.chain(group)
            numbers = repeat_number(LARGEST_NUMBER, len(labels))
            for known, start in full:
                numbers = _kernels.labels_recall(labels.strings, numbers, known(), start)
            numbers, newest = _kernels.labels_number(labels.strings, numbers, newest, first)
            end = 0
            for own in group:
                yield numbers[end : (end := end + 8 * len(own))]


def number_uses(cases: Iterable[Numbers], parts: Iterable[bytes | None], first: int) -> Iterator[Numbers]:
    """Number anew, so that each use of a reused id is a sequence. This keeps 16 bytes for each label."""
    from .._layout.log.cases.uses import Periods, read_periods

    uses = _kernels.uses_start(first)
    for numbers, part in zip(cases, parts, strict=True):
        shift, firsts, lasts = read_periods(part) if part else Periods()
        yield _kernels.uses_number(uses, numbers, firsts, lasts, shift, len(numbers))
