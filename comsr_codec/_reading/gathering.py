"""Bringing together the fragments that blocks give, into whole sequences in order.

It is a merge of sorted lists, a block's fragments being one. They wait in slices, and past a limit in a
temporary file. A sequence is whole once no slice that still waits, and no later block, can add to it.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from heapq import heappop, heappush
from itertools import count
from typing import Generic, NamedTuple, Protocol, Self, TypeVar

from .._arrays import LARGEST_NUMBER, picklable, to_numbers
from .._files.spool import Spool
from .._limits import MIB
from .batches import Batch, join

MOST_WAITING = 10 * MIB
"""The size that may wait in memory."""
GROUP_SIZE, LEAST_SLICE = 1 << 19, 1024


class Sliceable(Protocol):
    def __getitem__(self, some: slice, /) -> Self: ...


F = TypeVar("F", bound=Sliceable)


class Part(NamedTuple, Generic[F]):
    """Fragments from one block, and the numbers of their sequences, which never fall."""

    block: int
    numbers: Sequence[int]
    fragments: F
    size: int
    """The memory that they take, in symbols."""
    settled: int
    """No later part has a number below this."""

    def take(self, start: int, stop: int) -> "Part[F]":
        numbers = self.numbers[start:stop]
        if len(numbers) == len(self.numbers):
            return self
        size = self.size * len(numbers) // len(self.numbers)
        return Part(self.block, numbers, self.fragments[start:stop], size, self.settled)

    def __reduce__(self) -> tuple[type["Part[F]"], tuple[object, ...]]:
        return Part, (self.block, picklable(self.numbers), *self[2:])


def part_of(block: int, numbers: Sequence[int], batch: Batch, settled: int = LARGEST_NUMBER) -> Part[Batch]:
    return Part(block, numbers, batch, len(batch.symbols) // 4 + len(batch), settled)


class _Merge(Generic[F]):
    def __init__(self, spool: Spool) -> None:
        self._spool = spool
        self._waiting: list[tuple[int, int, Callable[[], Part[F]]]] = []
        self._order = count()
        self._size = self._whole = 0
        self._open: list[Part[F]] = []
        """Slices that have been taken up, less what has been given out."""

    @property
    def is_empty(self) -> bool:
        return not self._waiting and not self._open

    def add(self, part: Part[F]) -> None:
        """A slice of every block may be open at once, so later blocks have thinner ones."""
        step = max(
            1, len(part.numbers) * max(LEAST_SLICE, GROUP_SIZE // (part.block + 1)) // max(1, part.size)
        )
        for start in range(0, len(part.numbers), step):
            own = part.take(start, start + step)
            self._size += own.size
            kept = self._spool.put(own, keep=self._size <= MOST_WAITING)
            heappush(self._waiting, (own.numbers[0], next(self._order), kept))

    def groups(self, settled: int) -> Iterator[list[Part[F]]]:
        waiting = self._waiting
        while self._whole < settled or (waiting and waiting[0][0] < settled):
            size = 0
            while waiting and waiting[0][0] < settled and size < GROUP_SIZE:
                self._open.append(heappop(waiting)[-1]())
                size += self._open[-1].size
            self._size -= size
            self._whole = min(settled, waiting[0][0]) if waiting else settled
            ends = [(part, bisect_left(part.numbers, self._whole)) for part in self._open]
            self._open = [part.take(end, len(part.numbers)) for part, end in ends if end < len(part.numbers)]
            if group := [part.take(0, end) for part, end in ends if end]:
                yield sorted(group, key=lambda part: part.block)


def gather(parts: Iterable[Part[F]]) -> Iterator[list[Part[F]]]:
    """Yield groups of parts that hold whole sequences between them. A group is in the order of its blocks."""
    with closing(Spool()) as spool:
        merge = _Merge[F](spool)
        for part in parts:
            if merge.is_empty and part.numbers[-1] < part.settled:
                yield [part]
            else:
                merge.add(part)
                yield from merge.groups(part.settled)
        yield from merge.groups(LARGEST_NUMBER)


def joined(parts: Sequence[Part[Batch]]) -> tuple[Sequence[int], Batch]:
    """Return the parts' sequences, and the number of each."""
    return join([part.fragments for part in parts], b"".join(to_numbers(part.numbers) for part in parts))
