"""Rules (rules.md, 5)."""

from collections import Counter
from typing import NamedTuple

from ..faults import check_limit, must
from ..objects import Objects
from .lists import Consequent, History, Link, List, fill, read_weights
from .order import Order
from .values import Values, level

TIMES, BACK, RECENT, ECHO, STREAK, LENGTH, ITEMSET = range(7)


class Condition(NamedTuple):
    kind: int
    subject: int
    """A tag, or the places back."""
    value: int


class Split(NamedTuple):
    condition: Condition
    failing: "Split | List"
    holding: "Split | List"


class Family:
    """What is kept while one family is read."""

    def __init__(self, names: list[int]) -> None:
        self.names = names
        self.own = List()
        self.history = History(len(names) + 1)
        self.previous = 7
        self.escaped = 0


class Table:
    def __init__(self, objects: Objects, items: int, positions: int, is_open: bool) -> None:
        self.stated = objects.number(), objects.number(), objects.number()
        self.values = Values(objects.blob())
        check_limit("the size of the alphabet", items, 2**20)
        check_limit("positions", positions, 2**26 - 1)
        for what, value, most in zip(
            ("splits", "depth", "cells"), self.stated, (2**16, 32, 2**22), strict=True
        ):
            check_limit(what, value, most)

        self.items, self.is_open = items, is_open
        self.order = Order(self.values, items, positions, is_open)
        self.splits = self.depth = self.cells = 0
        self.echoes = False
        self.named, self.escapes = Counter[int](), Counter[int]()
        self.range_rules = {number: List() for number in [0, *self.order.ranges]}
        self.rules = [self.read_family(last) for last in range(items + 1)]
        self.read_ranges()
        self.values.finish()
        must((self.splits, self.depth, self.cells) == self.stated, "a rule table is not as it says")
        must(not (is_open and self.echoes), "a dictionary has an echo")

    def read_names(self, last: int) -> list[int]:
        count, by_rank = self.order.counts[last], self.order.by_rank
        n = (
            self.values.read(("names", level(count)), min(count, 2 * self.items + 3, 32767))
            if count >= 2
            else 0
        )
        names, following, gap, unit = [], 0, 0, 2 - self.order.itemsets
        for _ in range(n):
            far = following * unit >= 8
            gap = self.values.read(("gaps", far, level(gap if far else n)))
            place, joined = divmod((following + gap) * unit, 2)
            following += gap + 1
            must(place - 4 < len(by_rank), "a name has no id")
            named = last + place if place < 4 else by_rank[place - 4]
            must(place < 4 or not last <= named <= last + 3, "a near name is given by its rank")
            must(
                named <= self.items + (not self.is_open) and (named, joined) != (0, 1),
                "a name does not exist",
            )
            names.append(2 * named + joined)
        return names

    def read_list(
        self, into: List, sort: str, names: list[int], escape: List, expected: list[int], usage: int
    ) -> list[int]:
        self.cells += len(expected)
        must(self.cells <= self.stated[2], "a rule table has too many cells")
        weights = read_weights(self.values, self.is_open, sort, expected, usage)
        fill(into, [*names, Link(escape)], weights)
        for name, weight in zip(names, weights, strict=False):
            self.named[name // 2] += weight
        return weights

    def read_condition(self, family: Family) -> Condition:
        kind = family.previous = self.values.read(("kinds", family.previous), 6)
        subject = self.values.read(("places", kind)) + 2 if kind <= RECENT else 0
        v = self.values.read(("values", kind))
        tags = min(255, self.items + 2)
        if kind == ECHO:
            must(v <= len(family.names), "an echo is not among the names")
            v = self.order.tags[family.names[v - 1] // 2] if v else self.values.read(("places", ECHO))
        valid = {
            TIMES: subject < min(64, tags) and 1 <= v <= 255,
            BACK: subject <= 8 and v < tags and v != 1,
            RECENT: subject < min(16, tags) and v <= 254,
            ECHO: v < tags,
        }
        must(valid.get(kind, 1 <= v <= 255), "a condition does not exist")
        self.echoes |= kind in (ECHO, STREAK)
        return Condition(kind, subject, v)

    def read_rule(self, family: Family, usage: int, side: int, depth: int) -> Split | List:
        if usage < 2 or not self.values.flag("split", level(usage), side):
            if side == 0:
                return family.own
            own = List()
            weights = self.read_list(
                own, "larger", family.names, family.own, family.history.expect(usage), usage
            )
            family.history.remember(weights)
            family.escaped += weights[-1]
            return own
        self.splits, self.depth = self.splits + 1, max(self.depth, depth + 1)
        must(
            self.splits <= self.stated[0] and self.depth <= self.stated[1], "a rule table has too many splits"
        )
        condition = self.read_condition(family)
        holds_in_smaller = self.values.flag("smaller", condition.kind)
        longest = (usage // 2).bit_length()
        length = longest - self.values.read("shares", longest - 1)
        share = 2 ** (length - 1) + self.values.raw_bits(length - 1)
        must(share <= usage // 2, "the smaller half is the larger")
        larger = self.read_rule(family, usage - share, 1, depth + 1)
        smaller = self.read_rule(family, share, 2, depth + 1)
        return Split(condition, larger, smaller) if holds_in_smaller else Split(condition, smaller, larger)

    def read_family(self, last: int) -> Split | List:
        count, own_range = self.order.counts[last], self.order.range_of[last]
        escape = self.range_rules[own_range]
        family = Family(self.read_names(last))
        if not family.names:
            self.escapes[own_range] += count
            return escape
        rule = self.read_rule(family, count, 0, 0)
        if isinstance(rule, Split):
            weights = self.read_list(
                family.own, "shared", family.names, escape, family.history.expect(family.escaped), 0
            )
        else:
            cells = len(family.names) + 1
            weights = self.read_list(
                family.own, "plain", family.names, escape, [8 * count // cells] * cells, count
            )
        self.escapes[own_range] += weights[-1]
        if not any(weights):  # its steps are taken in the range rule, which is filled in later
            family.own.consequents, family.own.starts = escape.consequents, escape.starts
        return rule

    def read_ranges(self) -> None:
        lists = {number: List() for number in self.order.ranges}
        joins = range(1 + self.order.itemsets)
        cells: list[Consequent] = [0]
        cells += [] if self.is_open else [2 * (self.items + 1) + joined for joined in joins]
        cells += [Link(own, joined) for own in lists.values() for joined in joins]
        history = History(len(cells))
        for number, rule in self.range_rules.items():
            weights = read_weights(
                self.values, self.is_open, "range rule", history.expect(self.escapes[number]), 0
            )
            fill(rule, cells, weights)
            history.remember(weights)
        for number, ids in self.order.ranges.items():
            expected = [8 * max(self.order.counts[i] - self.named[i], 0) for i in ids]
            fill(
                lists[number],
                [2 * i for i in ids],
                read_weights(self.values, self.is_open, "range", expected, 0),
            )
