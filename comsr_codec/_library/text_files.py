"""An archive's original bytes as a text file."""

import codecs
import io
import locale
import sys
from typing import IO, Any, cast

from .._errors import OptionError
from .._items.charset import canonical_name
from .byte_files import PackingFile

_ORDER = "le" if sys.byteorder == "little" else "be"
_UNMARKED = {"utf-8-sig": "utf-8", "utf-16": f"utf-16-{_ORDER}", "utf-32": f"utf-32-{_ORDER}"}
"""TextIOWrapper seeks to learn whether a byte-order mark is due. An archive cannot, so it is put here."""


class TextFile(io.TextIOWrapper):
    """Leaves to its buffer what an exception or the lack of a close() means."""

    def __exit__(self, error_type: type[BaseException] | None, *error: Any) -> None:
        if error_type and self.buffer is not None:
            self.buffer.__exit__(error_type, *error)  # type: ignore[attr-defined]
        self.close()

    def __del__(self) -> None:
        """Closing here would commit half a file, or close a buffer that is still in use."""


def checked_encoding(encoding: str, errors: str | None, newline: str | None) -> str:
    """Refuse bad options before any file is touched, and return the encoding's usual name."""
    io.TextIOWrapper(io.BytesIO(), encoding, errors, newline).close()
    return codecs.lookup(locale.getencoding() if encoding == "locale" else encoding).name


def layout_encoding(encoding: str) -> str | None:
    """Return the encoding to read items in. Text in one that layouts cannot read is packed all the same."""
    try:
        return canonical_name(_UNMARKED.get(encoding, encoding))
    except OptionError:
        return None


def needs_mark(encoding: str) -> bool:
    return encoding in _UNMARKED


def text_writer(
    file: PackingFile, encoding: str, errors: str | None, newline: str | None, *, marked: bool
) -> TextFile:
    """No text waits in the wrapper, which knows nothing of forks and would lose it if dropped."""
    text = TextFile(
        cast(IO[bytes], file), _UNMARKED.get(encoding, encoding), errors, newline, write_through=True
    )
    if marked:
        text.write("\ufeff")
    return text
