"""Blocks in order, wherever they come from."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain, count, takewhile
from typing import TYPE_CHECKING, NoReturn, TypeVar

from .._items.json_items import JsonItems
from .._layout.parts import Part
from .._limits import MIB
from .._tasks import in_order, once
from .block_sequences import BlockSequences
from .index import MOST_FRAGMENTS, Index, Outline

if TYPE_CHECKING:
    from .._layout.log.templates.folds import Folds

T = TypeVar("T")

MOST_ITEMS, MOST_TEXT = 8 * MIB, 512 * MIB
"""Blocks with cases are kept if they have no more between them, so that nothing is decoded twice."""


def _raise(error: Exception) -> NoReturn:
    raise error


class Blocks(ABC):
    def __init__(self, threads: int = 1) -> None:
        self.threads = threads
        self.index = Index(self.outline, self._labels, lambda number: self.part(number, Part.USES))
        self._kept: dict[int, BlockSequences] = {}
        self._latest: dict[int, BlockSequences] = {}

    @abstractmethod
    def outline(self, number: int) -> Outline | None:
        """Read on as far as the block. Return None if there is no such."""

    @abstractmethod
    def _load(self, number: int) -> BlockSequences: ...

    def part(self, number: int, part: Part) -> bytes | None:
        """Return None if the block has no such. An archive gives it without reading the block's body."""
        return self._load(number).decoder.parts.get(part)

    def outlines(self) -> Iterator[Outline]:
        return filter(None, takewhile(bool, map(self.outline, count())))

    @once
    def folds(self) -> "Folds | None":
        """Those of all of a log's blocks. A template that one of them fits counts as that one."""
        logs = {number: own.source.encoding for number, own in enumerate(self.outlines()) if own.is_log}
        parts = {number: part for number in logs if len(logs) > 1 and (part := self.part(number, Part.FOLDS))}
        if not parts:
            return None
        from .._layout.log.templates.folds import Folds, read_folds

        listed = (read_folds(part, self._load(n).decoder.alphabet, logs[n]) for n, part in parts.items())
        return Folds(chain.from_iterable(listed))

    def block(self, number: int) -> BlockSequences:
        if not (block := self._kept.get(number) or self._latest.get(number)):
            self._latest = {number: (block := self._load(number))}
            block.folds = self.folds if block.outline.is_log else None
        return block

    def work_through(self, works: Iterable[tuple[int, Callable[[BlockSequences], T]]]) -> Iterator[T]:
        """Do each work on its block, on threads. A fault shows only after the results before it."""

        def started() -> Iterator[Callable[[], T]]:
            try:
                for number, work in works:
                    yield partial(work, self.block(number))
            except Exception as error:
                yield partial(_raise, error)

        return in_order(started(), self.threads)

    def _labels(self, numbers: list[int]) -> Iterator[JsonItems]:
        outlines = list(filter(None, map(self.outline, numbers)))
        if (
            sum(outline.sequences for outline in outlines) <= MOST_FRAGMENTS
            and sum(outline.items for outline in outlines) <= MOST_ITEMS
            and sum(outline.source.text_size for outline in outlines) <= MOST_TEXT
        ):
            self._kept = {number: self.block(number) for number in numbers}
        return self.work_through((number, lambda block: block.json_labels) for number in numbers)

    def close(self) -> None:
        self._kept, self._latest = {}, {}
        self.index.close()
