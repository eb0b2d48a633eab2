"""Batches: many sequences in a few arrays, so that no step of Python is spent on any one of them."""

from collections.abc import Iterable, Sequence
from typing import Any, Self, TypeAlias

from .. import _kernels
from .._arrays import END, Numbers, Symbols, numbers_view, symbol_of, symbols_view, to_numbers, to_symbols
from .._items.json_items import JsonItems
from .._items.spelling import Element, Item
from .._tasks import once

Labelled: TypeAlias = tuple[Item | None, list[Element]]


class Batch:
    """The symbols may be bracketed, as _native/support/arrays.h has it.

    The alphabet may list an item more than once, and items that the batch does not have.
    """

    def __init__(self, symbols: Symbols, alphabet: JsonItems, labels: JsonItems) -> None:
        self.symbols, self.alphabet, self.labels = symbols, alphabet, labels

    @classmethod
    def of(cls, listed: Sequence[Labelled]) -> Self:
        ids: dict[Item, int] = {}
        symbols = []
        for _, sequence in listed:
            for element in sequence:
                if not isinstance(element, list):
                    symbols.append(symbol_of(ids.setdefault(element, len(ids))))
                    continue
                own = [symbol_of(ids.setdefault(item, len(ids)), at > 0) for at, item in enumerate(element)]
                symbols += [_kernels.BRACKETED | sum(own[:1]), *own[1:]]
            symbols.append(END)
        return cls(to_symbols(symbols), JsonItems.of(ids), JsonItems.of(label for label, _ in listed))

    def __len__(self) -> int:
        return len(self.labels)

    def sequences(self) -> list[list[Element]]:
        return _kernels.make_lists(self.symbols, self.alphabet.values)

    def labelled(self) -> Iterable[Labelled]:
        return zip(self.labels.values, self.sequences(), strict=True)

    @once
    def _starts(self) -> Symbols:
        return _kernels.sequence_starts(self.symbols, _kernels.BRACKETED)  # no bound on the items

    def take(self, indices: Sequence[int]) -> "Batch":
        if indices == range(len(self)):
            return self
        numbers = to_numbers(indices)
        if isinstance(indices, range) and indices.step == 1:
            starts = symbols_view(self._starts)
            symbols = self.symbols[4 * starts[indices.start] : 4 * starts[indices.stop]]
        else:
            symbols = _kernels.sequences_take(self.symbols, self._starts, numbers)
        return Batch(symbols, self.alphabet, self.labels.take(numbers))

    def __getitem__(self, some: slice) -> "Batch":
        return self.take(range(len(self))[some])

    def __reduce__(self) -> tuple[Any, ...]:
        """A small batch is set aside without the rest of its block's alphabet."""
        _, own = join([self], to_numbers(range(len(self))))
        return Batch, (own.symbols, own.alphabet, own.labels)


def join(batches: Sequence[Batch], numbers: Numbers) -> tuple[Sequence[int], Batch]:
    """Make one sequence of all the fragments that have one number. Its label is the first that they have.

    Return the numbers, rising, and their sequences. Equal sequences give the same arrays.
    """
    distinct, symbols, alphabet, labels = _kernels.fragments_join(
        b"".join(batch.symbols for batch in batches),
        tuple(batch.alphabet.strings for batch in batches),
        tuple(batch.labels.strings for batch in batches),
        numbers,
    )
    return numbers_view(distinct), Batch(symbols, JsonItems(alphabet), JsonItems(labels))
