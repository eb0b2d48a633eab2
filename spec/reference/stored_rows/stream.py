"""The columns of a stream, and its values (stored-rows.md, 2 and 4)."""

from collections.abc import Hashable
from dataclasses import dataclass

from ..faults import must
from ..models.arithmetic import G
from ..rows import memory as kinds
from ..rows.forms import Form
from ..rules.lanes import LEAST_STATE, words_of
from ..streams import Section
from . import models as guesses
from .models import WRAP, Family, Model, Models

FOR_FORM, FOR_SWITCH, FOR_PLACE = range(3)


@dataclass
class Column:
    family: Family
    kind: int
    model: Model
    last: int


def memory_place(family: Family, guess: int, key: int) -> tuple[int, int]:
    return guess, (key if guess == guesses.BY_LABEL else key * G % WRAP >> 50) % (1 << family.bits)


def recall(family: Family, guess: int, key: int, otherwise: int) -> int:
    held_key, value = family.memories.get(memory_place(family, guess, key), (0, 0))
    return value if held_key == key else otherwise


class Stream:
    def __init__(self, section: Section, forms: list[Form], group_starts: list[int]) -> None:
        self.models, steps, self.bits = Models(section.blob()), section.blob(), section.blob()
        must(len(steps) >= 10, "a stream lacks its states")
        self.states = [int.from_bytes(steps[at : at + 5], "little") for at in (0, 5)]
        self.words = words_of(steps[10:])
        self.forms, self.group_starts = forms, group_starts
        self.families: dict[tuple[int, int, int], Family] = {}
        self.columns: dict[Hashable, Column] = {}
        self.bits_taken = self.label = self.previous = self.string = 0

    def family(self, scope: int, name: int, kind: int) -> Family:
        models = self.models
        if (scope, name, kind) not in self.families:
            must(len(self.families) < len(models.families), "a family is not stored")
            family = self.families[scope, name, kind] = models.families[len(self.families)]
            if family.has_group:
                must(models.next_group < len(self.group_starts), "a family has no group left to take")
                family.next = self.group_starts[models.next_group]
                models.next_group += 1
            elif kind == kinds.FORM:
                family.next = models.next_form
        return self.families[scope, name, kind]

    def column(self, key: Hashable, scope: int, name: int, kind: int) -> Column:
        if key not in self.columns:
            must(len(self.columns) < 2**20, "too many columns")
            family = self.family(scope, name, kind)
            self.columns[key] = Column(family, kind, self.models.of_column(family), family.last)
        return self.columns[key]

    def bare_value(self, purpose: int, context: int, scope: int = 0) -> int:
        return self.value(self.column((purpose, context), scope, purpose, kinds.FORM * (purpose == FOR_FORM)))

    def spelling(self, context: int, scope: int) -> tuple[int, list[int]]:
        """Return a form's number, and the values of its slots."""
        f = self.bare_value(FOR_FORM, context, scope)
        must(f < len(self.forms), "a value names an unknown form")
        self.models.next_form += f == self.models.next_form
        slots = enumerate(zip(self.forms[f].names, self.forms[f].kinds, strict=True))
        columns = [self.column((context, f, i), scope, name, kind) for i, (name, kind) in slots]
        return f, [*map(self.value, columns)]

    def step(self, model: Model) -> int:
        state = self.states.pop(0)
        i = model.owner(state % 65536)
        state = (state >> 16) * (model.starts[i + 1] - model.starts[i]) + state % 65536 - model.starts[i]
        if state < LEAST_STATE:
            word = next(self.words, -1)
            must(word >= 0, "a stream is cut short")
            state = state << 16 | word
        self.states.append(state)
        return i

    def take_bits(self, count: int) -> int:
        first, skipped = divmod(self.bits_taken, 8)
        self.bits_taken += count
        must(self.bits_taken <= 8 * len(self.bits), "raw bits are cut short")
        return (int.from_bytes(self.bits[first : first + 9], "little") >> skipped) % (1 << count)

    def guess(self, column: Column, guess: int, keys: dict[int, int]) -> int:
        family, others = column.family, self.models.families
        if guess in keys:
            return recall(family, guess, keys[guess], family.last)
        if guess == guesses.LINK_BY_LABEL:
            return recall(others[family.link], guesses.BY_LABEL, self.label, family.last)
        if guess > guesses.NEXT:
            return others[family.link if guess == guesses.LINK_LAST else family.neighbour].last
        return [0, column.last, family.last, self.label, family.next][guess]

    def value(self, column: Column) -> int:
        family, model = column.family, column.model
        keys = dict(zip(guesses.RECALLED, (self.label, self.previous, self.string, family.last), strict=True))
        bucket = model.buckets[self.step(model) if len(model.buckets) > 1 else 0]
        offset = (bucket.least + self.take_bits(bucket.bits)) * model.unit
        v = (self.guess(column, bucket.guess, keys) + offset) % WRAP
        for guess in family.made.intersection(keys):
            family.memories[memory_place(family, guess, keys[guess])] = keys[guess], v
        family.next += v == family.next
        self.string = v if column.kind == kinds.STRING else self.string
        column.last = family.last = self.previous = v
        return v

    def finish(self) -> None:
        must(self.states == [LEAST_STATE] * 2 and next(self.words, -1) < 0, "a stream has steps left over")
        must(self.bits_taken + 8 > 8 * len(self.bits), "a stream has raw bits left over")
        must(len(self.families) == len(self.models.families), "a stream has families left over")
