"""The `records` coding: the paper's (rule|positions) records and the leftovers, written out."""

from array import array
from collections.abc import Iterable

import msgpack

from .._arrays import END, Database, Symbols, item_of, symbol_of, symbols_view
from .._comsr.cover import CodeSet, IdRecord, by_sequence, cover, sequence_starts, used_rules
from .._comsr.rules import IdRule
from .._errors import require
from .._limits import MAX_RULE_SIZE
from .codings import Counts, ItemCoder
from .streams import Draft, Objects, Section

_BYTES_PER_SYMBOL = 32
"""No item or end of a sequence takes more, written out."""


def write_records(database: Database, larger: list[IdRule]) -> tuple[Draft, list[IdRule]]:
    """Return the section, and the table that its records index: every rule used."""
    records = list(cover(database, CodeSet([rule for rule in larger if rule.size > 2])))
    table = used_rules(database, records)
    numbers = {rule.sides: number for number, rule in enumerate(table)}
    grouped = by_sequence(records)
    symbols = symbols_view(database.symbols)
    starts = sequence_starts(database)
    packer = msgpack.Packer()
    written = bytearray()
    for sequence in range(database.sequences):
        own = symbols[starts[sequence] : starts[sequence + 1] - 1]
        used = grouped.get(sequence, [])
        written += packer.pack(
            [
                len(own),
                [[numbers[record.sides], *record.positions] for record in used],
                [[item_of(own[position]), position] for position in uncovered(len(own), used)],
                [position for position, symbol in enumerate(own) if symbol & 1],
            ]
        )
    out = Draft()
    out.compressed(bytes(written))
    return out, table


def uncovered(length: int, records: Iterable[IdRecord]) -> list[int]:
    """Return the positions of a sequence's leftovers."""
    covered = {position for record in records for position in record.positions}
    return [position for position in range(length) if position not in covered]


def read_records(section: Section, counts: Counts) -> Symbols:
    sequences, items, alphabet_size, rules = counts
    objects = Objects(section.compressed(_BYTES_PER_SYMBOL * (sequences + items)))
    rule_symbols = [[symbol_of(item) for item in rule.antecedent + rule.consequent] for rule in rules()]
    symbols = array("I")
    for _ in range(sequences):
        require(objects.array(4) == 4, "a sequence's records are malformed")
        length = objects.number(items)
        items -= length
        own = array("I", [END]) * length
        for _ in range(objects.array(length)):
            size = objects.array(MAX_RULE_SIZE + 1)
            rule = rule_symbols[objects.number(len(rule_symbols) - 1)]
            require(size == len(rule) + 1, "a record does not fit its rule")
            for symbol in rule:
                own[objects.number(length - 1)] = symbol
        for _ in range(objects.array(length)):
            require(objects.array(2) == 2, "a leftover is malformed")
            symbol = symbol_of(objects.number(alphabet_size - 1))
            own[objects.number(length - 1)] = symbol
        require(END not in own, "a position is neither covered nor a leftover")
        for _ in range(objects.array(length)):
            own[objects.number(length - 1)] |= 1
        symbols += own
        symbols.append(END)
    objects.finish()
    return symbols.tobytes()


RECORDS = ItemCoder(write_records, read_records)
