"""Dictionary, and the scores that it gives."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from .. import _kernels
from .._arrays import END, item_of, numbers_view
from .._errors import LimitError, OptionError, ThresholdError
from .._items.spelling import Element, Item
from .._numbers import whole_number
from .alphabet import Alphabet
from .file import checksum, read_parts

MAX_ITEMS = _kernels.MOST_POSITIONS
"""In a message. A few bytes can stand for very many, so a decoder needs a limit."""


@dataclass(frozen=True, slots=True)
class Score:
    """How well a dictionary's rules foresee a sequence."""

    bits: float
    """What all its steps take to code. Each item is a step, and so is the end."""
    surprise: float
    """The bits of the most surprising step."""
    position: int
    """That step's, counting items from 1. The end is one past the last item."""
    expected: Item | None
    """The item that the rules thought likeliest there, or None for the end."""


class Step(NamedTuple):
    at: int
    """Among the items, from 0."""
    bits: float
    expected: Item | None
    chance: float
    """That of the expected item."""


def _as_bytes(data: bytes | bytearray | memoryview, what: str) -> bytes:
    if not isinstance(data, bytes | bytearray | memoryview):
        raise TypeError(f"{what} is bytes, not {type(data).__name__}")
    return bytes(data)


def _cap(max_items: int) -> int:
    if (most := whole_number(max_items, "max_items")) < 0:
        raise OptionError(f"max_items cannot be negative, as {most} is")
    return min(most, MAX_ITEMS)


class Dictionary:
    """Trained rules that code one sequence at a time. Make one with train() or from_bytes().

    It never changes, so threads may share it.
    """

    __slots__ = ("__weakref__", "_alphabet", "_data", "_table")

    def __init__(self, data: bytes | bytearray | memoryview) -> None:
        self._data = _as_bytes(data, "a dictionary")
        parts = read_parts(self._data)
        self._table = _kernels.dictionary_load(
            len(parts.items) + 1, parts.positions, *parts.table, checksum(self._data)
        )
        self._alphabet = Alphabet(parts.items, parts.wraps)

    @classmethod
    def from_bytes(cls, data: bytes | bytearray | memoryview) -> "Dictionary":
        """Load what to_bytes() gave, or a file from `comsr train`."""
        return cls(data)

    def to_bytes(self) -> bytes:
        return self._data

    def encode(self, sequence: Any) -> bytes:
        """Return a message for one sequence of items and itemsets, known to the dictionary or not."""
        symbols, tail = _kernels.list_to_symbols(sequence, self._alphabet.bare_numbers), b""
        if symbols is None:
            symbolised = self._alphabet.spell(sequence)
            symbols, tail = symbolised.symbols, symbolised.tail
        if len(symbols) > 4 * MAX_ITEMS:
            raise ValueError(f"a message holds at most {MAX_ITEMS} items")
        return _kernels.message_encode(self._table, symbols, tail)

    def decode(
        self, message: bytes | bytearray | memoryview, *, max_items: int | None = None
    ) -> list[Element]:
        """Return a message's sequence, or raise LimitError if it has more than `max_items` items.

        A message that was altered, or made with another dictionary, raises DamagedError.
        """
        most = MAX_ITEMS if max_items is None else _cap(max_items)
        data = message if type(message) is bytes else _as_bytes(message, "a message")
        try:
            symbols, tail = _kernels.message_decode(self._table, data, most)
        except ThresholdError:
            raise LimitError(f"the message holds more than {most} items") from None
        sequence = None if tail else _kernels.symbols_to_list(symbols, self._alphabet.bare_items)
        return self._alphabet.read(symbols, tail) if sequence is None else sequence

    def score(self, sequence: Any) -> Score:
        """Say how unusual the order of a sequence's items is."""
        symbols = self._alphabet.spell(sequence).symbols
        length, surprise, position, expected = _kernels.message_score(self._table, symbols)
        return Score(length / _kernels.BIT, surprise / _kernels.BIT, position + 1, self._item(expected))

    def _item(self, symbol: int) -> Item | None:
        items = self._alphabet.items
        return None if symbol == END or item_of(symbol) == len(items) else items[item_of(symbol)]

    def _odd_steps(self, sequence: Any, least: int) -> Iterator[Step]:
        """Yield those that take at least so many bits."""
        symbols, bit = self._alphabet.spell(sequence).symbols, _kernels.BIT
        found = iter(numbers_view(_kernels.message_odd_steps(self._table, symbols, least * bit)))
        for at, length, expected, its_length in zip(found, found, found, found, strict=True):
            yield Step(at, length / bit, self._item(expected), 2 ** -(its_length / bit))

    def __reduce__(self) -> tuple[Callable[[bytes], "Dictionary"], tuple[bytes]]:
        return type(self), (self._data,)

    def __eq__(self, other: object) -> bool:
        return self._data == other._data if isinstance(other, Dictionary) else NotImplemented

    def __hash__(self) -> int:
        return checksum(self._data)

    def __repr__(self) -> str:
        items, size = len(self._alphabet.items), len(self._data)
        return f"<Dictionary {checksum(self._data):08x}: {items} items, {size} bytes>"


Dictionary.__module__ = Score.__module__ = "comsr_codec"  # so that a pickle names nothing private
