"""The formats of `comsr cat`. Each refuses what would not be read back as the same."""

import re
from collections.abc import Callable

from .._layout.spelling import INTEGER, Element, Item, spell_integer
from .._layout.values import flatten
from .listings import item_text, json_line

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


EXPORTS: dict[str, Callable[[Item | None, list[Element]], str]] = {
    "jsonl": to_jsonl,
    "spmf": to_spmf,
    "lines": to_lines,
}
