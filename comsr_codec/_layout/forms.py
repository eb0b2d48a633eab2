"""Rows as forms and the values that fill them: the details of logs, XES and some tables.

_native/layout/forms/forms.h says what a form is. A layout finds the rows and their events. The rest is here.
"""

from typing import Any, NamedTuple

import msgpack

from .. import _kernels
from .._arrays import (
    NO_NUMBERS,
    NO_STRINGS,
    Database,
    Numbers,
    Strings,
    count_strings,
    repeat_number,
    strings_data,
)
from .._errors import require
from .content import LABEL_FIRST, Content

LARGEST_TARGET = _kernels.MAX_VALUES // 2
"""Bytes that are parsed as one block at most, whatever the block size, so that its values stay in bounds."""

LONGEST_SAVED_DIALECT = 1 << 16


class FormedRows(NamedTuple):
    cases: Numbers
    """By row: 1 + its sequence, or 0 if it is no event."""
    forms: Strings
    values: Numbers
    saved_dialect: bytes
    """How the text was read, for whoever appends to it."""


class CutRows(NamedTuple):
    forms: Strings
    values: Numbers
    row_forms: Numbers
    first_rows: Numbers
    """By form: the row in which it is first used."""


def cut_rows(
    text: bytes,
    ends: Numbers,
    syntax: int,
    *,
    cases: Numbers = NO_NUMBERS,
    labels: Strings = NO_STRINGS,
    events: Numbers = NO_NUMBERS,
    alphabet: Strings = NO_STRINGS,
    separator: int = 0,
) -> CutRows:
    """Cut rows in a CUT_ syntax. What is given of their labels and items need not be spelled again."""
    return CutRows(*_kernels.forms_cut(text, ends, cases, events, alphabet, labels, syntax, separator))


def content_fields(
    rows: FormedRows, symbols: bytes, alphabet: Strings, labels: Strings
) -> tuple[FormedRows, Database, Strings, Strings, Numbers]:
    """Return what Parsed holds. Every sequence has a label, though it may be empty."""
    database = Database(symbols, count_strings(labels), count_strings(alphabet))
    return rows, database, alphabet, labels, repeat_number(LABEL_FIRST, database.sequences)


def save_dialect(*members: object) -> bytes:
    saved: bytes = msgpack.packb(members, unicode_errors="surrogatepass")
    return saved if len(saved) <= LONGEST_SAVED_DIALECT else b""


def read_saved_dialect(saved: bytes, *kinds: Any) -> list[Any] | None:
    """Return its members if they are of these kinds. One from another version is passed over."""
    try:
        members = msgpack.unpackb(saved, unicode_errors="surrogatepass")
    except (ValueError, TypeError, msgpack.UnpackException):
        return None
    fits = isinstance(members, list) and len(members) == len(kinds) and all(map(isinstance, members, kinds))
    return members if fits else None


def rows_of(content: Content) -> tuple[bytes, Numbers]:
    source, (cases, forms, values, _), database, alphabet, labels, *_ = content
    require(
        max(len(strings_data(alphabet)), len(strings_data(labels)))
        <= source.layout.traits.growth * source.text_size,
        "the items or labels are larger than their block allows",
    )
    events = _kernels.table_events(database.symbols, cases)
    return _kernels.forms_render(forms, values, events, alphabet, labels, source.text_size)


def render_rows(content: Content) -> bytes:
    return rows_of(content)[0]
