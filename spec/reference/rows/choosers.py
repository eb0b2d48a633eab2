"""Bit models and choosers (rows.md, 3)."""

from collections import defaultdict
from dataclasses import dataclass

from ..faults import must
from ..models.arithmetic import clamp, hash, limit, squash, top
from ..models.decoder import Decoder
from ..models.predictor import Predictor

WRAP = 2**64


def hash3(a: int, b: int, c: int) -> int:
    return hash(hash(a, b), c)


def magnitude(x: int) -> int:
    return x if x < 2**63 else WRAP - x


def even(decoder: Decoder, n: int) -> int:
    value = 0
    for _ in range(n):
        value = 2 * value + decoder.decode(32768)
    return value


@dataclass
class BitModel:
    p: int = 0
    n: int = 0

    def decode(self, decoder: Decoder, hint: int, most: int) -> int:
        p = self.p if self.n else squash(limit(hint))
        bit, n = decoder.decode(p), min(self.n, most)
        self.p = clamp(p + (((65536 * bit - p) * (65536 // (2 * n + 3))) >> 15) + bit, 4, 65532)
        self.n = n + 1
        return bit


class Chooser:
    def __init__(self, decoder: Decoder, capacity: int, mixed: bool) -> None:
        self.decoder = decoder
        self.predictor = Predictor(decoder, capacity) if mixed else None
        self.models: defaultdict[int, BitModel] = defaultdict(BitModel)
        self.b = min(capacity.bit_length() + 6, 18)
        self.context = self.path = 0

    def begin(self, *contexts: int) -> None:
        self.context, self.path = contexts[0], 1
        if self.predictor:
            self.predictor.begin(*contexts, *[0] * (7 - len(contexts)))

    def bit(self, hint: int, weight_set: int) -> int:
        if self.predictor:
            return self.predictor.next_bit(hint, weight_set)
        bit = self.models[top(hash(self.context, self.path), self.b)].decode(self.decoder, hint, 60)
        self.path = 2 * self.path + bit
        return bit

    def bits(self, n: int, weight_set: int) -> int:
        node = 1
        for _ in range(n):
            node = 2 * node + self.bit(0, weight_set + node)
        return node - (1 << n)

    def size(self, modelled: int) -> int:
        n = self.bits(3, 0)
        if n == 7:
            n += self.bits(4, 8)
        if n == 22:
            n += self.bits(6, 8)
        must(n <= 64, "a size has more than 64 bits")
        if n == 0:
            return 0
        v, m = 1, min(n - 1, modelled)
        for k in range(m):
            v = 2 * v + self.bit(0, 72 + 16 * min((n - 1) // 2, 9) + k)
        return (v << (n - 1 - m)) + even(self.decoder, n - 1 - m)
