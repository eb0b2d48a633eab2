"""What a layout makes of one block's bytes, and the way back."""

import zlib
from enum import IntEnum
from typing import NamedTuple

from .. import _kernels
from .._arrays import NO_NUMBERS, NO_STRINGS, Database, Numbers, Strings
from .._errors import require
from . import charset


class Layout(IntEnum):
    """The ids are format."""

    RAW = 0
    SPMF = 1
    LINES = 2
    JSONL = 3
    EVENTS = 4
    JSON_EVENTS = 5
    VALUES = 6

    @property
    def title(self) -> str:
        return "events" if self.is_table else self.name.lower()

    @property
    def is_table(self) -> bool:
        return self in (Layout.EVENTS, Layout.JSON_EVENTS)

    @property
    def is_json(self) -> bool:
        return self in (Layout.JSONL, Layout.JSON_EVENTS, Layout.VALUES)


FORMATS = ("auto", "spmf", "lines", "jsonl", "events", "raw")
"""What a user can ask for."""

NO_LABEL, LABEL_FIRST, LABEL_LAST = range(3)


class Gaps(NamedTuple):
    """The text around the items of a layout with a sequence to a line."""

    waits: Numbers
    changed: Strings


class Rows(NamedTuple):
    """A table's rows: the case of each, its frame, and its other cells by column."""

    cases: Numbers
    frames: Strings
    columns: tuple[Strings, ...]


class Source(NamedTuple):
    """The facts about a block's bytes."""

    layout: Layout
    encoding: str
    continues: bool
    """Whether the first sequence carries on from the previous block's last."""
    size: int
    text_size: int
    checksum: int


class Content(NamedTuple):
    source: Source
    details: Gaps | Rows | bytes
    database: Database = Database(b"", 0, 0)
    alphabet: Strings = NO_STRINGS
    labels: Strings = NO_STRINGS
    places: Numbers = NO_NUMBERS
    """By sequence: whether it has a label, and where."""


def raw_content(data: bytes) -> Content:
    return Content(Source(Layout.RAW, "", False, len(data), len(data), zlib.crc32(data)), data)


def render_text(content: Content) -> bytes:
    source, details, (symbols, _, _), alphabet, labels, places = content
    if isinstance(details, Gaps):
        return _kernels.lines_render(symbols, alphabet, labels, places, *details, source.text_size)
    if isinstance(details, Rows):
        events = _kernels.table_events(symbols, details.cases)
        return _kernels.table_render(
            alphabet, labels, details.cases, events, details.frames, details.columns, source.text_size
        )
    return details


def render(content: Content) -> bytes:
    """Return the block's original bytes, checked against their size and checksum."""
    data = charset.from_text(render_text(content), content.source.encoding)
    require(
        len(data) == content.source.size and zlib.crc32(data) == content.source.checksum,
        "the decoded bytes do not match their checksum",
    )
    return data
