"""Making a dictionary: the search of `fast`, run on a sample, with a table that can code anything."""

from collections import Counter
from collections.abc import Iterable, Mapping
from itertools import accumulate, chain
from typing import Any

from .. import _kernels
from .._arrays import Database, to_numbers
from .._coding.rule_coding import StoredTable
from .._comsr.refine import Budget, kinds_for, one_by_one_rules, refine
from .._errors import ThresholdError
from .._items.spelling import Element, Item
from .._items.values import checked_sequences, has_itemsets, item_order, items_in
from .alphabet import Alphabet
from .dictionary import Dictionary
from .file import MAX_ALPHABET, Parts, write_parts
from .literals import spell

SAMPLE_POSITIONS = 4_000_000
_STEPS_PER_POSITION, _STEPS_AT_LEAST = 8, 1_000_000
_TOLL, _LEAST_SHARE = 256, 0.07


def _size(sequence: list[Element]) -> int:
    return 1 + len(items_in(sequence))


def sample_of(sequences: Iterable[list[Element]]) -> list[list[Element]]:
    """Keep every sequence, or every second, fourth and so on, whichever first fits. A vast one is cut."""
    kept: list[list[Element]] = []
    stride, positions = 1, 0
    for number, sequence in enumerate(sequences):
        if number % stride:
            continue
        if _size(sequence) > SAMPLE_POSITIONS:
            sizes = accumulate(len(element) if isinstance(element, list) else 1 for element in sequence)
            sequence = sequence[: sum(size < SAMPLE_POSITIONS for size in sizes)]
        kept.append(sequence)
        positions += _size(sequence)
        while positions > SAMPLE_POSITIONS:
            kept, stride = kept[::2], 2 * stride
            positions = sum(map(_size, kept))
    return kept


def _alphabet_of(sample: list[list[Element]]) -> tuple[list[Item], bool]:
    """Return the items, less the rarest if there are too many, and whether lone ones come as lists."""
    counts = Counter[Any]()
    lone_lists = 0
    for sequence in sample:
        counts.update(items_in(sequence))
        if has_itemsets(sequence):
            lone_lists += sum(len(element) == 1 if isinstance(element, list) else -1 for element in sequence)
        else:
            lone_lists -= len(sequence)
    items = [item for item, _ in counts.most_common(_kernels.MOST_ITEMS - 1)]
    fitting = sum(size <= MAX_ALPHABET for size in accumulate(len(spell(item)) for item in items))
    return sorted(items[:fitting], key=item_order), lone_lists > 0


def _table_for(database: Database) -> StoredTable:
    steps = _STEPS_AT_LEAST + _STEPS_PER_POSITION * (database.sequences + database.items)
    splits = _kernels.MOST_SPLITS
    while True:
        code_set = one_by_one_rules(database, to_numbers([0]))
        refine(code_set, kinds_for(database), 0, Budget(steps, _TOLL, _LEAST_SHARE, splits))
        try:
            return StoredTable(*_kernels.dictionary_write(code_set))
        except ThresholdError:  # too many cells; the 1x1 rules alone have fewer than there are positions
            if not splits:
                raise
            splits //= 16


def train_on(sample: list[list[Element]]) -> Dictionary:
    items, wraps = _alphabet_of(sample)
    alphabet = Alphabet(items, wraps)
    coded = [alphabet.spell(sequence).symbols for sequence in sample or [[]]]
    database = Database(bytes(4).join(chain(coded, [b""])), len(coded), len(items) + 1)
    return Dictionary(
        write_parts(Parts(items, wraps, database.sequences + database.items, _table_for(database)))
    )


def train(sequences: Iterable[Any] | Mapping[Any, Any]) -> Dictionary:
    """Find the rules that code sequences like these, given as for encode().

    Of more than four million items, an even sample is used.
    """
    return train_on(sample_of(checked_sequences(sequences)))
