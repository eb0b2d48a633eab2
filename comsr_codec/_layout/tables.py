"""The layouts with an event to a row."""

import re
from typing import NamedTuple

from .. import _kernels
from .._arrays import (
    Database,
    Numbers,
    Strings,
    count_strings,
    numbers_view,
    repeat_number,
    strings_data,
    to_numbers,
)
from .._items.spelling import integer_or, read_cell, read_json_text
from .content import LABEL_FIRST, Content, Syntax
from .dialect import Parsed, Resume, View
from .keys import sought_path
from .layouts import Layout

CODE = re.compile(b"%c([^\\0])" % _kernels.MARK)
"""Stands for a cell in a skeleton."""
_SCANNERS = {Layout.EVENTS: _kernels.SYNTAX_SEPARATED, Layout.JSON_EVENTS: _kernels.SYNTAX_JSON}


class TableCells(NamedTuple):
    """A table's rows: the case of each, its skeleton, and its other cells by column."""

    cases: Numbers
    skeletons: Strings
    columns: tuple[Strings, ...]

    def skeleton(self, row: int) -> bytes:
        return bytes(
            strings_data(_kernels.strings_take(self.skeletons, to_numbers([row]), len(self.skeletons)))
        )

    def last_event(self) -> int | None:
        """Return the last row that is an event."""
        cases = numbers_view(self.cases)
        return next((row for row in reversed(range(len(cases))) if cases[row]), None)


class TableDialect(NamedTuple):
    """See TableDialect in _native/layout/tables/table.h. Fields count from 1 here; 0 is none."""

    layout: Layout
    separator: int = 0
    case_field: int = 0
    event_field: int = 0
    case_name: bytes = b""
    event_name: bytes = b""
    doubled: bool = False

    def parse(self, view: View) -> Parsed:
        fields = self._asdict()
        for role, name in ("case_path", self.case_name), ("event_path", self.event_name):
            fields[role] = sought_path(name, view.encoding)
        consumed, resume, symbols, alphabet, labels, cases, skeletons, columns, ends, caseless, eventless = (
            _kernels.table_parse(*view.arguments(), syntax=_SCANNERS[fields.pop("layout")], **fields)
        )
        database = Database(symbols, count_strings(labels), count_strings(alphabet))
        places = repeat_number(LABEL_FIRST, database.sequences)
        return Parsed(
            consumed,
            Resume(resume),
            (TableCells(cases, skeletons, columns), database, alphabet, labels, places),
            row_ends=ends,
            left_out=(
                (_emptiness(b"case", self.case_name, self.case_field), caseless),
                (_emptiness(b"event", self.event_name, self.event_field), eventless),
            ),
        )


def _emptiness(role: bytes, name: bytes, field: int) -> bytes:
    column = b"'%s'" % name if name else b"column %d" % field
    return b"their %s, %s, is empty; pass --%s to name another" % (role, column, role)


def _rows(content: Content) -> tuple[bytes, Numbers]:
    source, (cases, skeletons, columns), database, alphabet, labels, *_ = content
    events = _kernels.table_events(database.symbols, cases)
    return _kernels.table_render(alphabet, labels, cases, events, skeletons, columns, source.text_size)


def _render(content: Content) -> bytes:
    return _rows(content)[0]


EVENTS = Syntax(_render, integer_or(read_cell), read_cell, _rows)
JSON_EVENTS = Syntax(_render, integer_or(read_json_text), read_json_text, _rows)
