"""A dictionary's bytes, as spec/dictionaries.md defines them."""

import zlib
from typing import NamedTuple

from .._coding.levels import BEST
from .._coding.rule_coding import StoredTable, read_table
from .._coding.streams import Draft, Objects, Section
from .._errors import DamagedError, from_newer_version, require
from .._items.spelling import Item
from .._limits import MAX_TEXT
from .literals import read_item, spell

MAGIC = b"\x89CSD"
VERSION = 1
MAX_ALPHABET = MAX_TEXT
"""Bytes of the items, written out."""
MAX_FILE = 4 * MAX_ALPHABET
"""More than the largest alphabet and the largest table take."""
_CHECKSUM = 4


class Parts(NamedTuple):
    items: list[Item]
    """The table has one more, which stands for all the others."""
    wraps: bool
    """Whether an item that is alone in its itemset is usually given as a list."""
    positions: int
    table: StoredTable


def checksum(data: bytes) -> int:
    return int.from_bytes(data[-_CHECKSUM:], "little")


def write_parts(parts: Parts) -> bytes:
    out = Draft()
    for number in int(parts.wraps), len(parts.items), parts.positions:
        out.number(number)
    parts.table.write(out)
    out.compressed(b"".join(map(spell, parts.items)))
    data = MAGIC + bytes([VERSION]) + out.store(BEST.effort)
    return data + zlib.crc32(data).to_bytes(_CHECKSUM, "little")


def read_parts(data: bytes) -> Parts:
    if not data.startswith(MAGIC):
        raise DamagedError("not a comsr dictionary")
    body = data[len(MAGIC) : -_CHECKSUM]
    require(
        body and zlib.crc32(data[:-_CHECKSUM]) == checksum(data), "the dictionary is cut short or damaged"
    )
    if body[0] > VERSION:
        raise from_newer_version(f"dictionary version {body[0]}")
    require(body[0] == VERSION, "the dictionary has no valid version")
    section = Section(body[1:])
    wraps, count, positions = section.number(1), section.number(), section.number()
    table = read_table(section, count + 1, positions)
    spellings = Objects(section.compressed(MAX_ALPHABET))
    section.finish()
    items = [read_item(spellings) for _ in range(count)]
    spellings.finish()
    require(len(set(items)) == count, "the dictionary has an item twice")
    return Parts(items, bool(wraps), positions, table)
