"""Lists (rules.md, 4)."""

from bisect import bisect_right
from collections.abc import Sequence
from math import isqrt
from typing import NamedTuple

from ..faults import must
from .values import Values, level

SLOTS = 65536

W = [0]
while len(W) < 80:
    W.append(min(W[-1] + max(W[-1] // 4, min(isqrt(10 * W[-1]), 64), 1), 2**26))


class List:
    def __init__(self, consequents: Sequence["Consequent"] = (), starts: Sequence[int] = ()) -> None:
        self.consequents, self.starts = list(consequents), list(starts)

    def entry(self, slot: int) -> tuple["Consequent", int, int]:
        """Return the consequent that has the slot, its first slot and their number."""
        must(bool(self.consequents), "a step in an empty list")
        at = bisect_right(self.starts, slot) - 1
        end = self.starts[at + 1] if at + 1 < len(self.starts) else SLOTS
        return self.consequents[at], self.starts[at], end - self.starts[at]


class Link(NamedTuple):
    to: List
    joined: int = 0


Consequent = int | Link


class History:
    def __init__(self, cells: int) -> None:
        self.shares = [16] * cells

    def expect(self, usage: int) -> list[int]:
        scale = (min(usage, 2**26) << 32) // (1 + sum(self.shares))
        return [(h * scale) >> 29 for h in self.shares]

    def remember(self, weights: list[int]) -> None:
        scale = 2**40 // (1 + sum(weights))
        self.shares = [h - h // 4 + ((w * scale) >> 24) for h, w in zip(self.shares, weights, strict=True)]


def read_weights(values: Values, is_open: bool, sort: str, expected: list[int], usage: int) -> list[int]:
    listed: list[int] = []
    for cell in range(len(expected)):
        is_last = cell == len(expected) - 1
        escape = is_last and sort in ("larger", "shared", "plain")
        if (
            (is_open and (escape or sort != "larger"))
            or (sort == "plain" and not escape)
            or (usage and is_last and not listed)
            or values.flag("listed", sort, escape, level(expected[cell]), min(len(listed), 2))
        ):
            listed.append(cell)
    must(len(listed) <= 32768, "a list is too long")

    likeliest = max(listed, key=expected.__getitem__, default=None)
    weights, main = [0] * len(expected), None
    for cell in listed:
        if usage and main is None and (cell == listed[-1] or values.flag("main", sort, cell == likeliest)):
            main = cell
        else:
            weights[cell] = W[1 + values.read(("classes", sort, level(expected[cell])), 78)]
    if main is not None:
        weights[main] = max(usage - sum(weights), 1)
    must(sum(weights) < 2**32, "a list's weights are too large")
    return weights


def fill(into: List, cells: Sequence[Consequent], weights: list[int]) -> None:
    listed = [(cell, weight) for cell, weight in zip(cells, weights, strict=True) if weight]
    scale, before = ((SLOTS - len(listed)) << 32) // max(sum(weights), 1), 0
    for k, (cell, weight) in enumerate(listed):
        into.consequents.append(cell)
        into.starts.append(k + ((before * scale) >> 32))
        before += weight
