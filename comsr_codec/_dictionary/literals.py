"""Items written out, for a dictionary's alphabet and for the items of a message that it lacks."""

import msgpack

from .._coding.streams import Objects
from .._errors import DamagedError
from .._items.spelling import Item

LONG_INTEGER, LOOSE_TEXT = 0, 1
"""msgpack extension types, for what its own cannot hold: integers beyond 64 bits, and lone surrogates."""


def spell(item: Item) -> bytes:
    spelling: bytes
    try:
        spelling = msgpack.packb(item)
    except (OverflowError, UnicodeEncodeError):
        if isinstance(item, int):
            extension = msgpack.ExtType(LONG_INTEGER, item.to_bytes(item.bit_length() // 8 + 1, signed=True))
        else:
            extension = msgpack.ExtType(LOOSE_TEXT, str(item).encode("utf-8", "surrogatepass"))
        spelling = msgpack.packb(extension)
    return spelling


def read_item(objects: Objects) -> Item:
    found = objects.next()
    if isinstance(found, int | str | bytes) and not isinstance(found, bool):
        return found
    if isinstance(found, msgpack.ExtType) and found.code == LONG_INTEGER:
        return int.from_bytes(found.data, signed=True)
    try:
        if isinstance(found, msgpack.ExtType) and found.code == LOOSE_TEXT:
            return str(found.data, "utf-8", "surrogatepass")
    except UnicodeDecodeError:
        pass
    raise DamagedError("an item is not an int, str or bytes")
