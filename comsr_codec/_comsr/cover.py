"""Code sets, and the records with which one covers a database."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import NamedTuple

from .. import _kernels
from .._arrays import Database, Numbers, Symbols, numbers_view, symbols_view
from .rules import IdRule, Sides, code_set_order, to_words, with_supports


class CodeSet(NamedTuple):
    """The rules larger than 1x1, in order, and a base of 1x1 rules.

    A base of None is ComSR_ful's: every 1x1 rule that holds anywhere in the database.
    """

    larger: list[IdRule]
    base: list[IdRule] | None = None

    def over(self, database: Database) -> tuple[Symbols, int, Numbers, bool, Numbers]:
        """Return the arguments that the cover kernels start with."""
        pairs = to_words(sorted(self.base or ()))
        return database.symbols, database.alphabet_size, to_words(self.larger), self.base is not None, pairs


class IdRecord(NamedTuple):
    """One use of a rule. Positions count a sequence's items from 0, X's first."""

    sequence: int
    sides: Sides
    positions: tuple[int, ...]


def cover(database: Database, code_set: CodeSet, sequences: range | None = None) -> Iterator[IdRecord]:
    """Yield the records of the sequences, each sequence's in the order they were made."""
    wanted = range(database.sequences) if sequences is None else sequences
    outlines, items, positions = map(
        numbers_view, _kernels.cover_records(*code_set.over(database), wanted.start, wanted.stop)
    )
    end = 0
    for sequence, x_size, y_size in zip(outlines[::3], outlines[1::3], outlines[2::3], strict=True):
        start, middle, end = end, end + x_size, end + x_size + y_size
        yield IdRecord(
            sequence, (tuple(items[start:middle]), tuple(items[middle:end])), tuple(positions[start:end])
        )


def used_pairs(database: Database, code_set: CodeSet) -> list[IdRule]:
    """Return the 1x1 rules that the cover uses, with their usage, in order of first use."""
    outlines, items, _ = _kernels.cover_records(*code_set.over(database), 0, database.sequences)
    pairs = numbers_view(_kernels.tally_pairs(outlines, items))
    return [IdRule((x,), (y,), usage=n) for x, y, n in zip(pairs[::3], pairs[1::3], pairs[2::3], strict=True)]


def sequence_starts(database: Database) -> memoryview:
    """Return where each sequence starts among the symbols, and where the last one ends."""
    return symbols_view(_kernels.sequence_starts(database.symbols, database.alphabet_size))


def by_sequence(records: Iterable[IdRecord]) -> dict[int, list[IdRecord]]:
    return {sequence: list(own) for sequence, own in groupby(records, lambda record: record.sequence)}


def used_rules(database: Database, records: Iterable[IdRecord]) -> list[IdRule]:
    """Return the rules of the records with supports and usage, in code set order."""
    usage = Counter(record.sides for record in records)
    rules = with_supports(database, (IdRule(*sides, usage=count) for sides, count in usage.items()))
    return sorted(rules, key=code_set_order)


def with_usage(database: Database, larger: list[IdRule]) -> list[IdRule]:
    """Return those of a code set's larger rules that its cover uses, with their usage."""
    usage = numbers_view(_kernels.tally_usage(database.symbols, database.alphabet_size, to_words(larger)))
    return [rule._replace(usage=count) for rule, count in zip(larger, usage, strict=True) if count]
