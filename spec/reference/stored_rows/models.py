"""The families and models of a stream (stored-rows.md, 3)."""

from bisect import bisect_right
from dataclasses import dataclass, field
from itertools import accumulate
from typing import NamedTuple

from ..faults import must
from ..rules.values import Values

WRAP = 2**64
ZERO, COLUMN_LAST, FAMILY_LAST, LABEL, NEXT, BY_LABEL, BY_PREVIOUS, BY_STRING, BY_FAMILY_LAST = range(9)
LINK_LAST, NEIGHBOUR_LAST, LINK_BY_LABEL, GUESSES = range(9, 13)
RECALLED = range(BY_LABEL, LINK_LAST)


class Bucket(NamedTuple):
    guess: int
    root: int
    least: int = 0
    bits: int = 0


class Model:
    def __init__(self, buckets: list[Bucket], unit: int) -> None:
        self.buckets, self.unit = buckets, unit
        sums = [0, *accumulate(bucket.root**2 for bucket in buckets)]
        self.starts = [i + weight * (65536 - len(buckets)) // sums[-1] for i, weight in enumerate(sums)]

    def owner(self, slot: int) -> int:
        return bisect_right(self.starts, slot) - 1


@dataclass
class Family:
    has_group: int
    made: set[int]
    bits: int = 0
    link: int = 0
    neighbour: int = 0
    last: int = 0
    next: int = 0
    shared: Model | None = None
    memories: dict[tuple[int, int], tuple[int, int]] = field(default_factory=dict)


class Models(Values):
    def __init__(self, data: bytes) -> None:
        super().__init__(data)
        self.buckets = self.was_own = 0
        count = self.read("outset", 2**17)
        self.next_group, self.next_form = self.read("outset"), self.read("outset")
        self.families = [self.family(count) for _ in range(count)]
        memories = sum(len(family.made.intersection(RECALLED)) << family.bits for family in self.families)
        must(memories <= 2**21, "too many memories")
        for family in self.families:
            has_source = BY_LABEL in self.families[family.link].made
            must(LINK_BY_LABEL not in family.made or has_source, "a link remembers nothing by label")

    def family(self, count: int) -> Family:
        family = Family(self.flag("has_group"), set(range(BY_LABEL)))
        family.made.update([guess for guess in range(BY_LABEL, GUESSES) if self.flag("asks", guess)])
        if family.made.intersection(RECALLED):
            family.bits = self.read("memory_bits", 14)
        if family.made & {LINK_LAST, LINK_BY_LABEL}:
            family.link = self.read("links", count - 1)
        if NEIGHBOUR_LAST in family.made:
            family.neighbour = self.read("links", count - 1)
        return family

    def long(self, context: object) -> int:
        length = self.read(context, 64)
        if not length:
            return 0
        low = min(length - 1, 32)
        return 1 << (length - 1) | self.raw_bits(length - 1 - low) << low | self.raw_bits(low)

    def of_column(self, family: Family) -> Model:
        self.was_own = self.flag("is_own", self.was_own)
        if self.was_own:
            return self.model(family)
        family.shared = family.shared or self.model(family)
        return family.shared

    def model(self, family: Family) -> Model:
        exact, routed = self.read("exact", GUESSES), self.read("count", 2**15)
        self.buckets += exact + routed
        must(exact + routed > 0 and self.buckets <= 2**19, "a model has no buckets, or too many")

        def guess(context: object) -> int:
            found = self.read(context)
            must(found in family.made, "a model names a guess that is not made")
            return found

        def root(context: object) -> int:
            return 1 if exact + routed == 1 else 1 + self.read(context, 65534)

        buckets = [Bucket(guess(("guess", i > 0)), root(("exact_root", i > 0))) for i in range(exact)]
        route, unit = (guess("route"), 1 + self.long("unit")) if routed else (ZERO, 0)
        before = None
        for _ in range(routed):
            bits = self.read(("bits", bool(before and not before.bits)), 63)
            n = self.long(("gap", bool(before)))
            if before:
                place = ((before.least + 2**before.bits - 1) >> bits) + 1 + n
            else:
                place = -(n + 1) // 2 if n % 2 else n // 2
            before = Bucket(
                route, root(("root", bool(before and before.root > 3))), (place << bits) % WRAP, bits
            )
            buckets.append(before)
        return Model(buckets, unit)
