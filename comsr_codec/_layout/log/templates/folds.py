"""Names that are plain words, which no line shows by itself.

Where many templates differ in one place only, that place is a variable. A fold is a template with a mark in
each such place. A block stores the folds among its items, and a reader applies those of all blocks.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any, TypeAlias

import msgpack

from ...._arrays import Strings, strings_list, to_strings
from ...._errors import DamagedError
from ...._items import charset

VARIABLE = b"<*>"

NAME, PHRASE, TAIL = MARKS = b"\x01", b"\x02", b"\x03"
"""A name is a word, or up to three with capitals. A phrase may be any three. A tail
is all that follows a colon."""

MANY = 8
"""So many different names make a variable. Fewer are outcomes."""

OUTCOMES = frozenset(
    b"""ok success successful succeeded failure failed error warning denied refused rejected accepted granted
    started stopped finished completed aborted cancelled canceled enabled disabled timeout not""".split()
)
"""These are never taken for a name."""

_MOST_PLACES = 3
_LETTERS = rb"[\w\x80-\xff]++"
_pieces = re.compile(rb"(<\*>|[\x01-\x03]|%s(?:(?:[-+.#$']|::)%s)*+)" % (_LETTERS, _LETTERS)).split
_IDENTIFIER = re.compile(rb"[a-z][_.][A-Za-z]").search
_INTRODUCES = re.compile(rb"(?:[A-Z][a-z]+|[a-z]+ [a-z]+) [a-z]+: $").search
_NO_WORDS = (VARIABLE, *MARKS)

Pieces: TypeAlias = tuple[bytes, ...]
"""A template's words, at the odd places, and what stands around them."""


def _fillers(pieces: Pieces, at: int) -> Iterator[tuple[int, bytes]]:
    """Yield where a name that starts here could end, and the mark that it would take."""
    if at >= len(pieces) or pieces[at].lower() in OUTCOMES:
        return
    yield at + 1, NAME
    is_name = pieces[at][:1].isupper() or not pieces[at][:1].isascii()
    for last in range(at + 2, min(at + 5, len(pieces)), 2):
        word = pieces[last]
        if pieces[last - 1] != b" " or word.lower() in OUTCOMES:
            return
        if is_name := is_name and (word[:1].isupper() or not word[:1].isascii()):
            yield last + 1, NAME
        elif not any(own in _NO_WORDS for own in pieces[at : last + 1]):
            yield last + 1, PHRASE


def _weight(filler: Pieces, mark: bytes, fixed: int) -> float:
    """How far it counts as a name, among so many fixed words.

    A variable shows its place to be one. Verbs tell what happened, and so mostly do words in capitals.
    """
    if filler[0] in _NO_WORDS and len(filler) == 1:
        return MANY - 1 if fixed >= 3 else MANY / 2
    if mark == NAME and _IDENTIFIER(filler[0]):
        return 2 + (fixed >= 3)
    if filler[0].endswith((b"ed", b"ing")) or (mark == PHRASE and len(filler) > 3):
        return 1 / 8
    return 1 / 4 if mark == PHRASE or filler[0].isupper() else 1


def _is_telling(fold: Pieces) -> bool:
    """Whether enough of it stays fixed. A message that begins with a name needs more."""
    words = fold[1::2]
    marks, fixed = words.count(NAME) + words.count(PHRASE), sum(word not in _NO_WORDS for word in words)
    return fixed >= marks + (marks > 1 or words[0] in _NO_WORDS)


_Members: TypeAlias = dict[Pieces, tuple[Pieces, bytes]]
"""Templates that share the rest after a place, each with its filler and its mark."""


def _by_rest(group: Iterable[Pieces], at: int, places: int) -> dict[Pieces, _Members]:
    """Rests that begin alike are first folded among themselves, as they may have names too."""
    anchored = defaultdict[Pieces, dict[Pieces, _Members]](lambda: defaultdict(dict))
    for pieces in group:
        for end, mark in _fillers(pieces, at):
            if not pieces[end].startswith((b"(", b"=")):
                anchored[pieces[end : end + 2]][pieces[end:]][pieces] = pieces[at:end], mark
    found = defaultdict[Pieces, _Members](dict)
    for rests in anchored.values():
        if len({filler for members in rests.values() for filler, _ in members.values()}) > 1:
            inner = Folds(_folds_of([*rests], places - 1, 3) if places > 1 and len(rests) >= MANY else ())
            for rest, members in rests.items():
                found[inner.match(rest) or rest].update(members)
    return found


def _folds_at(group: set[Pieces], at: int, places: int) -> Iterator[Pieces]:
    """Yield the folds of templates that agree before a place, and take out those that they cover."""
    start = next(iter(group))[:at]
    found = sorted(_by_rest(group, at, places).items(), key=lambda own: (-len(own[1]), -len(own[0]), own[0]))
    for rest, members in found:
        fillers = {filler for pieces, filler in members.items() if pieces in group}
        if len(fillers) < 2:
            continue
        fixed = sum(word not in _NO_WORDS for word in (*start[1::2], *rest[1::2]))
        phrases = sum(mark == PHRASE for _, mark in fillers)
        fold = (*start, PHRASE if phrases > (fixed < 3) else NAME, *rest)
        least = MANY * (1 + (at == 1 and fixed < 3))
        if sum(_weight(*filler, fixed) for filler in fillers) >= least and _is_telling(fold):
            group.difference_update(members)
            yield fold


def _tails(group: set[Pieces], at: int, total: int) -> Iterator[Pieces]:
    """A phrase that ends in a colon, with many texts after it, is one message, unless it is most of a log."""
    by_start = defaultdict[Pieces, list[Pieces]](list)
    for pieces in group if len(group) >= MANY else ():
        if pieces[at + 1].startswith(b": "):
            by_start[(*pieces[: at + 1], b": ")].append(pieces)
    for start, own in sorted(by_start.items()):
        is_worded = any(len(pieces) > at + 4 for pieces in own)
        if MANY <= len(own) <= max(total // 2, 4 * MANY) and is_worded and _INTRODUCES(b"".join(start)):
            group.difference_update(own)
            yield (*start, TAIL, b"")


def _folds_of(templates: list[Pieces], places: int, first: int = 1) -> Iterator[Pieces]:
    """Go down the tree of the templates' beginnings. Only a node with many branches takes any work."""
    waiting = [(templates, -1)]
    while waiting:
        listed, at = waiting.pop()
        group = {pieces for pieces in listed if len(pieces) > at + 1}
        is_value = at > 0 and listed[0][at - 1].endswith((b"=", b'="'))
        words = {pieces[at] for pieces in group}
        if at >= first and not is_value and len(words) >= (MANY // 2 if words.isdisjoint(_NO_WORDS) else 2):
            yield from _folds_at(group, at, places)
        if first == 1 and at > 0:
            yield from _tails(group, at, len(templates))
        branches = defaultdict[Pieces, list[Pieces]](list)
        for pieces in group:
            branches[pieces[max(at, 0) : at + 2]].append(pieces)
        waiting += [(own, at + 2) for _, own in sorted(branches.items()) if len(own) > 1]


class Folds:
    """A tree of folds by their pieces."""

    def __init__(self, folds: Iterable[Pieces] = ()) -> None:
        self._tree: dict[bytes | None, Any] = {}
        self._listed: list[Pieces] = []
        self.add(folds)

    def __reduce__(self) -> tuple[type["Folds"], tuple[list[Pieces]]]:
        return Folds, (self._listed,)

    def __bool__(self) -> bool:
        return bool(self._tree)

    def add(self, folds: Iterable[Pieces]) -> None:
        for fold in folds:
            node = self._tree
            for piece in fold:
                node = node.setdefault(piece, {})
            self._listed += [fold] * (None not in node)
            node[None] = fold

    def match(self, pieces: Pieces) -> Pieces | None:
        """Return the most general fold that fits."""
        waiting, seen, found = [(self._tree, 0)], set[tuple[int, int]](), list[Pieces]()
        while waiting:
            node, at = waiting.pop()
            if at < len(pieces) and pieces[at].startswith(b": ") and TAIL in node.get(b": ", ()):
                found += filter(None, [node[b": "][TAIL].get(b"", {}).get(None)])
            if at == len(pieces):
                found += [node[None]] if None in node else []
            elif (id(node), at) not in seen:
                seen.add((id(node), at))
                waiting += [(node[pieces[at]], at + 1)] if pieces[at] in node else []
                for end, mark in _fillers(pieces, at) if NAME in node or PHRASE in node else ():
                    waiting += [(node[own], end) for own in {mark, PHRASE} if own in node]
        return min(found, key=lambda fold: (len(b"".join(fold)), fold), default=None)

    def folded(self, template: bytes) -> bytes:
        """Return it with marks, if a fold fits."""
        fold = self.match(tuple(_pieces(template))) if self._tree else None
        return b"".join(fold) if fold else template

    def read(self, alphabet: Strings, encoding: str) -> Strings:
        """Return a block's items as they count."""
        items = [charset.as_utf8(item, encoding) for item in strings_list(alphabet)]
        return to_strings(unmarked(self.folded(item)) for item in items)

    def learn(self, templates: Iterable[bytes]) -> bool:
        """Return whether they show any new fold. The keys of an object are no names."""
        found = [*_folds_of([tuple(_pieces(own)) for own in templates if own[:1] != b"{"], _MOST_PLACES)]
        self.add(found)
        return bool(found)


def unmarked(template: bytes) -> bytes:
    return template.replace(NAME, VARIABLE).replace(PHRASE, VARIABLE).replace(TAIL, VARIABLE)


def write_folds(items: Iterable[tuple[int, bytes]]) -> bytes:
    """Given the indices and the marked templates of a block's items, return its part: see spec/parts.md."""
    listed = []
    for index, template in sorted({item for item in items if unmarked(item[1]) != item[1]}):
        slots = enumerate(piece for piece in _pieces(template) if piece in _NO_WORDS)
        listed.append([index, *(4 * at + MARKS.index(mark) for at, mark in slots if mark != VARIABLE)])
    return msgpack.packb(listed) if listed else b""


def read_folds(part: bytes | None, alphabet: Strings, encoding: str) -> list[Pieces]:
    folds, items = [], strings_list(alphabet) if part else []
    try:
        for index, *marks in msgpack.unpackb(part) if part else ():
            pieces = _pieces(charset.as_utf8(items[index], encoding))
            slots = [at for at, piece in enumerate(pieces) if piece == VARIABLE]
            for mark in marks:
                pieces[slots[mark >> 2]] = MARKS[mark & 3]
            folds.append(tuple(pieces))
    except (ValueError, TypeError, IndexError, msgpack.UnpackException):
        raise DamagedError("a block's folded templates are malformed") from None
    return folds
