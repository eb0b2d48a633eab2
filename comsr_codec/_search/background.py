"""What a log's lines tell and its sequences do not: each template's severity, and which cases it cuts."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from .._arrays import item_of, numbers_view
from .._items.spelling import Item
from .._layout.log.fields import CONTINUES, FieldReader
from .._layout.log.severities import SEVERITIES
from .._reading.blocks import Blocks
from .._reading.entries.rows import Rows

CONTINUATION = "continuation"
"""Stands for the severity of a line such as a stack trace's."""
_EDGE_ROWS, _EDGE_BLOCKS = 10_000, 64
_USUAL_GAPS, _WIDEST_EDGE = 0.99, 0.1


class Background(NamedTuple):
    severities: Mapping[Item, str | None]
    """What most of a template's lines have."""
    headless: set[int]
    """The sequences that may have begun before the log did."""
    unfinished: set[int]


def _severities(rows: Rows, items: Sequence[Item]) -> dict[Item, str | None]:
    fields = FieldReader.of_log(rows.manner, rows.content.source.encoding).read(rows.strings)
    counts = Counter(zip(numbers_view(rows.events), fields.roles, fields.severities, strict=True))
    return {
        items[item_of(event)]: CONTINUATION if role == CONTINUES else SEVERITIES[severity]
        for (event, role, severity), _ in reversed(counts.most_common())
        if event
    }


def _at_edge(owners: list[int]) -> set[int]:
    """`owners` are the rows' sequences, from an edge inwards. Return those within a usual gap of it."""
    latest, gaps = dict[int, int](), [1]
    for row, owner in enumerate(owners):
        if owner in latest:
            gaps.append(row - latest[owner])
        latest[owner] = row
    reach = min(sorted(gaps)[int(len(gaps) * _USUAL_GAPS)], 1 + int(len(owners) * _WIDEST_EDGE))
    return set(owners[:reach])


def background_of(blocks: Blocks, among: Iterable[int] | None = None) -> Background | None:
    """Return None if it is no log. Only the blocks at its ends are decoded, and those with a new template."""
    logs = [number for number, outline in enumerate(blocks.outlines()) if outline.is_log and outline.items]
    if not logs:
        return None
    rows_at = lru_cache(2)(lambda number: Rows.of(blocks.block(number)))

    def edge(step: int) -> set[int]:
        owners: list[int] = []
        for number in logs[::step][:_EDGE_BLOCKS]:
            fragments = blocks.index.fragments(number)
            numbers = dict(zip(fragments.indices, fragments.numbers, strict=True))
            owners += [numbers[case - 1] for case in rows_at(number).cases[::step] if case]
            if len(owners) >= _EDGE_ROWS:
                break
        return _at_edge(owners)

    headless, severities = edge(1), dict[Item, str | None]()
    for number in logs if among is None else sorted(set(among).intersection(logs)):
        if not severities.keys() >= set(items := blocks.block(number).items):
            severities = dict.fromkeys(items) | _severities(rows_at(number), items) | severities
    return Background(severities, headless, edge(-1))
