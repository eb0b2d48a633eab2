"""A prediction from the last position where the history looked the same (models.md, 3, Match)."""

from .arithmetic import adapt, clamp, half_octave, ones, stretch, top


class Match:
    def __init__(self, history: list[int], count: int) -> None:
        self.history = history
        self.bits = clamp(count.bit_length(), 8, 18)
        self.latest: dict[int, int] = {}
        self.trust = [[49152] * 4 for _ in range(128)]
        self.at = self.length = self.misses = 0
        self.alive = False
        self.value = 0  # the one it expects
        self.expected = 0  # that value's bit at this decision, which the model sets

    def begin(self) -> None:
        self.alive = self.at != 0
        self.value = self.history[self.at] if self.alive else 0

    def trusts(self) -> list[int]:
        return self.trust[8 * half_octave(self.length) + self.misses % 8]

    def input(self, depth: int) -> int:
        return (2 * self.expected - 1) * stretch(self.trusts()[min(depth, 3)]) if self.alive else 0

    def learn(self, depth: int, bit: int) -> None:
        if self.alive:
            trusts = self.trusts()
            trusts[min(depth, 3)] = adapt(trusts[min(depth, 3)], bit == self.expected, 6)

    def follow(self, bit: int) -> None:
        if bit != self.expected:
            self.alive = False

    def advance(self, key: int, order: int, eager: bool) -> None:
        history = self.history
        n = len(history)
        if self.at != 0:
            right = history[self.at] == history[n - 1]
            self.misses = (2 * self.misses + (not right)) % 256
            self.length = self.length + 1 if right else 0
            self.at = 0 if ones(self.misses) > 4 else self.at + 1
        found = self.latest.get(top(key, self.bits), 0)
        if (eager or self.length < order) and found != self.at:
            k = 0
            while k < min(found, 32) and history[found - 1 - k] == history[n - 1 - k]:
                k += 1
            if k >= order:
                self.at, self.length, self.misses = found, k, 0
        self.latest[top(key, self.bits)] = n
