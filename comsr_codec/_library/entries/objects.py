"""What Reader.entries() yields."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime

from ..._reading.entries.columns import Entries, as_datetime


@dataclass(frozen=True, slots=True)
class Entry:
    """One logged event, with its continuation lines."""

    line: int
    """Where it starts in the original, from 1."""
    time: datetime | None
    """In UTC."""
    severity: str | None
    """One of trace, debug, info, warning, error and fatal."""
    case: str | None
    sequence: int | None
    """Its sequence's index in the reader. None for a table's row that is no event."""
    template: str | None
    variables: list[str]
    """The text of each <*> in the template."""
    text: str
    """As in the original, less the last line's end."""


Entry.__module__ = "comsr_codec"


def each_entry(parts: Iterable[Entries]) -> Iterator[Entry]:
    for entries in parts:
        yield from map(Entry, entries.line, map(as_datetime, entries.time), *entries[2:])
