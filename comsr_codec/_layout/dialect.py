"""How a text is to be parsed, and the parsing of one block of it."""

from enum import IntEnum
from typing import NamedTuple

from .. import _kernels
from .._arrays import Database, Strings, count_numbers, count_strings, repeat_number
from .content import LABEL_FIRST, Gaps, Layout, Rows


class Resume(IntEnum):
    """Where in a line a block stopped."""

    AT_LINE_START = 0
    IN_ODD_LINE = 1
    AFTER_ITEM = 2
    AFTER_NESTED_ITEM = 3


class View(NamedTuple):
    """See View in _native/layout/scan.h."""

    text: bytes
    preamble: int
    target: int
    final: bool
    resume: Resume


class Parsed(NamedTuple):
    consumed: int
    resume: Resume
    fields: tuple[Gaps | Rows, Database, Strings, Strings, bytes]
    """A Content's, after its source."""


_SYNTAXES = {Layout.SPMF: 0, Layout.LINES: 1, Layout.JSONL: 2, Layout.VALUES: 3}


class LineDialect(NamedTuple):
    """See LineDialect in _native/layout/lines.h. A separator is a byte, or 0."""

    layout: Layout
    separator: int = 0
    label_separator: int = 0
    label_cell: int = 0
    items_cell: int = 0
    brackets: bool = False
    comments: bool = False
    header: bytes = b""
    label_key: bytes = b"id"
    items_key: bytes = b"events"

    def parse(self, view: View) -> Parsed:
        consumed, resume, symbols, alphabet, labels, places, waits, gaps = _kernels.lines_parse(
            *(*view, _SYNTAXES[self.layout], *self[1:])
        )
        database = Database(symbols, count_numbers(places), count_strings(alphabet))
        return Parsed(consumed, Resume(resume), (Gaps(waits, gaps), database, alphabet, labels, places))


class TableDialect(NamedTuple):
    """See TableDialect in _native/layout/table.h. Fields count from 1 here; 0 is none."""

    layout: Layout
    separator: int = 0
    case_field: int = 0
    event_field: int = 0
    case_name: bytes = b""
    event_name: bytes = b""

    def parse(self, view: View) -> Parsed:
        consumed, resume, symbols, alphabet, labels, cases, frames, columns = _kernels.table_parse(
            *view, *self[1:]
        )
        database = Database(symbols, count_strings(labels), count_strings(alphabet))
        places = repeat_number(LABEL_FIRST, database.sequences)
        return Parsed(
            consumed, Resume(resume), (Rows(cases, frames, columns), database, alphabet, labels, places)
        )


class Reading(NamedTuple):
    """What detection made of a file's beginning."""

    dialect: LineDialect | TableDialect | None
    """None for raw bytes."""
    preamble: int = 0
    note: str = ""
    """For the user, where the file was not understood."""
