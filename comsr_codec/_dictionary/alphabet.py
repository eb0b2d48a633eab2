"""Between a sequence and its symbols. What the symbols cannot say goes into a message's tail."""

from array import array
from collections.abc import Sequence
from typing import NamedTuple

from .. import _kernels
from .._arrays import Symbols, item_of, symbol_of, symbols_view
from .._coding.streams import Objects
from .._errors import require
from .._items.spelling import Element, Item
from .._items.values import check_sequence, flatten
from .literals import read_item, spell

OTHER_FORM, EMPTY = range(2)
"""Marks on an element: a lone item that is not in the dictionary's usual form, or an empty itemset."""


class Symbolised(NamedTuple):
    symbols: Symbols
    """Without END."""
    unseen: Sequence[bytes] = ()
    marks: Sequence[int] = ()

    @property
    def tail(self) -> bytes:
        return b"".join([*self.unseen, *map(spell, self.marks)])


class Alphabet:
    def __init__(self, items: Sequence[Item], wraps: bool) -> None:
        self.items = tuple(items)
        self._wraps = wraps
        self._numbers = {item: number for number, item in enumerate(items)}
        self.bare_items, self.bare_numbers = ((), {}) if wraps else (self.items, self._numbers)
        """For the quick way with a list of known items, which serves only if they are not wrapped."""

    def spell(self, sequence: object) -> Symbolised:
        if (symbols := _kernels.list_to_symbols(sequence, self.bare_numbers)) is not None:
            return Symbolised(symbols)
        elements, other = check_sequence(sequence, 0), len(self.items)
        numbered = [(item, self._numbers.get(item, other), joined) for item, joined in flatten(elements)]
        marks = []
        for index, element in enumerate(elements):
            if element == []:
                marks.append(2 * index + EMPTY)
            elif len(element) == 1 and not self._wraps if isinstance(element, list) else self._wraps:
                marks.append(2 * index + OTHER_FORM)
        return Symbolised(
            array("I", [symbol_of(number, joined) for _, number, joined in numbered]).tobytes(),
            [spell(item) for item, number, _ in numbered if number == other],
            marks,
        )

    def read(self, symbols: Symbols, tail: bytes) -> list[Element]:
        objects = Objects(tail)
        itemsets: list[list[Item]] = []
        for symbol in symbols_view(symbols):
            if not symbol & 1:
                itemsets.append([])
            number = item_of(symbol)
            itemsets[-1].append(self.items[number] if number < len(self.items) else read_item(objects))
        usual: list[Element] = [itemset if self._wraps or itemset[1:] else itemset[0] for itemset in itemsets]
        elements: list[Element] = []
        taken = 0
        while not objects.at_end():
            index, mark = divmod(objects.number(), 2)
            at = taken + index - len(elements)
            fits = at <= len(itemsets) if mark == EMPTY else at < len(itemsets)
            require(
                at >= taken and fits and (mark == EMPTY or len(itemsets[at]) == 1), "a mark is out of place"
            )
            elements += usual[taken:at]
            elements.append([] if mark == EMPTY else itemsets[at][0] if self._wraps else itemsets[at])
            taken = at + (mark != EMPTY)
        return elements + usual[taken:]
