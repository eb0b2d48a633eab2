"""Folds: templates with a mark in each place where many templates had a different name.

`names` finds them. A block stores the folds among its items, and a reader applies those of all blocks.
"""

import re
from collections.abc import Iterable

import msgpack

from .... import _kernels
from ...._arrays import Strings, strings_list, to_strings
from ...._errors import DamagedError
from ...._items import charset

VARIABLE = b"<*>"

NAME, PHRASE, TAIL = MARKS = [
    bytes([own]) for own in (_kernels.MARK_NAME, _kernels.MARK_PHRASE, _kernels.MARK_TAIL)
]
"""A name is a word, or up to three with capitals. A phrase may be any three. A tail is all after a colon."""

_OUTCOMES = b"""ok success successful succeeded failure failed error warning denied refused rejected accepted
    granted started stopped finished completed aborted cancelled canceled enabled disabled timeout not"""
OUTCOMES = to_strings(word + b"\1\0" for word in _OUTCOMES.split())
"""These are never taken for a name. It is a table of words, as the kernels take one."""

_SLOTS = re.compile(rb"<\*>|[\x01-\x03]").findall


def unmarked(template: bytes) -> bytes:
    return template.replace(NAME, VARIABLE).replace(PHRASE, VARIABLE).replace(TAIL, VARIABLE)


class Folds:
    """Of those that fit a template, the shortest counts."""

    def __init__(self, folds: Iterable[bytes] = ()) -> None:
        self.listed = sorted(set(folds), key=lambda fold: (len(unmarked(fold)), fold.count(NAME), fold))
        self._strings = to_strings(self.listed)

    def __bool__(self) -> bool:
        return bool(self.listed)

    def applied(self, templates: list[bytes]) -> list[bytes]:
        """Return them with marks, where a fold fits."""
        if not (self and templates):
            return templates
        return strings_list(_kernels.folds_apply(self._strings, to_strings(templates), OUTCOMES))

    def read(self, alphabet: Strings, encoding: str) -> Strings:
        """Return a block's items as they count."""
        items = [charset.as_utf8(item, encoding) for item in strings_list(alphabet)]
        return to_strings(map(unmarked, self.applied(items)))


def write_folds(items: Iterable[tuple[int, bytes]]) -> bytes:
    """Given the indices and the marked templates of a block's items, return its part: see spec/parts.md."""
    listed = [
        [index, *(4 * at + MARKS.index(mark) for at, mark in enumerate(_SLOTS(template)) if mark != VARIABLE)]
        for index, template in sorted({item for item in items if unmarked(item[1]) != item[1]})
    ]
    return msgpack.packb(listed) if listed else b""


def read_folds(part: bytes | None, alphabet: Strings, encoding: str) -> list[bytes]:
    folds, items = [], strings_list(alphabet) if part else []
    try:
        for index, *marks in msgpack.unpackb(part) if part else ():
            first, *phrases = charset.as_utf8(items[index], encoding).split(VARIABLE)
            slots = [VARIABLE] * len(phrases)
            for mark in marks:
                slots[mark >> 2] = MARKS[mark & 3]
            folds.append(first + b"".join(slot + phrase for slot, phrase in zip(slots, phrases, strict=True)))
    except (ValueError, TypeError, IndexError, msgpack.UnpackException):
        raise DamagedError("a block's folded templates are malformed") from None
    return folds
