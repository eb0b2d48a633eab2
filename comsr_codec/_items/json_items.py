"""A block's items or labels in one spelling, whatever the layout: JSON, as for Python values.

Equal values are spelled alike, so they can be compared, printed and turned into Python values in bulk.
"""

from collections.abc import Callable, Iterable
from functools import cache
from typing import Any, Self

from .. import _kernels
from .._arrays import (
    LARGEST_NUMBER,
    NO_NUMBERS,
    Numbers,
    Strings,
    count_strings,
    numbers_view,
    repeat_number,
    strings_list,
    to_strings,
)
from .._errors import DamagedError
from .._tasks import once
from .spelling import Item, from_json
from .values import spell

Read = Callable[[bytes, str], Item | None]

_WORD = bytes(sorted(set(range(0x20, 0x7F)) - set(b'"\\&'))) + b" "
"""Every character that strings_respell takes for plain."""


@cache
def _habits(read: Read, encoding: str) -> tuple[bool, bool] | None:
    """Try whether `read` wants words in quotes, and gives integers. None if it changes plain words."""
    for quote in (b'"', b""):
        try:
            if read(quote + _WORD + quote, encoding) == _WORD.decode():
                return bool(quote), read(b"1", encoding) == 1
        except DamagedError:
            break
    return None


class JsonItems:
    """A sequence without a label has `null`, and so None."""

    def __init__(self, strings: Strings) -> None:
        self.strings = strings

    @classmethod
    def of(cls, values: Iterable[Item | None]) -> Self:
        return cls(to_strings(map(spell, values)))

    @classmethod
    def read(cls, spellings: Strings, read: Read, encoding: str, places: Numbers = NO_NUMBERS) -> Self:
        """Only the spellings that are not plain take a call of `read`."""
        if not (habits := _habits(read, encoding)):
            values = (read(spelling, encoding) for spelling in strings_list(spellings))
            return cls.of((next(values) if p else None for p in numbers_view(places)) if places else values)
        strings, others = _kernels.strings_respell(spellings, places, *habits)
        if others:
            listed = strings_list(_kernels.strings_take(strings, others, LARGEST_NUMBER))
            mended = cls.of(read(spelling, encoding) for spelling in listed)
            strings = _kernels.strings_replace(strings, others, mended.strings)
        return cls(strings)

    @classmethod
    def chain(cls, parts: Iterable["JsonItems"]) -> Self:
        return cls(_kernels.strings_chain(tuple(part.strings for part in parts)))

    def __len__(self) -> int:
        return count_strings(self.strings)

    @once
    def values(self) -> tuple[Any, ...]:
        listed: Any = from_json(_kernels.strings_as_array(self.strings).decode("utf-8", "surrogatepass"))
        return tuple(listed)

    def take(self, indices: Numbers) -> "JsonItems":
        return JsonItems(_kernels.strings_take(self.strings, indices, LARGEST_NUMBER))

    def find(self, wanted: "JsonItems") -> Numbers:
        """Return the indices of those that are wanted."""
        return _kernels.strings_find(self.strings, wanted.strings)


NO_LABEL = JsonItems.of([None])


def no_labels(count: int) -> JsonItems:
    return NO_LABEL.take(repeat_number(0, count))
