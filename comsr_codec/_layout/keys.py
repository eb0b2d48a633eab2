"""Keys as the parsers seek them: by value, however a row spells them. See _native/layout/keys.h."""

from contextlib import suppress

from .. import _kernels
from .._arrays import Numbers, to_numbers
from .._errors import DamagedError
from .._items import charset
from .._items.spelling import read_json_text


def _character(character: str, encoding: str) -> int:
    own = lone = b""
    if charset.is_code_page(encoding):
        with suppress(ValueError, LookupError):
            own = character.encode(encoding)
    else:
        own = character.encode("utf-8", "surrogatepass")
        if not character.isascii():
            lone = character.encode("cp1252", "ignore") or character.encode("latin-1", "ignore")
            lone = lone if charset.decode(lone, "") == character else b""
    return (
        int.from_bytes(own[:4], "little")
        | int.from_bytes(lone) << _kernels.KEY_LONE_BYTE
        | ord(character) << _kernels.KEY_CODE_POINT
    )


def sought(key: str, encoding: str) -> Numbers:
    return to_numbers([_character(character, encoding) for character in key])


def json_key(spelling: bytes, encoding: str) -> str:
    """Read a key, or a path of keys, as it stands between its quotes."""
    try:
        return read_json_text(b'"%s"' % spelling, encoding)
    except DamagedError:
        return charset.decode(spelling, encoding)


def sought_path(spelling: bytes, encoding: str) -> Numbers:
    return sought(json_key(spelling, encoding), encoding)
