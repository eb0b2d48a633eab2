"""Rows whose models are stored, which is quick both ways. spec/stored-rows.md defines it."""

from collections.abc import Callable
from typing import TypeAlias

from ... import _kernels
from ..._arrays import Numbers, Strings, count_numbers, count_strings
from ..._errors import ThresholdError
from ..._layout.content import Content
from ..streams import Draft, Section
from .form_lists import join_forms, most_of_forms, split_forms

StringsReader: TypeAlias = Callable[[Strings, int], tuple[Strings, Numbers]]
"""From the alphabet and the count of labels, gives the completed forms, and each string's form and values."""


def write_stored_rows(content: Content) -> Draft | None:
    """Return None if the models would be beyond the format's limits."""
    cases, forms, values, _ = content.details
    try:
        forms, homes, groups, *streams = _kernels.stored_rows_encode(
            cases, values, forms, content.database.symbols, content.alphabet, content.source.text_size
        )
    except ThresholdError:
        return None
    out = Draft()
    out.text(join_forms(forms))
    out.numbers(homes)
    out.number(count_numbers(groups))
    out.numbers(groups)
    for blob in streams:
        out.blob(blob)
    return out


def read_stored_rows(
    section: Section, content: Content, rows: int, count: int
) -> tuple[Numbers, Strings, Numbers]:
    """Return the cases, the forms and the values."""
    size = content.source.text_size
    strings, of_rows = _strings(section, size, count), _stream(section)
    section.finish()
    known = content.database.symbols, content.alphabet, size
    return _kernels.stored_rows_decode(*strings, *of_rows, *known, 8 * rows, 8 * count)


def read_stored_forms(section: Section, size: int, count: int) -> tuple[Strings, StringsReader]:
    strings = _strings(section, size, count)
    return strings[0], lambda alphabet, labels: _kernels.stored_strings_decode(
        *strings, alphabet, labels, size, count
    )


def _strings(
    section: Section, size: int, count: int
) -> tuple[Strings, Numbers, Numbers, bytes, bytes, bytes]:
    """Return the forms, their homes, the groups, and the stream of the strings."""
    forms = split_forms(section.text(most_of_forms(size, count)), count)
    homes, groups = section.numbers(count_strings(forms)), section.numbers(section.number(count))
    return forms, homes, groups, *_stream(section)


def _stream(section: Section) -> tuple[bytes, bytes, bytes]:
    return section.blob(), section.blob(), section.blob()
