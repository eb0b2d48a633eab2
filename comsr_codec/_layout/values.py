"""The layout of Python values: a line of JSON per sequence, as `comsr cat` prints them."""

from collections.abc import Iterable, Mapping
from typing import Any

from .._errors import DamagedError
from .._limits import MIB
from .spelling import Element, Item, from_json, to_json

MAX_ITEM = 8 * MIB
"""Bytes in an item's or label's spelling: a few must fit in one block."""

_ITEM_TYPES = frozenset({int, str, bytes})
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
    if type(item) not in _ITEM_TYPES:
        raise _refusal(value, where, "an int, str or bytes")
    return item


def _element(value: object, where: str) -> Element:
    value = _unwrap(value)
    if not isinstance(value, list | tuple | set | frozenset):
        return check_item(value, where)
    items = [check_item(member, where) for member in value]
    return sorted(items, key=item_order) if isinstance(value, set | frozenset) else items


def check_sequence(value: object, name: object) -> list[Element]:
    """Return the sequence as plain lists, a set's items in order. `name` is for errors."""
    value = _unwrap(value)
    if isinstance(value, set | frozenset):
        value = sorted((check_item(member, f"sequence {name!r}") for member in value), key=item_order)
    if not isinstance(value, list | tuple):
        raise _refusal(value, f"sequence {name!r}", "a list, tuple, set or array")
    if _ITEM_TYPES.issuperset(map(type, value)):
        return list(value)
    return [
        element
        if type(element) in _ITEM_TYPES
        else _element(element, f"sequence {name!r}, position {position}")
        for position, element in enumerate(value)
    ]


def labelled(database: Any) -> Iterable[tuple[Item | None, object]]:
    """Return (label, sequence) pairs for a mapping or any other iterable of sequences."""
    if isinstance(database, Mapping):
        return (
            (check_item(label, f"label of sequence {i}"), s) for i, (label, s) in enumerate(database.items())
        )
    if isinstance(database, str | bytes | bytearray) or not isinstance(database, Iterable):
        raise _refusal(database, "database", "an iterable of sequences or a dict of them")
    return ((None, sequence) for sequence in database)


def flatten(sequence: list[Element]) -> Iterable[tuple[Item, bool]]:
    """Yield each item, and whether it is joined to the one before."""
    for element in sequence:
        if isinstance(element, list):
            yield from ((item, index > 0) for index, item in enumerate(element))
        else:
            yield element, False


def _spell(value: object) -> bytes:
    return to_json(value).encode("utf-8", "surrogatepass")


def to_line(sequence: list[Element], label: Item | None, name: object) -> bytes:
    line = _spell({"events": sequence} if label is None else {"id": label, "events": sequence}) + b"\n"
    if len(line) > MAX_ITEM:
        for item, _ in [(label, False), *flatten(sequence)]:
            if len(_spell(item)) > MAX_ITEM:
                raise ValueError(f"sequence {name!r}: an item or label takes more than {MAX_ITEM // MIB} MiB")
    return line


def from_line(line: bytes) -> list[Element]:
    try:
        members = from_json(line.decode("utf-8", "surrogatepass"))
        return check_sequence(members.get("events") if isinstance(members, dict) else None, 0)
    except (TypeError, UnicodeDecodeError):
        raise DamagedError("a line of values holds no sequence") from None
