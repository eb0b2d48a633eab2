"""The 1x1 rules: how each recent item shifts the odds at a node (models.md, 5, Pairs)."""

from collections import defaultdict

from .arithmetic import hash, limit, miss, sat, scale, top
from .counters import SLOTS


class Line:
    def __init__(self) -> None:
        self.weight = [0] * SLOTS
        self.decay = [0] * SLOTS


class Pairs:
    def __init__(self, pairs: int, bits: int) -> None:
        self.pairs = pairs
        self.bits = bits
        self.table: defaultdict[int, Line] = defaultdict(Line)
        self.lines: list[Line] = []
        self.noted: list[tuple[int, int]] = []
        self.logit = 0

    def open(self, recent: list[int], g: int) -> None:
        self.lines = [self.table[top(hash(hash(0, leaf), g), self.bits)] for leaf in recent[: self.pairs]]

    def predict(self, slot: int, prior: int) -> int:
        s = 0
        for line in self.lines:
            s = sat(s + line.weight[slot])
        self.logit = limit(prior + (s >> 3))
        return self.logit

    def note(self, slot: int, bit: int) -> None:
        self.noted.append((slot, miss(self.logit, bit)))

    def close(self) -> None:
        # Slots are independent of each other, so they may be the outer loop.
        for slot, e in self.noted:
            step = scale(e, 750)
            squared_miss = scale(scale(e, e), 12000)
            for line in self.lines:
                r = sat(32767 - line.decay[slot])
                line.weight[slot] = sat(line.weight[slot] + scale(step, r))
                line.decay[slot] = min(
                    sat(line.decay[slot] + scale(scale(scale(r, r), r), squared_miss)), 32467
                )
        self.noted.clear()
