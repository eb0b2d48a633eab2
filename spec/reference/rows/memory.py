"""Columns, families, and what else the model keeps (rows.md, 5 and 6)."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Generic, NamedTuple, TypeVar

from ..models.arithmetic import G, clamp, hash, top
from ..models.decoder import Decoder
from .choosers import BitModel, Chooser, hash3
from .interleaving import Row

NUMBER, TIME, HEXADECIMAL, STRING, FORM = range(1, 6)
T = TypeVar("T")


@dataclass
class Family:
    key: int
    last: int = 0
    before_last: int = 0
    newest: "Column | None" = None
    index: int = 0
    routed: list[int] = field(default_factory=list)


@dataclass
class Column:
    key: int
    last: int = 0
    step: int = 0
    uses: int = 0
    outcomes: int = 0
    link: Family | None = None
    route: int = 0
    unit: int = 0
    distance: int = 0
    favourite: int = 0
    streak: int = 0
    steadiness: BitModel = field(default_factory=BitModel)
    trust: list[list[int]] = field(default_factory=list)


class Slot(NamedTuple):
    column: Column
    family: Family
    kind: int
    code: int = 0


class Guess(NamedTuple):
    made: bool
    value: int
    run: int = 0


class Keyed(Generic[T]):
    def __init__(self, make: Callable[[int], T], count: int) -> None:
        self.make = make
        self.most = min(count + 1, 65536)
        self.by_key: dict[int, T] = {}
        self.in_order: list[T] = []

    def __getitem__(self, key: int) -> T:
        if key not in self.by_key:
            if len(self.in_order) == self.most:
                return self.in_order[key % self.most]
            self.by_key[key] = self.make(key)
            self.in_order.append(self.by_key[key])
        return self.by_key[key]


class Memory:
    def __init__(self, decoder: Decoder, count: int, mixed: bool, labels: int) -> None:
        self.decoder = decoder
        self.mixed = mixed
        self.guesses = Chooser(decoder, count, mixed)
        self.distances = Chooser(decoder, count, mixed)
        self.routes = Chooser(decoder, count // 16, mixed)
        self.columns = Keyed(Column, count)
        self.families = Keyed(Family, count)
        self.b = clamp(count.bit_length() + 2, 10, 19 if mixed else 16)
        self.recollections: dict[int, tuple[int, Guess]] = {}
        self.previous = self.before_previous = self.string = self.outcomes = 0
        self.steps = [0, 0]
        self.latest = [0, 0, 0, 0, labels, 0]
        self.trail: list[Family] = []
        self.row = Row(0, 0, 0, 0)

    def recall_key(self, family: Family, g: int) -> int:
        run_up = hash3(0, family.last, family.before_last)
        return hash(
            family.key + g * G, [self.row.case, self.previous, self.before_previous, self.string, run_up][g]
        )

    def remember(self, k: int, v: int, run: int) -> None:
        self.recollections[top(k, self.b)] = k % 2**32, Guess(True, v, run)

    def recall(self, k: int) -> Guess | None:
        check, guess = self.recollections.get(top(k, self.b), (None, None))
        return guess if check == k % 2**32 else None
