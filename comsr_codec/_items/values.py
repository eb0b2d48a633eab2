"""The layout of Python values: a line of JSON per sequence, as `comsr cat` prints them."""

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from .._errors import DamagedError
from .._limits import MIB
from .spelling import Element, Item, from_json, to_json

MAX_ITEM = 8 * MIB
"""Bytes in an item's or label's spelling: a few must fit in one block."""

ITEM_TYPES = frozenset({int, str, bytes})
_TEXT = str | bytes | bytearray | memoryview
_KINDS = {int: 0, str: 1, bytes: 2}


def item_order(item: Item) -> tuple[int, Item]:
    """Integers by value, then strings, then bytes."""
    return _KINDS[type(item)], item


def _unwrap(value: Any) -> Any:
    """Turn a NumPy array or scalar into its Python value, without importing NumPy."""
    is_numpy = type(value).__module__.partition(".")[0] == "numpy"
    return value.tolist() if is_numpy and value.dtype.kind not in "Mm" else value


def _refusal(value: object, where: str, wanted: str) -> TypeError:
    return TypeError(f"{where}: expected {wanted}, got {type(value).__name__}")


def check_item(value: object, where: str) -> Item:
    item: Item = _unwrap(value)
    if type(item) not in ITEM_TYPES:
        raise _refusal(value, where, "an int, str or bytes")
    return item


def _element(value: object, where: str) -> Element:
    value = _unwrap(value)
    if not isinstance(value, list | tuple | set | frozenset):
        return check_item(value, where)
    items = [check_item(member, where) for member in value]
    return sorted(items, key=item_order) if isinstance(value, set | frozenset) else items


def members(value: Any, where: str, wanted: str) -> list[Any] | tuple[Any, ...]:
    """Return what an iterable holds. Text, mappings and tables would give letters, keys and titles."""
    value = _unwrap(value)
    if isinstance(value, list | tuple):
        return value
    if isinstance(value, _TEXT | Mapping) or hasattr(type(value), "columns"):
        raise _refusal(value, where, wanted)
    for name in ("to_pylist", "to_list"):  # Arrow's arrays, and the Series of pandas and Polars
        if hasattr(type(value), name):
            return list(getattr(value, name)())
    try:
        iterator = iter(value)
    except TypeError:
        raise _refusal(value, where, wanted) from None
    return list(iterator)


def check_sequence(value: object, name: object) -> list[Element]:
    """Return the sequence as plain lists, a set's items in order. `name` is for errors."""
    if isinstance(value, set | frozenset):
        value = sorted((check_item(member, f"sequence {name!r}") for member in value), key=item_order)
    if type(value) is not list:
        value = members(value, f"sequence {name!r}", "an iterable of items and itemsets, such as a list")
    if ITEM_TYPES.issuperset(map(type, value)):
        return list(value)
    return [
        element
        if type(element) in ITEM_TYPES
        else _element(element, f"sequence {name!r}, position {position}")
        for position, element in enumerate(value)
    ]


def entries(database: Any) -> Iterator[Any]:
    """Return a mapping's (label, sequence) pairs, or any other iterable's sequences, unchecked."""
    if isinstance(database, str | bytes | bytearray) or not isinstance(database, Iterable):
        raise _refusal(database, "database", "an iterable of sequences or a dict of them")
    return iter(database.items() if isinstance(database, Mapping) else database)


def check_label(value: object, number: int) -> Item:
    return check_item(value, f"label of sequence {number}")


def checked_sequences(database: Any) -> Iterator[list[Element]]:
    """Yield the sequences of a mapping, or of any other iterable of them."""
    if isinstance(database, Mapping):
        for number, (label, sequence) in enumerate(entries(database)):
            yield check_sequence(sequence, check_label(label, number))
    else:
        for number, sequence in enumerate(entries(database)):
            yield check_sequence(sequence, number)


def flatten(sequence: list[Element]) -> Iterable[tuple[Item, bool]]:
    """Yield each item, and whether it is joined to the one before."""
    for element in sequence:
        if isinstance(element, list):
            yield from ((item, index > 0) for index, item in enumerate(element))
        else:
            yield element, False


def has_itemsets(sequence: list[Element]) -> bool:
    return list in map(type, sequence)


def items_in(sequence: list[Element]) -> list[Any]:
    """Return the items without their itemsets. The result may be the sequence itself."""
    return [item for item, _ in flatten(sequence)] if has_itemsets(sequence) else sequence


def spell(value: object) -> bytes:
    """Return it as JSON in UTF-8, with an escape for a lone surrogate.

    JSON would read the escapes of two halves as one character, so those stay as they are.
    """
    text = to_json(value)
    try:
        return text.encode()
    except UnicodeEncodeError:
        lone = "(?<![\ud800-\udbff])[\udc00-\udfff]|[\ud800-\udbff](?![\udc00-\udfff])"
        return re.sub(lone, lambda found: f"\\u{ord(found[0]):04x}", text).encode("utf-8", "surrogatepass")


def to_line(sequence: list[Element], label: Item | None, name: object) -> bytes:
    line = spell({"events": sequence} if label is None else {"id": label, "events": sequence}) + b"\n"
    if len(line) > MAX_ITEM:
        for item, _ in [(label, False), *flatten(sequence)]:
            if len(spell(item)) > MAX_ITEM:
                raise ValueError(f"sequence {name!r}: an item or label takes more than {MAX_ITEM // MIB} MiB")
    return line


def from_line(line: bytes) -> list[Element]:
    try:
        members = from_json(line.decode("utf-8", "surrogatepass"))
        return check_sequence(members.get("events") if isinstance(members, dict) else None, 0)
    except (TypeError, UnicodeDecodeError):
        raise DamagedError("a line of values holds no sequence") from None
