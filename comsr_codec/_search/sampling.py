"""A sample of an archive's sequences that takes the same time and memory however large the archive is.

Decoding is the cost, and a block is decoded whole. So the sample comes from a few windows of adjacent
blocks, spread over the archive. A sequence may reach beyond its window; it is then marked as a part.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from .._arrays import to_numbers
from .._coding.block import Summary
from .._items.spelling import Element, Item
from .._items.values import items_in
from .._reading.batches import join
from .._reading.contents import Contents

BUDGET = 1_000_000
"""Items and ends of sequences. An archive with no more is taken whole."""
_WINDOWS = 4
_BYTES_PER_ITEM = 64
"""A block counts for at least an item for so many of its bytes, since its items may be vast."""
_FEWEST = 64
"""Sequences that thinning leaves of a block."""


class Excerpt(NamedTuple):
    """A sequence, or a part of one."""

    number: int
    label: Item | None
    elements: list[Element]
    skipped: int | None = 0
    """How many of the sequence's items come before it, if that is known."""
    ends: bool = True

    @property
    def whole(self) -> bool:
        return self.skipped == 0 and self.ends


class Sample(NamedTuple):
    excerpts: list[Excerpt]
    blocks: list[int]
    """Those that they come from."""
    complete: bool


def _weight(summary: Summary) -> int:
    positions = summary.sequences + summary.items
    return positions and max(positions, summary.source.text_size // _BYTES_PER_ITEM)


def _windows(weights: Sequence[int]) -> list[range]:
    """Start at evenly spaced blocks, and take as many as fit a window's share, or else one."""
    filled = [block for block, weight in enumerate(weights) if weight]
    count = min(_WINDOWS, len(filled))
    firsts = [filled[len(filled) * nth // count] for nth in range(count)]
    windows = []
    for first, limit in zip(firsts, [*firsts[1:], len(weights)], strict=True):
        end, room = first + 1, BUDGET // count - weights[first]
        while end < limit and (room := room - weights[end]) >= 0:
            end += 1
        windows.append(range(first, end))
    return windows


def _longest_allowed(lengths: list[int], room: int) -> int:
    """Return the length to which the longest must be cut for all to fit."""
    for done, length in enumerate(sorted(lengths)):
        if length > (fair := room // (len(lengths) - done)):
            return max(1, fair)
        room -= length
    return max(lengths, default=0)


def _first_items(elements: list[Element], length: int) -> Iterator[Element]:
    for element in elements:
        if length <= 0:
            return
        if isinstance(element, list):
            yield element[:length] if length > 1 else element[0]
        else:
            yield element
        length -= len(element) if isinstance(element, list) else 1


def _excerpts(contents: Contents, window: range, share: int) -> Iterator[Excerpt]:
    starts, summaries = contents.index.starts, [contents.heads[block].summary for block in window]
    sequences = sum(summary.sequences for summary in summaries)
    stride = max(1, min(-(-sum(map(_weight, summaries)) // share), sequences // _FEWEST))
    batches, owners, taken, unfinished = [], list[int](), set[int](), set[int]()
    for found in contents.index.locate(range(0, starts[window.stop], stride)):
        if found.block in window:
            batches.append(contents.block(found.block).flat(found.indices))
            owners += found.numbers
            taken.update(found.numbers)
        elif found.block >= window.stop:
            unfinished.update(taken.intersection(found.numbers))
    numbers, batch = join(batches, to_numbers(owners))
    listed = list(batch.labelled())
    lengths = [len(items_in(elements)) for _, elements in listed]
    longest = _longest_allowed(lengths, 2 * share)
    for number, (label, elements), length in zip(numbers, listed, lengths, strict=True):
        yield Excerpt(
            number,
            label,
            list(_first_items(elements, longest)) if length > longest else elements,
            skipped=0 if number >= starts[window.start] else None,
            ends=length <= longest and number not in unfinished,
        )


def take_sample(contents: Contents) -> Sample:
    weights = [_weight(head.summary) for head in contents.heads]
    windows = _windows(weights) if sum(weights) > BUDGET else [range(len(weights))]
    excerpts = [found for window in windows for found in _excerpts(contents, window, BUDGET // len(windows))]
    complete = len(excerpts) == contents.index.count and all(excerpt.whole for excerpt in excerpts)
    return Sample(excerpts, [block for window in windows for block in window if weights[block]], complete)
