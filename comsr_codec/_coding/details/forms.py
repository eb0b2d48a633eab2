"""The details of a block whose rows are forms and values."""

from ... import _kernels
from ..._arrays import Strings, Symbols, count_numbers, count_strings
from ..._errors import LimitError, require
from ..._layout.content import Content
from ..._layout.forms import LONGEST_SAVED_DIALECT, FormedRows
from ..levels import Level
from ..streams import Draft, Section
from . import DetailsCoder
from .form_lists import join_forms, most_of_forms, split_forms
from .stored_rows import StringsReader, read_stored_forms, read_stored_rows, write_stored_rows


def _known(content: Content) -> tuple[Symbols, Strings, int, int]:
    """What the row model is told on both sides."""
    return content.database.symbols, content.alphabet, count_strings(content.labels), content.source.text_size


def _write(content: Content, level: Level) -> Draft:
    cases, forms, values, saved = content.details
    stored = None if level.modelled and level.mixes_rows else write_stored_rows(content)
    out = Draft()
    out.blob(saved)
    out.number(count_numbers(cases))
    out.number(count_numbers(values))
    out.number(int(not stored))
    if stored:
        out.stored_rows(stored)
    else:
        out.text(join_forms(forms))
        out.blob(_kernels.rows_encode(cases, values, *_known(content), forms))
    return out


def saved_dialect_of(details: bytes) -> bytes:
    """Return the saved dialect of a details section, without decoding the rest."""
    return Section(details).blob()


def _opening(section: Section, size: int) -> tuple[bytes, int, int, bool, bytes | Section]:
    """Read as far as the forms, or the stored rows that begin with them."""
    saved = section.blob()
    require(len(saved) <= LONGEST_SAVED_DIALECT, "a saved dialect is too long")
    rows, count = section.number(size), section.number(_kernels.VALUES_PER_BYTE * size)
    if count > _kernels.MAX_VALUES:
        raise LimitError(f"{count} values are beyond the limit for one block")
    require(rows <= count, "a row has no form")
    return (
        saved,
        rows,
        count,
        bool(section.number(1)),
        section.text_or_stored_rows(most_of_forms(size, count)),
    )


def forms_of(details: bytes, size: int) -> tuple[Strings, StringsReader | None]:
    """Return the forms of a details section without its rows, and if it can be done a way to its strings."""
    _, _, count, _, found = _opening(Section(details), size)
    return (
        read_stored_forms(found, size, count)
        if isinstance(found, Section)
        else (split_forms(found, count), None)
    )


def _read(section: Section, content: Content) -> FormedRows:
    require(count_strings(content.labels) == content.database.sequences, "a case has no label")
    saved, rows, count, mixed, found = _opening(section, content.source.text_size)
    if isinstance(found, Section):
        require(not mixed, "a stream has the wrong type")
        return FormedRows(*read_stored_rows(found, content, rows, count), saved)
    forms = split_forms(found, count)
    cases, values = _kernels.rows_decode(section.blob(), rows, count, *_known(content), forms, mixed)
    return FormedRows(cases, forms, values, saved)


FORMS = DetailsCoder(_write, _read)
