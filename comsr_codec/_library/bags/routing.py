"""Dividing an archive's sequences among partitions, and bringing each partition its fragments.

A partition is a range of sequences. Dask gives a task the whole result of every task that it depends on,
so where all blocks have fragments for all partitions, direct edges would send the archive once for each.
Instead the partitions are halved again and again. A result that lies mostly outside a half is narrowed to
that half, and joined with its neighbours. So the tasks and the data sent grow at most as n log n with
the blocks, and as n if their cases are short.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple, TypeAlias

from ... import _kernels
from ..._arrays import numbers_view, to_numbers
from ..._reading.batches import Batch
from ..._reading.gathering import Part, joined, part_of

Key: TypeAlias = tuple[str, int]
Graph: TypeAlias = dict[Key, tuple[Any, ...]]

_NARROW_FROM = 4
"""A result is narrowed once it has this many times the fragments that are wanted of it."""
_MOST_JOINED = 16
"""Results that one task narrows, and so holds at once."""
_SAMPLES = 64
"""Fragments that stand for a block of the mean weight."""
_STAGGER = 0.618
"""Shifts the samples from block to block, as all blocks may have the same cases."""


class Source(NamedTuple):
    """A task that gives a list of parts."""

    key: Key
    numbers: Sequence[int]
    """Of the fragments that went into them. They never fall."""


def even_bounds(sources: list[Source], weights: list[int], partitions: int, count: int) -> list[int]:
    """Return where each partition starts, and then `count`. A source's fragments share its weight equally."""
    total, samples = sum(weights), list[tuple[int, float]]()
    for at, ((_, numbers), weight) in enumerate(zip(sources, weights, strict=True)):
        taken = min(len(numbers), 1 + _SAMPLES * len(sources) * weight // total)
        places = (int((n + at * _STAGGER % 1) * len(numbers) / taken) for n in range(taken))
        samples += ((numbers[min(place, len(numbers) - 1)], weight / taken) for place in places)
    bounds, held, left = [0], 0.0, float(total)
    for number, share in sorted(samples):
        wanting = partitions - len(bounds)
        if wanting and number > bounds[-1] and held + share / 2 > left / (wanting + 1):
            bounds.append(number)
            held, left = 0, left - held
        held += share
    return bounds + [count] * (partitions + 1 - len(bounds))


def _narrowed(start: int, stop: int, *results: list[Part[Batch]]) -> list[Part[Batch]]:
    """Join what the results have of these sequences. They come in the order of their blocks."""
    parts = []
    for part in (part for result in results for part in result):
        first, end = bisect_left(part.numbers, start), bisect_left(part.numbers, stop)
        if first < end:
            parts.append(part.take(first, end))
    return [part_of(parts[0].block, *joined(parts))] if parts else []


def _inside(source: Source, wanted: range) -> Sequence[int]:
    numbers = source.numbers
    return numbers[bisect_left(numbers, wanted.start) : bisect_left(numbers, wanted.stop)]


class Routes:
    def __init__(self, name: str) -> None:
        self._name = name
        self.graph: Graph = {}

    def add(self, kind: str, work: Callable[..., object], *inputs: Key) -> Key:
        key = f"{kind}-{self._name}", len(self.graph)
        self.graph[key] = work, *inputs
        return key

    def _join(self, sources: list[Source], wanted: range) -> Key:
        return self.add("join", partial(_narrowed, wanted.start, wanted.stop), *(own.key for own in sources))

    def _narrow(self, sources: list[Source], wanted: range) -> Iterator[Source]:
        """Only neighbours are joined, which keeps every case's fragments in order."""
        group, held = list[Source](), 0

        def closed() -> Iterator[Source]:
            nonlocal group, held
            if group:
                numbers = b"".join(to_numbers(_inside(own, wanted)) for own in group)
                numbers = _kernels.numbers_take(numbers, _kernels.numbers_order(numbers))
                yield Source(self._join(group, wanted), numbers_view(numbers))
            group, held = [], 0

        for source in sources:
            inside = len(_inside(source, wanted))
            if _NARROW_FROM * inside > len(source.numbers):
                yield from closed()
                yield source
                continue
            group.append(source)
            held += inside
            if held >= len(source.numbers) or len(group) == _MOST_JOINED:
                yield from closed()
        yield from closed()

    def divide(self, sources: list[Source], bounds: Sequence[int]) -> list[Key]:
        """Return a task for each range between the bounds, which gives its whole sequences."""
        if len(bounds) < 2:
            return []
        wanted = range(bounds[0], bounds[-1])
        sources = [source for source in sources if _inside(source, wanted)]
        if len(bounds) > 2 or len(sources) > _MOST_JOINED:
            sources = list(self._narrow(sources, wanted))
        if len(bounds) == 2:
            return [self._join(sources, wanted)]
        middle = len(bounds) // 2
        return self.divide(sources, bounds[: middle + 1]) + self.divide(sources, bounds[middle:])
