"""The arithmetic decoder (models.md, 2)."""

from ..faults import must


class Decoder:
    def __init__(self, data: bytes) -> None:
        self.data = data + bytes(4)
        self.at = 4
        self.range = 2**32 - 1
        self.value = int.from_bytes(self.data[:4])

    def decode(self, p: int) -> int:
        bound = (self.range * p) >> 16
        bit = int(self.value < bound)
        if bit:
            self.range = bound
        else:
            self.range -= bound
            self.value -= bound
        self.top_up()
        return bit

    def top_up(self) -> None:
        while self.range < 2**24:
            must(self.at < len(self.data), "a modelled stream is cut short")
            self.range <<= 8
            self.value = (self.value << 8 | self.data[self.at]) % 2**32
            self.at += 1
