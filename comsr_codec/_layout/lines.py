"""The layouts with a sequence to a line."""

from typing import NamedTuple

from .. import _kernels
from .._arrays import Database, Numbers, Strings, count_numbers, count_strings
from .._items import charset
from .._items.spelling import integer_or, read_cell, read_json_text, read_value
from .content import Content, Syntax
from .dialect import Parsed, Resume, View
from .keys import sought_path
from .layouts import Layout

_SCANNERS = {
    Layout.SPMF: _kernels.SYNTAX_SPMF,
    Layout.LINES: _kernels.SYNTAX_SEPARATED,
    Layout.JSONL: _kernels.SYNTAX_JSON,
    Layout.VALUES: _kernels.SYNTAX_VALUES,
}


class Gaps(NamedTuple):
    """The text around the items and labels."""

    waits: Numbers
    changed: Strings


class LineDialect(NamedTuple):
    """See LineDialect in _native/layout/lines/lines.h. A separator is a byte, or 0."""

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
    item_key: bytes = b""

    def parse(self, view: View) -> Parsed:
        fields = self._asdict()
        fields |= {
            key: sought_path(fields[key], view.encoding) for key in ("label_key", "items_key", "item_key")
        }
        consumed, resume, symbols, alphabet, labels, places, waits, gaps = _kernels.lines_parse(
            *view.arguments(), syntax=_SCANNERS[fields.pop("layout")], **fields
        )
        database = Database(symbols, count_numbers(places), count_strings(alphabet))
        return Parsed(consumed, Resume(resume), (Gaps(waits, gaps), database, alphabet, labels, places))


def _render(content: Content) -> bytes:
    source, (waits, gaps), database, alphabet, labels, places, _ = content
    return _kernels.lines_render(database.symbols, alphabet, labels, places, waits, gaps, source.text_size)


SPMF = Syntax(_render, integer_or(charset.decode), charset.decode)
LINES = Syntax(_render, integer_or(read_cell), read_cell)
JSONL = Syntax(_render, integer_or(read_json_text), read_json_text)
VALUES = Syntax(_render, integer_or(read_value), integer_or(read_value))
