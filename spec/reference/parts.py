"""A block's parts, which are checked and not needed (parts.md)."""

import zlib

from .faults import must
from .objects import Objects
from .streams import Section

WITH_PARTS = 64
KNOWN_PARTS = (1, 2, 3, 4, 5, 6)
MAX_PART_SIZE = 2**26


def read_part_list(fields: Objects) -> tuple[tuple[int, int, int], ...]:
    """Read the rest of a head."""
    parts = [(fields.number(), fields.number(), fields.number())]
    while not fields.at_end():
        parts.append((fields.number(), fields.number(), fields.number()))
    ids = [part for part, _, _ in parts]
    must(ids == sorted(set(ids)) and ids[0] > 0, "the ids of parts do not rise")
    return tuple(parts)


def without_parts(body: bytes, parts: tuple[tuple[int, int, int], ...]) -> bytes:
    for part, size, checksum in parts:
        must(size <= len(body), "the parts are larger than their block")
        stored, body = body[:size], body[size:]
        must(zlib.crc32(stored) == checksum, f"the checksum of part {part} is wrong")
        if part in KNOWN_PARTS:
            section = Section(stored, f"part {part}")
            section.plain(MAX_PART_SIZE)
            section.finish()
    return body
