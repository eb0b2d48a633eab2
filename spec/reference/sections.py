"""The alphabet, rules and labels sections (blocks.md, 5 to 7)."""

from dataclasses import dataclass
from enum import IntEnum
from itertools import islice

from .columns import ColumnReader
from .entries import entries
from .faults import must
from .head import Head
from .streams import Section

MAX_RULE_ITEMS = 256
LOG_LAYOUT = 8


@dataclass(frozen=True)
class Rule:
    x: list[int]
    y: list[int]
    support: int
    surplus: int
    usage: int


class Place(IntEnum):
    NONE = 0
    BEFORE = 1
    AFTER = 2


@dataclass(frozen=True)
class Label:
    place: Place
    spelling: bytes


def spelling_limit(head: Head) -> int:
    return (4 if head.layout == LOG_LAYOUT else 1) * head.text_size


def read_alphabet(section: Section, head: Head) -> list[bytes]:
    if head.items == 0:
        return []
    alphabet_size = section.number(head.items)
    alphabet, _ = entries(section, alphabet_size, [], [], [], [], spelling_limit(head))
    return alphabet


def read_rules(section: Section, head: Head, alphabet_size: int) -> list[Rule]:
    x_sizes = section.numbers(head.rules)
    y_sizes = section.numbers(head.rules)
    count = sum(x_sizes) + sum(y_sizes)
    must(count <= 2 * head.items, "the rules have too many members")
    members = iter(section.numbers(count))
    supports = section.numbers(head.rules)
    surpluses = section.numbers(head.rules)
    usages = section.numbers(head.rules)

    rules = []
    for x_size, y_size, *counts in zip(x_sizes, y_sizes, supports, surpluses, usages, strict=True):
        must(x_size > 0 and y_size > 0, "a rule has an empty side")
        must(x_size + y_size <= MAX_RULE_ITEMS, "a rule has too many items")
        rule = Rule(list(islice(members, x_size)), list(islice(members, y_size)), *counts)
        must(len({*rule.x, *rule.y}) == x_size + y_size, "a rule has an item twice")
        must(max(rule.x + rule.y) < alphabet_size, "a rule's item is not in the alphabet")
        must(rule.support >= 1, "a rule has no support")
        must(rule.support + rule.surplus <= head.items, "a rule's antecedent occurs too often")
        must(rule.usage <= head.items, "a rule is used too often")
        rules.append(rule)
    return rules


def read_labels(section: Section, head: Head, all_labelled: bool) -> list[Label]:
    """Return a label for each sequence, which is empty where its place is NONE."""
    places = section.numbers(head.sequences)
    must(max(places, default=0) <= max(Place), "a label's place is unknown")
    must(not all_labelled or Place.NONE not in places, "a sequence lacks the label that its layout needs")
    rows = len(places) - places.count(Place.NONE)
    spellings = iter(ColumnReader(section, rows).column(spelling_limit(head)))
    return [Label(Place(place), b"" if place == Place.NONE else next(spellings)) for place in places]
