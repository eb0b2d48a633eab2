"""The text of an event table: interleaving, skeletons and columns (blocks.md, 9)."""

from collections.abc import Iterator
from typing import NamedTuple

from .columns import ColumnReader
from .faults import check_limit, must
from .head import Head
from .number_forms import parse
from .sections import Label
from .streams import Section
from .symbols import item_of

MAX_WIDTH = 250
MAX_CELLS = 2**22


class Event(NamedTuple):
    sequence: int
    item: int
    first: bool


def read_events(
    section: Section, head: Head, alphabet: list[bytes], labels: list[Label], sequences: list[list[int]]
) -> Iterator[bytes]:
    """Yield the text in parts."""
    count, width = read_size(section, head)
    events = follow_switches(section.numbers(count), sequences)

    cases = [0 if event is None else 1 + event.sequence for event in events]
    context = [0 if event is None else 2 * (1 + event.item) + event.first for event in events]
    skeletons, columns = read_cells(ColumnReader(section, count, context, cases), head, width)
    named = [
        None if event is None else (labels[event.sequence].spelling, alphabet[event.item]) for event in events
    ]
    return fill(skeletons, columns, named)


def read_size(section: Section, head: Head) -> tuple[int, int]:
    count = section.number(head.text_size)
    width = section.number(MAX_WIDTH)
    check_limit("rows * (width + 4)", count * (width + 4), MAX_CELLS)
    return count, width


def read_cells(reader: ColumnReader, head: Head, width: int) -> tuple[list[bytes], list[list[bytes]]]:
    skeletons = reader.column(3 * head.text_size + 2 * reader.count)
    columns = []
    left = head.text_size
    for _ in range(width):
        columns.append(reader.column(left))
        left -= sum(map(len, columns[-1]))
    return skeletons, columns


def fill(
    skeletons: list[bytes], columns: list[list[bytes]], events: list[tuple[bytes, bytes] | None]
) -> Iterator[bytes]:
    """Yield the text in parts. An event is its label and its item."""
    parts = {skeleton: parse(skeleton) for skeleton in set(skeletons)}
    for row, (skeleton, event) in enumerate(zip(skeletons, events, strict=True)):
        named = {0: b"\x01"} | {k + 3: column[row] for k, column in enumerate(columns)}
        if event is not None:
            named |= {1: event[0], 2: event[1]}
        for part in parts[skeleton]:
            if isinstance(part, bytes):
                yield part
            else:
                must(part in named, "a skeleton names something that its row lacks")
                yield named[part]


def follow_switches(switches: list[int], sequences: list[list[int]]) -> list[Event | None]:
    """Return each row's event."""
    events: list[Event | None] = []
    rows_had: list[int] = []  # by each sequence that has had any
    open_sequences: list[int] = []  # open sequence 0 is the last
    going_on = False
    for switch in switches:
        if switch == 1:
            events.append(None)
            continue
        first = switch == (2 if going_on else 0)
        if first:
            sequence = len(rows_had)
            must(sequence < len(sequences), "a switch starts a sequence that does not exist")
            rows_had.append(0)
        else:
            k = max(switch - 2, 0)
            must(k < len(open_sequences), "a switch names a sequence that is not open")
            sequence = open_sequences.pop(-1 - k)

        symbols = sequences[sequence]
        must(rows_had[sequence] < len(symbols), "a row's sequence has no item for it")
        events.append(Event(sequence, item_of(symbols[rows_had[sequence]]), first))
        rows_had[sequence] += 1
        going_on = rows_had[sequence] < len(symbols)
        if going_on:
            open_sequences.append(sequence)
    must(len(rows_had) == len(sequences) and not open_sequences, "an item has no row")
    return events
