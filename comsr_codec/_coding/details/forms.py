"""The details of a block whose rows are forms and values."""

from ... import _kernels
from ..._arrays import Numbers, Strings, Symbols, count_numbers, count_strings
from ..._errors import LimitError, ThresholdError, require
from ..._layout.content import Content
from ..._layout.forms import LONGEST_SAVED_DIALECT, FormedRows
from ..levels import Level
from ..streams import Draft, Section
from . import DetailsCoder

_SWAP_LINE_FEEDS = bytes.maketrans(b"\n\x03", b"\x03\n")
"""Most forms hold a line feed, which would need an escape in a list of strings."""


_BLOBS = 6
"""Of stored rows: three for the strings, and three for the rows."""


def _swapped(forms: Strings) -> Strings:
    ends = 4 + 4 * count_strings(forms)
    return forms[:ends] + forms[ends:].translate(_SWAP_LINE_FEEDS)


def _split_forms(text: bytes, count: int) -> Strings:
    forms = _swapped(_kernels.strings_split(text))
    require(count_strings(forms) <= count, "values or forms are left over")
    return forms


def _known(content: Content) -> tuple[Symbols, Strings, int, int]:
    """What the row model is told on both sides."""
    return content.database.symbols, content.alphabet, count_strings(content.labels), content.source.text_size


def _with_stored_models(content: Content) -> Draft | None:
    """Return None if the models would be beyond the format's limits."""
    cases, forms, values, _ = content.details
    try:
        *blobs, groups, homes, forms = _kernels.stored_rows_encode(
            cases, values, forms, content.database.symbols, content.alphabet, content.source.text_size
        )
    except ThresholdError:
        return None
    out = Draft()
    out.text(_kernels.strings_join(_swapped(forms)))
    out.numbers(homes)
    out.number(count_numbers(groups))
    out.numbers(groups)
    for blob in blobs:
        out.blob(blob)
    return out


def _write(content: Content, level: Level) -> Draft:
    cases, forms, values, saved = content.details
    mixed = level.modelled and level.mixes_rows
    out = Draft()
    out.blob(saved)
    out.number(count_numbers(cases))
    out.number(count_numbers(values))
    out.number(int(mixed))
    if not level.modelled and (stored := _with_stored_models(content)):
        out.stored_rows(stored)
    else:
        out.text(_kernels.strings_join(_swapped(forms)))
        out.blob(_kernels.rows_encode(cases, values, *_known(content), forms, mixed))
    return out


def saved_dialect_of(details: bytes) -> bytes:
    """Return the saved dialect of a details section, without decoding the rest."""
    return Section(details).blob()


def _most_of_forms(content: Content, count: int) -> int:
    return 2 * _kernels.FORM_BYTES_PER_BYTE * content.source.text_size + count


def _read_stored(section: Section, content: Content, rows: int, count: int) -> tuple[Numbers, Strings, Numbers]:
    forms = _split_forms(section.text(_most_of_forms(content, count)), count)
    homes, groups = section.numbers(count_strings(forms)), section.numbers(section.number(count))
    models, steps, bits, row_models, row_steps, row_bits = (section.blob() for _ in range(_BLOBS))
    section.finish()
    return _kernels.stored_rows_decode(
        models, steps, bits, row_models, row_steps, row_bits, groups, homes, forms,
        content.database.symbols, content.alphabet, content.source.text_size, 8 * rows, 8 * count
    )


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
    found = section.text_or_stored_rows(_most_of_forms(content, count))
    if isinstance(found, Section):
        require(not mixed, "a stream has the wrong type")
        return FormedRows(*_read_stored(found, content, rows, count), saved)
    forms = _split_forms(found, count)
    cases, values = _kernels.rows_decode(section.blob(), rows, count, *_known(content), forms, mixed)
    return FormedRows(cases, forms, values, saved)


FORMS = DetailsCoder(_write, _read)
