"""A block's parts in the file. Its head lists them, and they lie between that and its body."""

import zlib
from collections.abc import Iterator
from typing import NamedTuple

from .._coding.streams import Draft, Effort, Objects, Section
from .._errors import DamagedError, require
from .._layout.parts import PARTS, Parts
from .._limits import MAX_PART
from .stream import Stream

_EFFORT = Effort(zstd=12, zstd_of_long=6)


class PartPlace(NamedTuple):
    id: int
    offset: int
    size: int
    checksum: int


def store_parts(parts: Parts) -> tuple[list[int], bytes]:
    """Return the numbers that list them in a head, and their stored bytes."""
    fields, stored = list[int](), b""
    for part, data in sorted(parts.items()):
        if len(data) > MAX_PART:
            raise ValueError(f"a part of {len(data)} bytes is beyond the format's limit")
        (draft := Draft()).compressed(data)
        own = draft.store(_EFFORT)
        fields += int(part), len(own), zlib.crc32(own)
        stored += own
    return fields, stored


def read_places(fields: Objects, offset: int) -> Iterator[PartPlace]:
    """Read the rest of a head, which lists one part or more. The first lies at `offset`."""
    last = 0
    while not (last and fields.at_end()):
        place = PartPlace(fields.number(), offset, fields.number(), fields.number())
        require(place.id > last, "a block's parts are out of order")
        last, offset = place.id, offset + place.size
        yield place


def read_parts(stream: Stream, places: tuple[PartPlace, ...], block: int) -> Parts:
    """The places must follow each other."""
    if not places:
        return {}
    stream.seek(places[0].offset)
    return parts_in(stream.exactly(sum(place.size for place in places)), places, block)


def parts_in(data: bytes, places: tuple[PartPlace, ...], block: int) -> Parts:
    """The data begins with the first. One that this release does not know is checked, and left out."""
    parts, end = {}, 0
    for place in places:
        stored, part = data[end : (end := end + place.size)], PARTS.get(place.id)
        try:
            require(zlib.crc32(stored) == place.checksum, "its checksum does not match")
            if part:
                parts[part] = (section := Section(stored)).compressed(MAX_PART)
                section.finish()
        except DamagedError as error:
            name = f"{place.id} ({part.name.lower().replace('_', ' ')})" if part else place.id
            raise DamagedError(
                f"part {name} of block {block} is damaged: {error}; comsr-unpack still gives its bytes"
            ) from None
    return parts
