"""The section and its stream (rules.md, 1 and 6)."""

from collections import Counter
from collections.abc import Iterator

from ..faults import must
from ..head import Head
from ..models.arithmetic import G
from ..sections import Rule
from ..streams import Section
from ..symbols import END
from .lists import Consequent, Link, List
from .table import BACK, ECHO, ITEMSET, LENGTH, RECENT, STREAK, TIMES, Condition, Split, Table

LEAST_STATE = 2**24


def words_of(data: bytes) -> Iterator[int]:
    must(len(data) % 2 == 0, "a stream ends within a word")
    return (int.from_bytes(data[at : at + 2], "little") for at in range(0, len(data), 2))


class Lane:
    def __init__(self, table: Table, state: bytes, words: Iterator[int], newcomer: int = 0) -> None:
        self.table, self.words = table, words
        self.state = int.from_bytes(state, "little")
        must(self.state >= LEAST_STATE, "a state is too low")
        must(newcomer <= table.items, "a newcomer is not in the alphabet")
        self.newcomer = newcomer or table.items + 1
        self.symbols: list[int] = []
        self.tags: list[int] = []
        self.times = Counter[int]()
        self.itemset = self.hash = 0
        self.found = 0, 0, 0

    def holds(self, condition: Condition) -> bool:
        kind, subject, v = condition
        if kind == BACK:
            return v == (self.tags[-subject] if subject <= len(self.tags) else 0)
        if kind == RECENT:
            return subject in self.tags[-(v + 1) :]
        if kind == ECHO:
            return v == self.found[2]
        counts = {
            TIMES: self.times[subject],
            STREAK: self.found[1],
            LENGTH: len(self.tags),
            ITEMSET: self.itemset,
        }
        return counts[kind] >= v

    def rule(self) -> List:
        rule = self.table.rules[self.symbols[-1] // 2 if self.symbols else 0]
        while isinstance(rule, Split):
            rule = rule.holding if self.holds(rule.condition) else rule.failing
        return rule

    def step(self, link: Link) -> Consequent:
        slot = self.state % 65536
        consequent, start, size = link.to.entry(slot)
        self.state = (self.state >> 16) * size + slot - start
        if self.state < LEAST_STATE:
            word = next(self.words, -1)
            must(word >= 0, "a stream is cut short")
            self.state = self.state << 16 | word
        return consequent if isinstance(consequent, Link) else consequent | link.joined

    def take(self, symbol: int) -> None:
        if symbol // 2 == self.table.items + 1:
            must(self.newcomer <= self.table.items, "there is no newcomer")
            symbol = 2 * self.newcomer + symbol % 2
        if self.newcomer <= symbol // 2 <= self.newcomer + 63:
            self.newcomer = symbol // 2 + 1
        self.symbols.append(symbol)
        self.tags.append(self.table.order.tags[symbol // 2])
        self.times[self.tags[-1]] += 1
        self.itemset = self.itemset + 1 if symbol % 2 else 1
        if symbol == END:
            self.tags, self.times, self.itemset = [], Counter(), 0

    def echo(self, echoes: dict[int, tuple[int, int, int]], shift: int) -> None:
        latest = self.symbols[-1] // 2
        check, streak, echo = self.found
        tag = self.table.order.tags[latest]
        echoes[self.hash >> 48] = check, min(streak + 1, 7) if echo == tag else 0, tag
        self.hash = ((self.hash << shift) + latest * G) % 2**64 if latest else 0
        check, there = (self.hash >> 43) % 32, echoes.get(self.hash >> 48, (0, 0, 1))
        self.found = there if there[0] == check else (check, 0, 1)


def read_rule_coding(section: Section, head: Head, alphabet_size: int, _rules: list[Rule]) -> list[int]:
    positions = head.sequences + head.items
    table = Table(section, alphabet_size, positions, is_open=False)
    newcomers = section.numbers(section.number(32))
    shift, stream = section.number(32), section.blob()
    must(shift > 0 or not table.echoes, "an echo has no length")
    must(1 <= len(newcomers) <= positions and len(stream) >= 5 * len(newcomers), "the wrong number of lanes")

    words = words_of(stream[5 * len(newcomers) :])
    lanes = [Lane(table, stream[5 * n : 5 * n + 5], words, newcomer) for n, newcomer in enumerate(newcomers)]
    echoes: dict[int, tuple[int, int, int]] = {}
    for done in range(0, positions, len(lanes)):
        going = lanes[: positions - done]
        found: list[Consequent] = [Link(lane.rule()) for lane in going]
        while not all(isinstance(one, int) for one in found):
            found = [
                lane.step(one) if isinstance(one, Link) else one
                for lane, one in zip(going, found, strict=True)
            ]
        for lane, symbol in zip(going, (one for one in found if isinstance(one, int)), strict=True):
            lane.take(symbol)
            if table.echoes:
                lane.echo(echoes, shift)
    must(all(lane.state == LEAST_STATE for lane in lanes) and next(words, None) is None, "a stream goes on")
    return [symbol for lane in lanes for symbol in lane.symbols]
