"""The formats of `comsr cat`. Each refuses what would not be read back as the same."""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache, partial
from typing import NamedTuple

from ... import _kernels
from ..._arrays import Strings, strings_data, to_strings
from ..._items.json_items import JsonItems, no_labels
from ..._items.spelling import INTEGER, Element, Item, spell_integer
from ..._items.values import flatten
from ..._reading.batches import Batch
from .listings import item_text, json_line, safe_json

_NOT_SPMF = re.compile(r"^-[12]?$|^[#%@]|^<.*>$|\[.*\]$|^SUtility:|\s")
_NOT_LINES = re.compile(r'^[#%@"]|^//$|^```|[\s,;|]')
_NOT_LABEL = re.compile(r'^[#%@"\s]|^//|^```|,|\s$')


class Unfit(Exception):
    """The target format cannot hold something."""


def _word(item: Item, forbidden: re.Pattern[str], what: str = "item") -> str:
    text = spell_integer(item) if isinstance(item, int) else item
    if isinstance(text, bytes) or not text or not text.isprintable() or forbidden.search(text):
        raise Unfit(f"the {what} {item_text(item)}")
    if what == "item" and isinstance(item, str) and INTEGER.fullmatch(item):
        raise Unfit(f"the item {item_text(item)}, a string that would be read as a number")
    return text


def to_jsonl(label: Item | None, sequence: list[Element]) -> str:
    return json_line({"events": sequence} if label is None else {"id": label, "events": sequence})


def to_spmf(_: Item | None, sequence: list[Element]) -> str:
    """SPMF has no labels, so they are left out."""
    if [] in sequence:
        raise Unfit("an empty itemset")
    itemsets = (element if isinstance(element, list) else [element] for element in sequence)
    return (
        "".join(" ".join(_word(item, _NOT_SPMF) for item in itemset) + " -1 " for itemset in itemsets) + "-2"
    )


def to_lines(label: Item | None, sequence: list[Element]) -> str:
    for element in sequence:
        if isinstance(element, list) and len(element) != 1:
            raise Unfit(f"the itemset [{', '.join(map(item_text, element))}]")
    if label is None and not sequence:
        raise Unfit("an empty sequence without a label")
    items = " ".join(_word(item, _NOT_LINES) for item, _ in flatten(sequence))
    return items if label is None else f"{_word(label, _NOT_LABEL, 'label')},{items}"


_UNFIT = b"\0"
"""Is printed for what a format cannot hold, which no item or label that it can hold has in it."""


class Marks(NamedTuple):
    """What stands around the items and labels of a line."""

    start: bytes = b""
    before_label: bytes = b""
    after_label: bytes = b""
    between_elements: bytes = b""
    open: bytes = b""
    between_members: bytes = _UNFIT
    close: bytes = b""
    empty_itemset: bytes = _UNFIT
    finish: bytes = b"\n"
    finish_empty: bytes = b"\n"
    nothing: bytes = _UNFIT
    """The whole line of an empty sequence without a label."""


def _as_json(items: JsonItems) -> Strings:
    text = str(strings_data(items.strings), "utf-8", "surrogatepass")
    if safe_json(text) == text:
        return items.strings
    return to_strings(json_line(value).encode() for value in items.values)


def _as_words(forbidden: re.Pattern[str], what: str, items: JsonItems) -> Strings:
    def word(item: Item | None) -> bytes:
        try:
            text = b"null" if item is None else _word(item, forbidden, what).encode()
        except Unfit:
            return _UNFIT
        return _UNFIT if item == "null" and what == "label" else text  # the kernel would take it for none

    return to_strings(map(word, items.values))


def _no_labels(labels: JsonItems) -> Strings:
    return no_labels(len(labels)).strings


class Export(NamedTuple):
    """A format, a sequence at a time and a batch at a time. The first also says what is unfit."""

    line: Callable[[Item | None, list[Element]], str]
    items: Callable[[JsonItems], Strings]
    labels: Callable[[JsonItems], Strings]
    marks: Marks

    def texts(self, batches: Iterable[Batch]) -> Iterator[bytes]:
        items, marks = lru_cache(maxsize=2)(self.items), to_strings(self.marks)
        for batch in batches:
            words = items(batch.alphabet), self.labels(batch.labels)
            if _UNFIT not in (text := _kernels.sequences_print(batch.symbols, *words, marks)):
                yield text
            else:
                yield from (f"{self.line(*labelled)}\n".encode() for labelled in batch.labelled())


_JSON_MARKS = Marks(
    start=b'{"events": [',
    before_label=b'{"id": ',
    after_label=b', "events": [',
    between_elements=b", ",
    open=b"[",
    between_members=b", ",
    close=b"]",
    empty_itemset=b"[]",
    finish=b"]}\n",
    finish_empty=b"]}\n",
    nothing=b'{"events": []}\n',
)
EXPORTS = {
    "jsonl": Export(to_jsonl, _as_json, _as_json, _JSON_MARKS),
    "spmf": Export(
        to_spmf,
        partial(_as_words, _NOT_SPMF, "item"),
        _no_labels,
        Marks(between_elements=b" -1 ", between_members=b" ", finish=b" -1 -2\n", nothing=b"-2\n"),
    ),
    "lines": Export(
        to_lines,
        partial(_as_words, _NOT_LINES, "item"),
        partial(_as_words, _NOT_LABEL, "label"),
        Marks(after_label=b",", between_elements=b" "),
    ),
}
