"""Between items and their spellings.

In text files, an item spelled as a canonical integer is an int and any other is a str. Python
values are spelled as JSON, with {"bytes": "00ff"} for bytes, so that each keeps its type.
"""

import json
import re
from collections.abc import Callable
from typing import Any, TypeAlias

from .._errors import DamagedError
from . import charset

Item: TypeAlias = int | str | bytes
Element: TypeAlias = Item | list[Item]

INTEGER = re.compile(r"0|-?[1-9][0-9]*")
_PLAIN_DIGITS = 600
"""int() and str() may be set to refuse integers longer than 640 digits; Decimal takes any."""


def parse_integer(digits: str) -> int:
    if len(digits) <= _PLAIN_DIGITS:
        return int(digits)
    if digits[0] == "-":
        return -parse_integer(digits[1:])
    half = len(digits) // 2
    return parse_integer(digits[:-half]) * int(10**half) + parse_integer(digits[-half:])


def spell_integer(value: int) -> str:
    if value.bit_length() <= 3 * _PLAIN_DIGITS:
        return str(value)
    from decimal import Decimal

    return str(Decimal(value))


def _bytes_or_object(members: dict[str, Any]) -> object:
    return bytes.fromhex(members["bytes"]) if members.keys() == {"bytes"} else members


_decode = json.JSONDecoder(strict=False, object_hook=_bytes_or_object).decode
_decode_long = json.JSONDecoder(strict=False, object_hook=_bytes_or_object, parse_int=parse_integer).decode
_encode = json.JSONEncoder(
    ensure_ascii=False, check_circular=False, default=lambda b: {"bytes": b.hex()}
).encode


def to_json(value: object) -> str:
    """Spell items, and lists and dicts of them."""
    try:
        return _encode(value)
    except ValueError:  # an integer is too long
        if isinstance(value, dict):
            return (
                "{" + ", ".join(f"{_encode(key)}: {to_json(member)}" for key, member in value.items()) + "}"
            )
        if isinstance(value, int):
            return spell_integer(value)
        if isinstance(value, list | tuple):
            return "[" + ", ".join(map(to_json, value)) + "]"
        raise


def from_json(text: str) -> object:
    try:
        try:
            return _decode(text)
        except ValueError:
            return _decode_long(text)
    except (ValueError, TypeError, RecursionError):
        raise DamagedError("a value is not valid JSON") from None


def read_cell(spelling: bytes, encoding: str) -> str:
    """Read a cell as in CSV. Its quotes were kept only if they enclose doubled ones."""
    text = charset.decode(spelling, encoding)
    quoted = text.startswith('"') and text.endswith('"') and '""' in text[1:-1]
    return text[1:-1].replace('""', '"') if quoted else text


def read_json_text(spelling: bytes, encoding: str) -> str:
    """Read a JSON string, or any other JSON value as it is spelled."""
    text = charset.decode(spelling, encoding)
    try:
        return str(from_json(text)) if text.startswith('"') else text
    except DamagedError:
        if not charset.mask(spelling, encoding):
            raise
        return text[1:-1]  # it is not valid in its encoding, so a second byte was read as a backslash


def read_value(spelling: bytes, encoding: str) -> str | bytes:
    item = from_json(charset.decode(spelling, encoding))
    if not isinstance(item, str | bytes):
        raise DamagedError("an item is not an int, str or bytes")
    return item


def integer_or(read: Callable[[bytes, str], Item]) -> Callable[[bytes, str], Item]:
    """Return a reader of items: canonical integers are ints, and `read` takes the rest."""

    def read_item(spelling: bytes, encoding: str) -> Item:
        text = charset.decode(spelling, encoding)
        return parse_integer(text) if INTEGER.fullmatch(text) else read(spelling, encoding)

    return read_item
