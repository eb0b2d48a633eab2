"""An open archive's blocks, and the sequences, covers and rules found in them."""

import os
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache, partial
from itertools import dropwhile, takewhile
from typing import IO, NoReturn, TypeVar

from .._arrays import numbers_view
from .._comsr.results import Cover, Rule
from .._container.frames import Head, read_body
from .._container.segments import Walk
from .._container.stream import Stream
from .._items.json_items import JsonItems
from .._items.spelling import Item
from .._items.values import ITEM_TYPES, item_order
from .._tasks import in_order, once
from .batches import Labelled, Run
from .block_sequences import CoverPiece, Pieces, SequencePiece, SequencePieces, join_cover, join_sequence
from .cases import Cases, fit_in_memory
from .index import CaseDirectory, LineDirectory, Outline
from .matching import RuleQuery
from .scanning import Scan

T = TypeVar("T")


def _is_table(outline: Outline) -> bool:
    return outline.source.layout.traits.merges_cases


def _with_labels(pieces: SequencePieces) -> SequencePieces:
    _ = pieces.json_labels
    return pieces


def _raise(error: Exception) -> NoReturn:
    raise error


class Blocks(ABC):
    """Blocks in order, wherever they come from, and the sequences that they make."""

    def __init__(self, threads: int = 1) -> None:
        self.threads = threads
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
        tables = [n for n, outline in enumerate(outlines) if _is_table(outline)]
        # Even within a block, one label can have two spellings: 7 and "7" in JSON.
        if len(tables) > 1 or any(len(set(self.block(n).labels)) < outlines[n].sequences for n in tables):
            return CaseDirectory(outlines, lambda number: self.block(number).labels)
        return LineDirectory(outlines)

    def _sequence_pieces(self, block: int, indices: Sequence[int]) -> Iterator[SequencePiece]:
        return self.block(block).sequences(indices)

    def sequences(self, numbers: range) -> Iterator[Labelled]:
        """Yield sequences one by one, which is quickest for a few, and takes little memory for any."""
        return map(join_sequence, self.directory.gather(numbers, self._sequence_pieces))

    def work_through(self, works: Iterable[tuple[int, Callable[[SequencePieces], T]]]) -> Iterator[T]:
        """Do each work on its block, on threads. A fault shows only after the results before it."""

        def started() -> Iterator[Callable[[], T]]:
            try:
                for number, work in works:
                    yield partial(work, self.block(number))
            except Exception as error:
                yield partial(_raise, error)

        return in_order(started(), self.threads)

    @once
    def cases(self) -> Cases | None:
        """The cases from the first event table on, if that leaves only tables and they fit in memory."""
        rest = dropwhile(lambda pair: not _is_table(pair[1]), enumerate(self.each_outline()))
        held = {number: outline for number, outline in rest if outline.sequences}
        if not held or not all(map(_is_table, held.values())) or not fit_in_memory(list(held.values())):
            return None
        labelled = self.work_through((number, _with_labels) for number in held)
        return Cases(dict(zip(held, labelled, strict=True)), self.threads)

    @once
    def _before_tables(self) -> LineDirectory:
        return LineDirectory(list(takewhile(lambda outline: not _is_table(outline), self.each_outline())))

    @property
    def count(self) -> int:
        if os.getpid() not in self._directories and self.cases:
            return self._before_tables.count + self.cases.count
        return self.directory.count

    def runs(self, numbers: Sequence[int] | None = None, rule: RuleQuery | None = None) -> Iterator[Run]:
        """Yield the sequences with these numbers, which must rise, in which the rule holds."""
        return (found.run for found in Scan(self, numbers, rule))

    def all_sequences(self) -> Iterator[Labelled]:
        return (labelled for run in self.runs() for labelled in run.labelled())

    def search(self, rule: RuleQuery) -> Iterator[int]:
        """Yield the numbers of the sequences in which the rule holds."""
        return (number for found in Scan(self, None, rule, numbers_only=True) for number in found.numbers)

    def find(self, labels: Sequence[Item]) -> list[int]:
        """Return the numbers of the sequences with any of the labels. No items are decoded."""

        def indices(pieces: SequencePieces) -> Sequence[int]:
            if all(type(label) in ITEM_TYPES for label in labels):
                return numbers_view(pieces.json_labels.find(JsonItems.of(labels)))
            return [index for index, label in enumerate(pieces.labels) if label in labels]

        numbers, cases = set[int](), self.cases
        if cases:
            numbers.update(self._before_tables.count + case for case in cases.owning(indices))
        directory = self._before_tables if cases else self.directory
        blocks = range(len(directory.starts))
        for block, found in zip(blocks, self.work_through((n, indices) for n in blocks), strict=True):
            numbers.update(directory.number(block, index) for index in found)
        return sorted(numbers)

    def close(self) -> None:
        self.cases = None
        if directory := self._directories.get(os.getpid()):
            directory.close()


class Contents(Blocks):
    """`taken` is what the caller has already read of the file."""

    def __init__(
        self, file: IO[bytes], max_size: int | None = None, *, taken: bytes = b"", threads: int = 0
    ) -> None:
        self.stream = Stream(file, rewindable=True, taken=taken)
        super().__init__(threads if self.stream.seekable else 1)  # so that no block waits for the next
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
        return (Outline(h.summary.source, h.summary.sequences, h.summary.items) for h in self.each_head())

    def _read_block(self, number: int) -> Pieces:
        return Pieces(read_body(self.stream, self._heads[number]))

    def block(self, number: int) -> Pieces:
        return self._cached(number)

    def _cover_pieces(self, block: int, indices: Sequence[int]) -> Iterator[CoverPiece]:
        return self.block(block).covers(indices)

    def covers(self, numbers: range) -> Iterator[tuple[Item | None, Cover]]:
        return map(join_cover, self.directory.gather(numbers, self._cover_pieces))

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
