"""The three kinds of array that the kernels exchange, each held in one bytes object."""

import sys
from array import array
from collections.abc import Iterable, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple, TypeAlias

from . import _kernels

Numbers: TypeAlias = bytes
"""Unsigned 64-bit integers."""

Strings: TypeAlias = bytes
"""A 32-bit count, that many 32-bit ends, then the strings' bytes."""

Symbols: TypeAlias = bytes
"""32-bit symbols: END closes a sequence, and 2 * (item + 1) + joined is an item."""

END = _kernels.END
NO_NUMBERS: Numbers = b""
NO_STRINGS: Strings = bytes(4)
LARGEST_NUMBER = 2**64 - 1


class Database(NamedTuple):
    """Sequences of item ids. Ids are in the items' order, and every one occurs."""

    symbols: Symbols
    sequences: int
    alphabet_size: int

    @property
    def items(self) -> int:
        """The number of items in all the sequences."""
        return len(self.symbols) // 4 - self.sequences


def symbol_of(item: int, joined: bool = False) -> int:
    return 2 * item + 2 + joined


def item_of(symbol: int) -> int:
    return (symbol >> 1) - 1


def symbols_view(symbols: Symbols) -> memoryview:
    return memoryview(symbols).cast("I")


def to_symbols(symbols: Iterable[int]) -> Symbols:
    return array("I", symbols).tobytes()


def to_numbers(values: Iterable[int]) -> Numbers:
    if isinstance(values, memoryview) and values.format == "Q":
        return values.tobytes()
    if isinstance(values, range) and values.step > 0 and len(values) > 1:
        return _kernels.numbers_range(values.start, len(values), values.step)
    return array("Q", values).tobytes()


def numbers_view(numbers: Numbers) -> memoryview:
    return memoryview(numbers).cast("Q")


def picklable(numbers: Sequence[int]) -> Sequence[int]:
    return array("Q", numbers.tobytes()) if isinstance(numbers, memoryview) else numbers


def count_numbers(numbers: Numbers) -> int:
    return len(numbers) // 8


def repeat_number(value: int, count: int) -> Numbers:
    return value.to_bytes(8, sys.byteorder) * count


def to_strings(strings: Iterable[bytes]) -> Strings:
    listed = list(strings)
    return array("I", [len(listed), *accumulate(map(len, listed))]).tobytes() + b"".join(listed)


def count_strings(strings: Strings) -> int:
    return int.from_bytes(strings[:4], sys.byteorder)


def strings_data(strings: Strings) -> memoryview:
    """Return the strings' bytes, run together."""
    return memoryview(strings)[4 + 4 * count_strings(strings) :]


def strings_list(strings: Strings) -> list[bytes]:
    data = bytes(strings_data(strings))
    ends = memoryview(strings)[4 : len(strings) - len(data)].cast("I")
    return [data[start:end] for start, end in pairwise([0, *ends])]
