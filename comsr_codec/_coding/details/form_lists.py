"""A block's forms as one text."""

from ... import _kernels
from ..._arrays import Strings, count_strings
from ..._errors import require

_SWAP_LINE_FEEDS = bytes.maketrans(b"\n\x03", b"\x03\n")
"""Most forms hold a line feed, which would need an escape in a list of strings."""


def _swapped(forms: Strings) -> Strings:
    ends = 4 + 4 * count_strings(forms)
    return forms[:ends] + forms[ends:].translate(_SWAP_LINE_FEEDS)


def join_forms(forms: Strings) -> bytes:
    return _kernels.strings_join(_swapped(forms))


def most_of_forms(text_size: int, values: int) -> int:
    """Return the size that the text may have."""
    return 2 * _kernels.FORM_BYTES_PER_BYTE * text_size + values


def split_forms(text: bytes, values: int) -> Strings:
    forms = _swapped(_kernels.strings_split(text))
    require(count_strings(forms) <= values, "values or forms are left over")
    return forms
