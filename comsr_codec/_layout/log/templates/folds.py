"""Folds: templates with a mark in each place where several templates had other names or data.

`names` and `variants` find them. A block stores those among its items, and a reader applies all blocks'.
"""

import re
from collections.abc import Iterable

import msgpack

from .... import _kernels
from ...._arrays import Strings, strings_list, to_strings
from ...._errors import DamagedError
from ...._items import charset

VARIABLE = b"<*>"

NAME, PHRASE, TAIL, SIGNS, DATA = MARKS = [
    bytes([own]) for own in range(_kernels.MARK_NAME, _kernels.MARK_DATA + 1)
]
"""spec/parts.md says what each stands for."""

_OUTCOMES = b"""ok success successful succeeded failure failed error warning denied refused rejected accepted
    granted started stopped finished completed aborted cancelled canceled enabled disabled timeout not"""
OUTCOMES = to_strings(word + b"\1\0" for word in _OUTCOMES.split())
"""These are never taken for a name. It is a table of words, as the kernels take one."""

WORD = rb"[\w\x80-\xff]++(?:(?:[-+.#$']|::)[\w\x80-\xff]++)*+"
words_in = re.compile(WORD).findall

_AS_NAMES = bytes.maketrans(b"".join(MARKS), NAME * len(MARKS))
_SLOT = re.compile(rb"<\*>|[\x01-\x05]")


def count_words(text: bytes) -> int:
    """Scripts that put no blanks between words have about two characters to a word."""
    return sum(max(len(word) // 6, 1) if 0xE3 <= word[0] <= 0xE9 else 1 for word in words_in(text))


def unmarked(template: bytes) -> bytes:
    return template.translate(_AS_NAMES).replace(NAME, VARIABLE)


def _rank(fold: bytes) -> tuple[int, int, bytes]:
    return len(_SLOT.sub(b"", fold)), fold.count(VARIABLE) + fold.count(NAME) + fold.count(SIGNS), fold


class Folds:
    """Of those that fit a template, the one with the least fixed text counts."""

    def __init__(self, folds: Iterable[bytes] = ()) -> None:
        self.listed = sorted(set(folds), key=_rank)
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
        [
            index,
            *(
                8 * at + MARKS.index(mark)
                for at, mark in enumerate(_SLOT.findall(template))
                if mark != VARIABLE
            ),
        ]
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
                slots[mark >> 3] = MARKS[mark & 7]
            folds.append(first + b"".join(slot + phrase for slot, phrase in zip(slots, phrases, strict=True)))
    except (ValueError, TypeError, IndexError, msgpack.UnpackException):
        raise DamagedError("a block's folded templates are malformed") from None
    return folds
