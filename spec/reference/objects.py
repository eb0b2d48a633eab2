"""A run of msgpack objects, read from the front (README.md, Notation)."""

import msgpack

from .faults import Damaged, must

MAX_NUMBER = 2**64 - 1

# The first bytes of maps and arrays. Refusing them unread keeps msgpack from allocating for their lengths.
NESTING = frozenset([*range(0x80, 0xA0), *range(0xDC, 0xE0)])


class Objects:
    def __init__(self, data: bytes, name: str) -> None:
        self.data = data
        self.name = name
        self.unpacker = msgpack.Unpacker(max_buffer_size=max(len(data), 1))
        self.unpacker.feed(data)

    def at_end(self) -> bool:
        return bool(self.unpacker.tell() == len(self.data))

    def finish(self) -> None:
        must(self.at_end(), f"unused bytes in {self.name}")

    def read(self) -> object:
        """Read any object that holds no others."""
        must(not self.at_end(), f"too few objects in {self.name}")
        must(self.data[self.unpacker.tell()] not in NESTING, f"a misplaced array or map in {self.name}")
        try:
            return self.unpacker.unpack()
        except (ValueError, msgpack.UnpackException) as error:
            raise Damaged(f"bad msgpack in {self.name}") from error

    def array(self) -> int:
        """Read the start of an array and return its length. Its elements are the next objects."""
        try:
            return int(self.unpacker.read_array_header())
        except (ValueError, msgpack.UnpackException) as error:
            raise Damaged(f"an array is missing from {self.name}") from error

    def number(self, most: int = MAX_NUMBER) -> int:
        value = self.read()
        if type(value) is not int or not 0 <= value <= most:
            raise Damaged(f"a number of at most {most} is missing from {self.name}")
        return value

    def blob(self) -> bytes:
        value = self.read()
        if not isinstance(value, bytes):
            raise Damaged(f"a blob is missing from {self.name}")
        return value
