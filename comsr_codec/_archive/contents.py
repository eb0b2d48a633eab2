"""An open archive's blocks, and the sequences, covers and rules found in them."""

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
from .directory import CaseDirectory, LineDirectory, continues
from .pieces import CoverPiece, Pieces, SequencePiece, join_cover, join_sequence
from .results import Cover, Rule

Labelled = tuple[Item | None, list[Element]]


class Contents:
    def __init__(self, file: IO[bytes], max_size: int | None = None) -> None:
        self.stream = Stream(file, rewindable=True)
        self.walk = Walk(self.stream, max_size)
        self._unread = self.walk.complete()
        self._heads: list[Head] = []
        self._fault: Exception | None = None
        self.block = lru_cache(maxsize=1)(self._block)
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

    def _block(self, number: int) -> Pieces:
        return Pieces(read_body(self.stream, self._heads[number]))

    @once
    def directory(self) -> LineDirectory | CaseDirectory:
        summaries = [head.summary for head in self.heads]
        tables = [
            number for number, summary in enumerate(summaries) if summary.source.layout.traits.merges_cases
        ]
        # Even within a block, one label can have two spellings: 7 and "7" in JSON.
        if len(tables) > 1 or any(len(set(self.block(n).labels)) < summaries[n].sequences for n in tables):
            return CaseDirectory(summaries, lambda number: self.block(number).labels)
        return LineDirectory(summaries)

    def sequence_pieces(self, block: int, indices: Sequence[int]) -> Iterator[SequencePiece]:
        return self.block(block).sequences(indices)

    def _cover_pieces(self, block: int, indices: Sequence[int]) -> Iterator[CoverPiece]:
        return self.block(block).covers(indices)

    def sequences(self, numbers: range) -> Iterator[Labelled]:
        return map(join_sequence, self.directory.gather(numbers, self.sequence_pieces))

    def covers(self, numbers: range) -> Iterator[tuple[Item | None, Cover]]:
        return map(join_cover, self.directory.gather(numbers, self._cover_pieces))

    def all_sequences(self) -> Iterator[Labelled]:
        """Yield sequences as their blocks arrive, up to the first event table, which needs them all."""
        waiting: list[SequencePiece] = []
        done = 0
        previous = None
        for block, head in enumerate(self.each_head()):
            summary = head.summary
            if summary.source.layout.traits.merges_cases:
                yield from self.sequences(range(done, self.directory.count))
                return
            for index, piece in enumerate(
                self.sequence_pieces(block, range(summary.sequences)) if summary.sequences else ()
            ):
                if waiting and (index or not continues(previous, summary)):
                    yield join_sequence(waiting)
                    waiting, done = [], done + 1
                waiting.append(piece)
            previous = summary
        if waiting:
            yield join_sequence(waiting)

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
        self.block.cache_clear()
        self.stream.close()
        if "directory" in vars(self):
            self.directory.close()
