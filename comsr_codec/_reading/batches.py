"""Runs: many whole sequences in a few arrays, so that no step of Python is spent on any one of them."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, TypeAlias

from .. import _kernels
from .._arrays import END, Numbers, Symbols, numbers_view, symbol_of, symbols_view, to_numbers, to_symbols
from .._items.json_items import JsonItems
from .._items.spelling import Element, Item
from .._tasks import once

Labelled: TypeAlias = tuple[Item | None, list[Element]]


class Run:
    """The symbols may be bracketed, as _native/reading/batches.h has it.

    The alphabet may list an item more than once, and items that the run does not have.
    """

    def __init__(self, symbols: Symbols, alphabet: JsonItems, labels: JsonItems) -> None:
        self.symbols, self.alphabet, self.labels = symbols, alphabet, labels

    def sequences(self) -> list[list[Element]]:
        return _kernels.make_lists(self.symbols, self.alphabet.values)

    def labelled(self) -> Iterable[Labelled]:
        return zip(self.labels.values, self.sequences(), strict=True)

    @once
    def _starts(self) -> Symbols:
        return _kernels.sequence_starts(self.symbols, _kernels.BRACKETED)  # no bound on the items

    def _symbols_at(self, indices: Sequence[int]) -> Symbols:
        if isinstance(indices, range) and indices.step == 1:
            starts = symbols_view(self._starts)
            return self.symbols[4 * starts[indices.start] : 4 * starts[indices.stop]]
        return _kernels.sequences_take(self.symbols, self._starts, to_numbers(indices))

    def take(self, indices: Sequence[int]) -> "Run":
        return Run(self._symbols_at(indices), self.alphabet, self.labels.take(to_numbers(indices)))

    def split(self, size: int) -> Iterator[range]:
        """Yield the indices of runs of about `size` items."""
        starts, first = symbols_view(self._starts), 0
        while first < len(self.labels):
            end = min(bisect_left(starts, starts[first] + size), len(self.labels))
            yield range(first, end)
            first = end


class Listed(Run):
    """A run of sequences that are Python values already. Its symbols are made only if they are needed."""

    def __init__(self, listed: Iterable[Labelled]) -> None:
        self._listed = list(listed)
        self.labels = JsonItems.of(label for label, _ in self._listed)

    def sequences(self) -> list[list[Element]]:
        return [sequence for _, sequence in self._listed]

    def labelled(self) -> Iterable[Labelled]:
        return self._listed

    def __getattr__(self, name: str) -> Any:
        return getattr(self._coded, name)

    @once
    def _coded(self) -> Run:
        ids: dict[Item, int] = {}
        symbols = []
        for _, sequence in self._listed:
            for element in sequence:
                if not isinstance(element, list):
                    symbols.append(symbol_of(ids.setdefault(element, len(ids))))
                    continue
                own = [symbol_of(ids.setdefault(item, len(ids)), at > 0) for at, item in enumerate(element)]
                symbols += [_kernels.BRACKETED | sum(own[:1]), *own[1:]]
            symbols.append(END)
        return Run(to_symbols(symbols), JsonItems.of(ids), self.labels)


def join(parts: Sequence[Run], owners: Numbers) -> tuple[Sequence[int], Run]:
    """Make one sequence of all those in the parts that have one owner, under the label of the first.

    Return the owners, in rising order, and their sequences.
    """
    symbols, firsts = _kernels.sequences_join(
        b"".join(part.symbols for part in parts),
        to_numbers(len(part.labels) for part in parts),
        to_numbers(len(part.alphabet) for part in parts),
        owners,
    )
    labels = JsonItems.chain(part.labels for part in parts).take(firsts)
    run = Run(symbols, JsonItems.chain(part.alphabet for part in parts), labels)
    return numbers_view(_kernels.numbers_take(owners, firsts)), run
