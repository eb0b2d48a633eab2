"""What a block may hold beside its body. Its bytes come back without any of these; see spec/parts.md."""

from collections.abc import Callable, Mapping
from enum import IntEnum
from typing import TypeAlias


class Part(IntEnum):
    """The values are stored."""

    MODIFIED = 1
    """The modification time of the piece that ends with this block."""
    MODIFIED_BEFORE = 2
    """That of the piece that ends just before it, which could not be written to any more."""
    FOLDS = 3
    USES = 4
    INDEX = 5
    GRAMS = 6


Parts: TypeAlias = Mapping[Part, bytes]

NO_PARTS: Parts = {}
PARTS = {part.value: part for part in Part}
TIMES = (Part.MODIFIED, Part.MODIFIED_BEFORE)


def times_among(parts: Parts) -> Parts:
    """These hold however a block's bytes are read and stored."""
    return {part: parts[part] for part in TIMES if part in parts}


def time_part(part: Part, seconds: int | None) -> Parts:
    return NO_PARTS if seconds is None else {part: seconds.to_bytes((seconds.bit_length() + 7) // 8)}


def recorded_times(blocks: int, part_of: Callable[[int, Part], bytes | None]) -> dict[int, int]:
    """Return POSIX seconds by the block that each piece ends with, in order. The first may be block -1."""
    times: dict[int, int] = {}
    for number in range(blocks):
        for last, part in ((number - 1, Part.MODIFIED_BEFORE), (number, Part.MODIFIED)):
            if (stored := part_of(number, part)) is not None:
                times.setdefault(last, int.from_bytes(stored))
    return times
