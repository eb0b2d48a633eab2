"""An event table that is stored column by column (blocks.md, 8, codings 7 to 9)."""

from collections.abc import Iterator

from .columns import ColumnReader
from .events import fill, read_cells, read_size
from .faults import must
from .head import Head
from .streams import Section


def read_by_columns(section: Section, head: Head) -> tuple[Iterator[bytes], int]:
    """Return the text in parts, and the size of the alphabet."""
    must(head.layout in (4, 5), "this layout cannot be stored by columns")
    count, width = read_size(section, head)
    case_at = section.number(width)
    event_at = section.number(width + 1)
    skeletons, columns = read_cells(ColumnReader(section, count), head, width + 2)
    items = columns.pop(event_at)
    labels = columns.pop(case_at)

    events = [(label, item) if label or item else None for label, item in zip(labels, items, strict=True)]
    must(all(all(event) for event in events if event), "a row has only one of a label and an item")
    must(sum(map(bool, items)) == head.items, "the wrong number of items")
    must(len(set(labels) - {b""}) == head.sequences, "the wrong number of sequences")
    return fill(skeletons, columns, events), len(set(items) - {b""})
