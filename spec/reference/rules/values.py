"""Flags and values (rules.md, 2)."""

from collections.abc import Hashable

from ..faults import must
from ..models.decoder import Decoder


def level(x: int) -> int:
    return min(x.bit_length(), 15)


class Values(Decoder):
    def __init__(self, data: bytes) -> None:
        super().__init__(data)
        self.chances: dict[Hashable, tuple[int, int]] = {}

    def flag(self, *context: Hashable) -> int:
        lean, seen = self.chances.get(context, (0, 0))
        bit = self.decode(32768 + lean)
        lean += (((32700 if bit else -32700) - lean) * (65536 // (2 * seen + 3))) >> 15
        self.chances[context] = lean, min(seen + 1, 128)
        return bit

    def raw_bits(self, count: int) -> int:
        result = 0
        while count > 0:
            n = min(count, 8)
            count -= n
            self.range >>= n
            part = self.value // self.range
            must(part < 2**n, "raw bits are out of range")
            self.value -= part * self.range
            self.top_up()
            result = result << n | part
        return result

    def read(self, context: Hashable, most: int = 2**28) -> int:
        length = 0
        for step in range(4):
            if length == 7 * step:
                node = 1
                for _ in range(3):
                    node = 2 * node + self.flag(context, "length", step, node)
                length += node - 8
        result, left = min(length, 1), max(length - 1, 0)
        while length <= 6 and left > 0 and result < 4:
            result = 2 * result + self.flag(context, "bits", length, result)
            left -= 1
        result = result << left | self.raw_bits(left)
        must(result <= most, "a value in a rule table is out of range")
        return result

    def finish(self) -> None:
        must(self.at >= len(self.data) - 4, "unused bytes in a rule table")
