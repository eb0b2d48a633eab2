"""Elements, and how items and figures are spelled in them."""

import re
from collections.abc import Iterable, Sequence
from math import log10
from typing import TypeAlias
from xml.etree.ElementTree import Element as Node

from ...._items.spelling import INTEGER, Item
from ..listings import item_text

__all__ = [
    "Child",
    "Node",
    "counted",
    "percent",
    "section",
    "shortened",
    "shown_item",
    "size_text",
    "table",
    "tag",
]

Child: TypeAlias = Node | str | Iterable["Child"] | None

_LONGEST = 400
"""Characters of an item that the page holds."""
_LIKE_QUOTED = re.compile(r'^$|^ | $|^"|^\{"bytes"')
_MOST_BITS = 16_000
"""Of an integer that is spelled. The time for that grows as the square of its length."""


def tag(name: str, classes: str = "", /, *children: Child, **attributes: str | float | None) -> Node:
    """Make an element. Strings are text, None is left out, and `a_b` is the attribute `a-b`."""
    node = Node(name, {"class": classes} if classes else {})
    for key, value in attributes.items():
        if value is not None:
            node.set(key.replace("_", "-"), value if isinstance(value, str) else f"{round(value, 1):g}")
    _add(node, children)
    return node


def _add(node: Node, child: Child) -> None:
    if isinstance(child, Node):
        node.append(child)
    elif isinstance(child, str):
        if len(node):
            node[-1].tail = (node[-1].tail or "") + child
        else:
            node.text = (node.text or "") + child
    elif child is not None:
        for member in child:
            _add(node, member)


def section(name: str, title: str, lead: Child, *body: Child) -> Node:
    return tag("section", "", tag("h2", "", title), tag("p", "lead", lead) if lead else None, body, id=name)


def table(classes: str, headings: Sequence[str], rows: Iterable[Sequence[Child]]) -> Node:
    """The first column takes the room, and the others hold figures."""
    return tag(
        "table",
        classes,
        tag("thead", "", tag("tr", "", (tag("th", "", heading, scope="col") for heading in headings))),
        tag("tbody", "", (tag("tr", "", (tag("td", "", cell) for cell in row)) for row in rows)),
    )


def shortened(text: str, length: int) -> str:
    """Keep the start and the end, where like items often differ."""
    end = length // 4
    return text if len(text) <= length else f"{text[: length - end - 1]}…{text[len(text) - end :]}"


def shown_item(item: Item) -> str:
    """Spell an item in printable characters. It has a box of its own, so a comma needs no quotes."""
    if isinstance(item, int):
        if item.bit_length() > _MOST_BITS:
            return f"{'-' * (item < 0)}…{abs(item) % 10**12:012} (about {int(log10(abs(item))) + 1:,} digits)"
    elif isinstance(item, bytes):
        item = item if len(item) <= 2 * _LONGEST else item[:_LONGEST] + item[-_LONGEST:]
    else:
        item = shortened(item, _LONGEST)
        if item.isprintable() and not _LIKE_QUOTED.search(item) and not INTEGER.fullmatch(item):
            return item
    return shortened(item_text(item), _LONGEST)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def percent(share: float) -> str:
    """Never round to all or nothing."""
    if 0 < share < 0.001:
        return "<0.1%"
    if 0.999 < share < 1:
        return ">99.9%"
    return f"{share:.1%}" if 0 < share < 0.1 or 0.99 < share < 1 else f"{share:.0%}"


def size_text(size: int) -> str:
    if size < 1000:
        return counted(size, "byte")
    power = next((power for power in range(1, 5) if size < 999.5 * 1000**power), 5)
    return f"{size / 1000**power:.3g} {' kMGTP'[power]}B"
