"""The items section's codings by id (README.md, Ids; blocks.md, 8). A new one is a module and a row."""

from collections.abc import Callable

from .faults import must
from .head import Head
from .items import read_modelled, read_ranked, read_records
from .rules.lanes import read_rule_coding
from .sections import Rule
from .streams import Section
from .symbols import END

CODINGS: dict[int, Callable[[Section, Head, int, list[Rule]], list[int]]] = {
    0: read_records,
    1: read_ranked,
    2: read_modelled,
    3: read_modelled,
    5: read_rule_coding,
}
"""Each gives the block's symbols, from the section, head, alphabet size and rules."""

BY_COLUMNS = (7, 8, 9)
"""These have no items section: see by_columns.py."""


def read_sequences(section: Section, head: Head, alphabet_size: int, rules: list[Rule]) -> list[list[int]]:
    """Return each sequence's symbols, without its END."""
    if head.items == 0:
        symbols = [END] * head.sequences
    else:
        symbols = CODINGS[head.coding](section, head, alphabet_size, rules)

    must(len(symbols) == head.sequences + head.items, "the wrong number of symbols")
    must(1 not in symbols, "an END is joined")
    sequences: list[list[int]] = [[]]
    for symbol in symbols:
        if symbol == END:
            sequences.append([])
        else:
            sequences[-1].append(symbol)
    must(not sequences.pop(), "the last symbol is not END")
    must(len(sequences) == head.sequences, "the wrong number of sequences")
    return sequences
