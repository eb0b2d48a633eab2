"""The details of a block whose rows are forms and values."""

from ... import _kernels
from ..._arrays import Strings, Symbols, count_numbers, count_strings
from ..._errors import LimitError, require
from ..._layout.content import Content
from ..._layout.forms import LONGEST_SAVED_DIALECT, FormedRows
from ..levels import Level
from ..streams import Draft, Section
from . import DetailsCoder

_SWAP_LINE_FEEDS = bytes.maketrans(b"\n\x03", b"\x03\n")
"""Most forms hold a line feed, which would need an escape in a list of strings."""


def _swapped(forms: Strings) -> Strings:
    ends = 4 + 4 * count_strings(forms)
    return forms[:ends] + forms[ends:].translate(_SWAP_LINE_FEEDS)


def _known(content: Content) -> tuple[Symbols, Strings, int, int]:
    """What the row model is told on both sides."""
    return content.database.symbols, content.alphabet, count_strings(content.labels), content.source.text_size


def _write(content: Content, level: Level) -> Draft:
    cases, forms, values, saved = content.details
    mixed = level.modelled and level.mixes_rows
    out = Draft()
    out.blob(saved)
    out.number(count_numbers(cases))
    out.number(count_numbers(values))
    out.number(int(mixed))
    out.text(_kernels.strings_join(_swapped(forms)))
    out.blob(_kernels.rows_encode(cases, values, *_known(content), forms, mixed))
    return out


def saved_dialect_of(details: bytes) -> bytes:
    """Return the saved dialect of a details section, without decoding the rest."""
    return Section(details).blob()


def _read(section: Section, content: Content) -> FormedRows:
    size = content.source.text_size
    saved = section.blob()
    require(len(saved) <= LONGEST_SAVED_DIALECT, "a saved dialect is too long")
    require(count_strings(content.labels) == content.database.sequences, "a case has no label")
    rows, count = section.number(size), section.number(_kernels.VALUES_PER_BYTE * size)
    if count > _kernels.MAX_VALUES:
        raise LimitError(f"{count} values are beyond the limit for one block")
    require(rows <= count, "a row has no form")
    mixed = bool(section.number(1))
    forms = _swapped(_kernels.strings_split(section.text(2 * _kernels.FORM_BYTES_PER_BYTE * size + count)))
    require(count_strings(forms) <= count, "values or forms are left over")
    cases, values = _kernels.rows_decode(section.blob(), rows, count, *_known(content), forms, mixed)
    return FormedRows(cases, forms, values, saved)


FORMS = DetailsCoder(_write, _read)
