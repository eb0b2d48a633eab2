"""What has followed each context so far, in a hashed table (models.md, 3, Counters)."""

from collections import defaultdict

from .arithmetic import adapt, hash, ones, sat, scale, stretch, top

GROUP = 4
SLOTS = 15

EARLY = (171, 102, 73, 57, 47, 39, 34, 30, 27, 24, 22, 20, 19, 18, 17, 0)
LATE = (248, 164, 100, 72, 56, 46, 39, 34, 30, 27, 24, 22, 20, 19, 18, 16)
STEPS = [max(EARLY[min(n, 15)] << 7, LATE[n >> 4] << 3) for n in range(256)]
HISTORY_PRIORS = [32768] + [
    65536 * (5 * (ones(h) - 1) + 2) // (5 * (h.bit_length() - 1) + 4) for h in range(1, 128)
]


def next_slot(slot: int, bit: int) -> int:
    return 2 * slot + 1 + bit


class Line:
    def __init__(self) -> None:
        self.reset(0)

    def reset(self, check: int) -> None:
        self.check = check
        self.mean = [0] * SLOTS
        self.state = [0] * SLOTS


class Counters:
    def __init__(self, contexts: int, bits: int) -> None:
        self.bits = bits
        self.table: defaultdict[int, Line] = defaultdict(Line)
        self.history_map = [HISTORY_PRIORS.copy() for _ in range(contexts)]
        self.lines: list[Line] = []
        self.noted: list[tuple[int, int, int]] = []

    def open(self, contexts: list[int], g: int) -> None:
        self.lines = [self.find(hash(c, g)) for c in contexts]

    def find(self, key: int) -> Line:
        check = key % 65536
        index = top(key, self.bits)
        line = self.table[index]
        if line.check != check:
            other = self.table[index ^ 1]
            if other.check == check or other.state[0] < line.state[0]:
                line = other
            if line.check != check:
                line.reset(check)
        return line

    def predict(self, slot: int) -> tuple[list[int], int]:
        """Return the inputs and `used`."""
        inputs = []
        used = 0
        for line, history_map in zip(self.lines, self.history_map, strict=True):
            state = line.state[slot]
            inputs += [stretch(line.mean[slot] + 32768), stretch(history_map[state % 128])]
            used = 2 * used + (state != 0)
        return inputs, used

    def note(self, slot: int, bit: int, p: int) -> None:
        for line, history_map in zip(self.lines, self.history_map, strict=True):
            h = line.state[slot] % 128
            history_map[h] = adapt(history_map[h], bit, 7)
        self.noted.append((slot, bit, p))

    def close(self) -> None:
        for line in self.lines:
            for slot, bit, p in self.noted:
                state = line.state[slot]
                n, h = divmod(state, 128)
                sign = 2 * bit - 1
                step = STEPS[n]
                mean = p - 32768 if state == 0 else line.mean[slot]
                line.mean[slot] = sat(mean + sat(sat(scale(32767 * sign, step) - scale(mean, step)) + sign))
                line.state[slot] = 128 * min(n + 1, 255) + ((h & 64) | (2 * max(h, 1) % 128) | bit)
        self.noted.clear()
