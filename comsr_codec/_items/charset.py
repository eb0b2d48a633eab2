"""Character encodings.

Layouts work on bytes in which ASCII is itself. UTF-16 and UTF-32 are turned into UTF-8 for
them; any other encoding is left alone and matters only when items are shown. So the bytes
that come back never depend on a code page table. Where the second byte of a character can
look like ASCII, the scanners are shown a masked copy in which it does not.
"""

import codecs
from contextlib import suppress

from .. import _kernels
from .._errors import DamagedError, OptionError

UNIT_SIZES = {"utf-32-le": 4, "utf-32-be": 4, "utf-16-le": 2, "utf-16-be": 2}
"""UTF-32 first: its little-endian mark begins with that of UTF-16."""

MARK = codecs.BOM_UTF8
MAX_NAME = 32
_SYNTAX = " \t\r\n,;:|\"'[]{}<>#%@-_0123456789azAZ"
_CP1252 = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(0x80, 0x100)
}
"""From the surrogates that stand for invalid bytes."""

_SHIFT_JIS = bytes([*range(0x81, 0xA0), *range(0xE0, 0xFD)]), 0x40
_HIGH_LEADS = bytes(range(0x81, 0xFF)), 0x40
_ASCII_TRAILS = {
    **dict.fromkeys(("shift_jis", "cp932", "shift_jis_2004", "shift_jisx0213"), _SHIFT_JIS),
    **dict.fromkeys(("gbk", "gb18030", "big5", "cp950", "big5hkscs", "cp949"), _HIGH_LEADS),
    "johab": (_HIGH_LEADS[0], 0x31),
}
"""The bytes that begin a character of two, and the lowest that can follow. EUC keeps ASCII apart."""


def is_code_page(encoding: str) -> bool:
    """Whether layouts see the text in this encoding, and not in UTF-8."""
    return bool(encoding) and encoding not in UNIT_SIZES


def canonical_name(name: str) -> str:
    """Check an encoding that the user named."""
    try:
        canonical = codecs.lookup(name).name
        wide = canonical.startswith(("utf-16", "utf-32"))
        usable = wide or _SYNTAX.encode().decode(canonical) == _SYNTAX
    except LookupError:
        raise OptionError(f"unknown text encoding {name!r}") from None
    except UnicodeError:
        usable = False
    if not usable or canonical.startswith(("iso2022", "utf-7", "hz")) or len(canonical) > MAX_NAME:
        raise OptionError(f"encoding {name!r} does not keep ASCII as it is; convert the file or leave it out")
    return "" if canonical in ("utf-8", "utf-8-sig", "ascii") else canonical


def detect(start: bytes, named: str) -> str:
    """Return the encoding of a file that begins so: as it is marked, else as named, else ""."""
    for encoding in UNIT_SIZES:
        if start.startswith("\ufeff".encode(encoding)):
            return encoding
    if start.startswith(MARK):
        return ""
    sample = start[:4096]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if named in ("utf-16", "utf-32"):
        return named + ("-be" if even > odd else "-le")
    if not named and len(sample) >= 8 and max(even, odd) > 0.4 * len(sample) > 20 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return named


def carries_on(start: bytes, previous: str) -> bool:
    """Whether a piece that begins so, and names no encoding, is in that of the one before."""
    if start.startswith(MARK):
        return False
    if previous in UNIT_SIZES:
        return "\n".encode(previous) in start or "\r".encode(previous) in start or not is_utf8(start)
    if start.isascii() or not is_utf8(start):
        return True
    # A character of two bytes can be valid UTF-8 by chance, but hardly one of three.
    try:
        return max(start) < 0xE0 and len(start.decode(previous)) < len(start)
    except (ValueError, LookupError):
        return False


def mask(text: bytes, encoding: str) -> bytes:
    """Return the text with no part of a character that looks like ASCII, or b"" if it has none."""
    if encoding not in _ASCII_TRAILS:
        return b""
    masked = _kernels.mask_trail_bytes(text, *_ASCII_TRAILS[encoding])
    return b"" if masked == text else masked


def to_text(data: bytes, encoding: str) -> tuple[bytes, bool]:
    """Return as much of `data` as is whole and valid, for a layout, and whether a fault stopped it."""
    if encoding not in UNIT_SIZES:
        return data, False
    try:
        text, faulty = codecs.getincrementaldecoder(encoding)("surrogatepass").decode(data), False
    except UnicodeDecodeError as error:
        text, faulty = data[: error.start].decode(encoding, "surrogatepass"), True
    return text.encode("utf-8", "surrogatepass"), faulty


def from_text(text: bytes, encoding: str) -> bytes:
    if encoding not in UNIT_SIZES:
        return text
    try:
        return text.decode("utf-8", "surrogatepass").encode(encoding, "surrogatepass")
    except UnicodeDecodeError:
        raise DamagedError("the text is not valid UTF-8") from None


def is_utf8(text: bytes) -> bool:
    """Whether `text` is UTF-8, though it may end within a character."""
    try:
        return (
            text.isascii() or codecs.getincrementaldecoder("utf-8")("surrogatepass").decode(text) is not None
        )
    except UnicodeDecodeError:
        return False


def as_utf8(spelling: bytes, encoding: str) -> bytes:
    """What is not valid in its code page stays as it is."""
    with suppress(ValueError, LookupError):
        return spelling.decode(encoding).encode() if is_code_page(encoding) else spelling
    return spelling


def from_utf8(text: bytes, encoding: str) -> bytes:
    """Spell it for a block in this encoding."""
    with suppress(ValueError):
        return text.decode().encode(encoding, "backslashreplace") if is_code_page(encoding) else text
    return text


def decode(spelling: bytes, encoding: str) -> str:
    """Read an item or label. Failing its encoding, bytes that are not UTF-8 are Windows-1252."""
    try:
        if is_code_page(encoding):
            return spelling.decode(encoding)
        return spelling.decode("utf-8", "surrogatepass")
    except (ValueError, LookupError):
        return spelling.decode("utf-8", "surrogateescape").translate(_CP1252)
