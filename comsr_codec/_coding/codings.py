"""The table of codings: the ways in which a block's items are stored."""

from collections.abc import Callable
from enum import IntEnum
from typing import NamedTuple, Self

from .._arrays import Database, Symbols
from .._comsr.rules import IdRule
from .._lazy import load
from .streams import Draft, Section


class Counts(NamedTuple):
    """What a decoder knows of a block before it reads the items."""

    sequences: int
    items: int
    alphabet_size: int
    rules: Callable[[], list[IdRule]]
    """Decodes the block's rule table."""


class ItemCoder(NamedTuple):
    write: Callable[[Database, list[IdRule]], tuple[Draft, list[IdRule]] | None]
    """Given the larger rules that were chosen, returns the items section and the block's rule table.

    None means that the block is beyond this coding's limits.
    """
    read: Callable[[Section, Counts], Symbols]
    may_beat: Callable[[Database, int], bool] = lambda _database, _size: True
    """Whether it is worth trying on items that another coding has brought down to that size."""


class Coding(IntEnum):
    """An id, which is format, the level that `comsr info` shows for it, and its ItemCoder in _coding.

    4 is reserved for ever, to be unknown.
    """

    RECORDS = 0, "records", "records.RECORDS"
    RANKED = 1, "fast", "items.RANKED"
    MODELLED = 2, "default", "items.MODELLED"
    MODELLED_BEST = 3, "best", "items.MODELLED_BEST"
    RULES = 5, "fast", "rule_coding.RULES"
    # These store a whole table, and have no items section: see by_columns.py.
    COLUMNS_FAST = 7, "fast", ""
    COLUMNS = 8, "default", ""
    COLUMNS_BEST = 9, "best", ""

    title: str
    _coder: str

    def __new__(cls, number: int, title: str, coder: str) -> Self:
        coding = int.__new__(cls, number)
        coding._value_, coding.title, coding._coder = number, title, coder
        return coding

    @property
    def by_columns(self) -> bool:
        return not self._coder

    @property
    def coder(self) -> ItemCoder:
        coder: ItemCoder = load("_coding", self._coder)
        return coder


CODINGS = {int(coding): coding for coding in Coding}
