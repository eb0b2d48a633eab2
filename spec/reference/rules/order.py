"""Counts, ranks and ranges (rules.md, 3)."""

from ..faults import must
from .values import Values, level


class Order:
    def __init__(self, values: Values, items: int, positions: int, is_open: bool) -> None:
        range_bits = values.read("header", 7)
        self.itemsets = 1 if is_open else values.read("header", 1)
        self.counts: list[int] = []
        recent = 0
        for _ in range(items + 1):
            self.counts.append(values.read(("counts", level(recent // 2))))
            recent = recent // 2 + self.counts[-1]
        must(sum(self.counts) == positions, "a rule table's counts do not add up")

        ids = range(1, items + 1)
        self.by_rank = [0, items + 1, *sorted(ids, key=lambda i: -max(self.counts[i], 1).bit_length())]
        self.tags = {i: min(rank, 255) for rank, i in enumerate(self.by_rank)}

        mean = 1 + sum(self.counts[1:]) // max(items, 1)
        total, before = sum(self.counts[1:]) + mean * items, 0
        self.range_of = [0]
        self.ranges: dict[int, list[int]] = {}
        """The ids in each present range from 1 up."""
        for i in ids:
            self.range_of.append(1 + (before << range_bits) // total)
            self.ranges.setdefault(self.range_of[i], []).append(i)
            before += self.counts[i] + mean
