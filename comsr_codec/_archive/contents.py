"""An open archive's blocks, and the sequences, covers and rules found in them."""

import os
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import IO

from .._container.frames import Head, read_body
from .._container.segments import Walk
from .._container.stream import Stream
from .._layout.spelling import Element, Item
from .._layout.values import item_order
from .._tasks import once
from .directory import CaseDirectory, LineDirectory, Outline, continues
from .pieces import CoverPiece, Pieces, SequencePiece, SequencePieces, join_cover, join_sequence
from .results import Cover, Rule

Labelled = tuple[Item | None, list[Element]]


class Blocks(ABC):
    """Blocks in order, wherever they come from, and the sequences that they make."""

    def __init__(self) -> None:
        self._directories: dict[int, LineDirectory | CaseDirectory] = {}
        """By process. A forked child must not touch its parent's database, even to close it."""

    @abstractmethod
    def each_outline(self) -> Iterator[Outline]: ...

    @abstractmethod
    def block(self, number: int) -> SequencePieces: ...

    @property
    def directory(self) -> LineDirectory | CaseDirectory:
        if (process := os.getpid()) not in self._directories:
            self._directories[process] = self._new_directory()
        return self._directories[process]

    def _new_directory(self) -> LineDirectory | CaseDirectory:
        outlines = list(self.each_outline())
        tables = [n for n, outline in enumerate(outlines) if outline.source.layout.traits.merges_cases]
        # Even within a block, one label can have two spellings: 7 and "7" in JSON.
        if len(tables) > 1 or any(len(set(self.block(n).labels)) < outlines[n].sequences for n in tables):
            return CaseDirectory(outlines, lambda number: self.block(number).labels)
        return LineDirectory(outlines)

    def _sequence_pieces(self, block: int, indices: Sequence[int]) -> Iterator[SequencePiece]:
        return self.block(block).sequences(indices)

    def sequences(self, numbers: range) -> Iterator[Labelled]:
        return map(join_sequence, self.directory.gather(numbers, self._sequence_pieces))

    def all_sequences(self) -> Iterator[Labelled]:
        """Yield sequences as their blocks arrive, up to the first event table, which needs them all."""
        waiting: list[SequencePiece] = []
        begun = 0
        previous = None
        has_table = False
        for block, outline in enumerate(self.each_outline()):
            if has_table := outline.source.layout.traits.merges_cases:
                break
            for index, piece in enumerate(
                self._sequence_pieces(block, range(outline.sequences)) if outline.sequences else ()
            ):
                if waiting and (index or not continues(previous, outline)):
                    yield join_sequence(waiting)
                    waiting = []
                begun += not waiting
                waiting.append(piece)
            previous = outline
        if waiting:
            yield join_sequence(waiting)
        if has_table:
            yield from self.sequences(range(begun, self.directory.count))

    def close(self) -> None:
        if directory := self._directories.get(os.getpid()):
            directory.close()


class Contents(Blocks):
    """`taken` is what the caller has already read of the file."""

    def __init__(self, file: IO[bytes], max_size: int | None = None, *, taken: bytes = b"") -> None:
        super().__init__()
        self.stream = Stream(file, rewindable=True, taken=taken)
        self.walk = Walk(self.stream, max_size)
        self._unread = self.walk.complete()
        self._heads: list[Head] = []
        self._fault: Exception | None = None
        self._cached = lru_cache(maxsize=1)(self._read_block)
        if self.stream.seekable:  # a file's faults show at once; a pipe is read as it is needed
            _ = self.heads

    def each_head(self) -> Iterator[Head]:
        number = 0
        while number < len(self._heads) or self._read_head():
            yield self._heads[number]
            number += 1

    def _read_head(self) -> bool:
        if self._fault:
            raise self._fault
        try:
            self._heads.append(next(self._unread))
        except StopIteration:
            return False
        except Exception as error:  # the walk is over, and must not seem to have ended well
            self._fault = error
            raise
        return True

    @once
    def heads(self) -> list[Head]:
        return list(self.each_head())

    def each_outline(self) -> Iterator[Outline]:
        return (Outline(head.summary.source, head.summary.sequences) for head in self.each_head())

    def _read_block(self, number: int) -> Pieces:
        return Pieces(read_body(self.stream, self._heads[number]))

    def block(self, number: int) -> Pieces:
        return self._cached(number)

    def _cover_pieces(self, block: int, indices: Sequence[int]) -> Iterator[CoverPiece]:
        return self.block(block).covers(indices)

    def covers(self, numbers: range) -> Iterator[tuple[Item | None, Cover]]:
        return map(join_cover, self.directory.gather(numbers, self._cover_pieces))

    def find(self, labels: Sequence[Item]) -> list[int]:
        """Return the numbers of the sequences with any of the labels. No items are decoded."""
        numbers = set()
        for block in range(len(self.heads)):
            found = [index for index, label in enumerate(self.block(block).labels) if label in labels]
            numbers |= {self.directory.number(block, index) for index in found}
        return sorted(numbers)

    def rules(self) -> list[Rule]:
        """Merge the blocks' tables. A rule's counts are summed over the blocks that list it."""
        supports, antecedent_supports, usage = (Counter[tuple[tuple[Item, ...], ...]]() for _ in range(3))
        for number, head in enumerate(self.each_head()):
            for rule in self.block(number).decoder.rules if head.summary.rules else ():
                sides = tuple(tuple(self.block(number).items[item] for item in side) for side in rule.sides)
                supports[sides] += rule.support
                antecedent_supports[sides] += rule.antecedent_support
                usage[sides] += rule.usage
        order = sorted(
            supports,
            key=lambda s: (-len(s[0] + s[1]), -supports[s], [list(map(item_order, side)) for side in s]),
        )
        return [Rule(s[0], s[1], supports[s], supports[s] / antecedent_supports[s], usage[s]) for s in order]

    def close(self) -> None:
        super().close()
        self._cached.cache_clear()
        self.stream.close()
