"""Earlier positions that resemble the present, voting for what came next there (models.md, 5, Echoes)."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import islice
from operator import attrgetter
from typing import NamedTuple

from .arithmetic import adapt, odds, ones, scale, stretch
from .tree import Leaf

REACH = 8
SCORE = attrgetter("score")


@dataclass(slots=True)
class Echo:
    score: int = 0
    at: int = 0


class Appearance(NamedTuple):
    signature: int
    before: int
    position: int


class Votes:
    """The total weight of the votes for each tag."""

    def __init__(self, weights: dict[int, int]) -> None:
        self.weights = weights
        self.split = self.zero = self.one = 0

    def count(self, split: int) -> None:
        self.split = split
        self.zero = sum([weight for tag, weight in self.weights.items() if tag < split])
        self.one = sum(self.weights.values()) - self.zero

    def keep_side(self, bit: int) -> None:
        self.weights = {tag: weight for tag, weight in self.weights.items() if (tag >= self.split) == bit}


class Echoes:
    def __init__(self, echoes: int, extra_inputs: bool, end: Leaf) -> None:
        self.extra_inputs = extra_inputs
        self.end = end
        self.shift = max(end.number.bit_length() - 15, 0)
        self.next = REACH
        self.tags = [-1] * (self.next + REACH)  # always as far as an echo can look
        self.echoes = [Echo() for _ in range(echoes)]
        self.appearances: defaultdict[int, list[Appearance]] = defaultdict(list)
        self.vote_apm: defaultdict[tuple[int, int, int], int] = defaultdict(lambda: 32768)
        self.votes = Votes({})
        self.next_votes = Votes({})

    def tag(self, number: int) -> int:
        return number >> self.shift

    def feature(self) -> int:
        return max(self.tags[max(self.echoes, key=SCORE).at], 0)

    def open(self, joined_to: int | None) -> None:
        """Cast the votes. `joined_to` is `recent[0]` for question 1, if there is one."""
        lowest = -1 if joined_to is None else self.tag(joined_to)
        votes: defaultdict[int, int] = defaultdict(int)
        next_votes: defaultdict[int, int] = defaultdict(int)
        for echo in self.echoes:
            v = scale(32 * echo.score, 4 * echo.score)
            if v == 0:
                continue
            if self.tags[echo.at] >= 0:
                next_votes[self.tags[echo.at]] += scale(v, 32 * echo.score)
            for tag in self.tags[echo.at : echo.at + REACH]:
                if tag > lowest:
                    votes[tag] += v
                v = scale(v, 18432)
        self.votes, self.next_votes = Votes(votes), Votes(next_votes)

    def visit(self, split: int) -> None:
        self.votes.count(self.tag(split))
        self.next_votes.count(self.tag(split))

    def apm_entry(self, depth: int) -> tuple[int, int, int]:
        return min(depth // 3, 3), min(self.votes.zero.bit_length(), 15), min(self.votes.one.bit_length(), 15)

    def inputs(self, depth: int) -> list[int]:
        inputs = [odds(self.votes.zero, self.votes.one, 64)]
        if self.extra_inputs:
            inputs.append(stretch(self.vote_apm[self.apm_entry(depth)]))
            inputs.append(odds(self.next_votes.zero, self.next_votes.one, 64))
        return inputs

    def learn(self, depth: int, bit: int) -> None:
        if self.extra_inputs:
            apm_entry = self.apm_entry(depth)
            self.vote_apm[apm_entry] = adapt(self.vote_apm[apm_entry], bit, 6)

    def follow(self, bit: int) -> None:
        self.votes.keep_side(bit)
        self.next_votes.keep_side(bit)

    def advance(self, leaf: Leaf) -> None:
        tag = self.tag(leaf.number)
        for echo in self.echoes:
            ahead = self.tags[echo.at : echo.at + REACH]
            if tag in ahead:
                k = ahead.index(tag)
                echo.score = scale(echo.score, 23040) + (125 if k == 0 else 70) + 16 * leaf.rarity
                echo.at += k + 1
            else:
                echo.score = scale(echo.score, 28160)
            if echo.score <= 24 or leaf is self.end:
                echo.score = echo.at = 0
            echo.score = min(echo.score, 1000)
        self.tags[self.next] = tag
        step = 9 if leaf is self.end else 1
        self.next += step
        self.tags += [-1] * step

    def recruit(self, leaf: Leaf, search: int, recent: list[int]) -> None:
        signature = 0
        for x in recent[1:17]:
            signature |= 1 << (x % 64)
        before = self.tags[self.next - 2]
        appearances = self.appearances[leaf.number]
        for s, b, position in islice(reversed(appearances), search):
            score = 64 + 16 * leaf.rarity + 18 * ones(s & signature) - 5 * ones(s ^ signature)
            score += 80 * (b == before)
            e = min(self.echoes, key=SCORE)
            if score > max(e.score, 24) and all(echo.at != position for echo in self.echoes):
                e.score, e.at = score, position
        appearances.append(Appearance(signature, before, self.next))
