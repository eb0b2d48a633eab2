"""Finding the names that are plain words, which no line shows by itself.

Where many templates differ in one place only, that place is a variable. So are two or three places, if the
words in them are all rare. Each way yields folds.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from .... import _kernels
from ...._arrays import numbers_view, to_strings
from .folds import MARKS, NAME, OUTCOMES, PHRASE, TAIL, VARIABLE, WORD, count_words
from .variants import variants_among

MANY = 8
"""So many different names make a variable. Fewer are outcomes."""

_MOST_PLACES, _FEWEST_FILLERS = 3, 3
_MOST_COMPARED, _MOST_COUNTED = 1 << 18, 1 << 16
"""Bytes of the templates that are looked at for one place, and for several."""

_pieces = re.compile(rb"""(?<!=)(?<!=")(?<![\w\x80-\xff])(%s)(?![(=])""" % WORD).split
_IDENTIFIER = re.compile(rb"[a-z][_.][A-Za-z]").search
_INTRODUCES = re.compile(rb"(?:[A-Z][a-z]+|[a-z]+ [a-z]+) [a-z]+$").search
_NO_WORDS = (VARIABLE, *MARKS)


def _weight(filler: bytes, mark: bytes, fixed: int) -> float:
    """How far it counts as a name, among so many fixed words.

    A variable shows its place to be one. Verbs tell what happened, and so mostly do words in capitals.
    """
    if filler in _NO_WORDS:
        return MANY - 1 / 4 if fixed >= 4 else MANY - 1 if fixed >= 3 else MANY / 2
    if mark == NAME and _IDENTIFIER(filler):
        return 2 + (fixed >= 3)
    if filler.partition(b" ")[0].endswith((b"ed", b"ing")) or (mark == PHRASE and count_words(filler) > 2):
        return 1 / 8
    return 1 / 4 if mark == PHRASE or filler.isupper() else 1


def _is_shown(fold: bytes, places: Iterable[Iterable[tuple[bytes, bytes]]]) -> bool:
    """Whether each place has many fillers, and enough stays fixed. A name at the start needs more of both."""
    fixed, marks = count_words(fold), fold.count(NAME) + fold.count(PHRASE)
    start = fold.lstrip(b"[(<*>\"' -=")[:1]
    begins_with_name = start in MARKS or fold.startswith(VARIABLE)
    least = MANY * (1 + (start in MARKS and fixed < 3))
    return fixed >= marks + (marks > 1 or begins_with_name) and all(
        sum(_weight(filler, mark, fixed) for filler, mark in fillers) >= least for fillers in places
    )


def _in_one_place(templates: Sequence[bytes]) -> Iterator[bytes]:
    """The largest groups go first, and a template counts for only one."""
    numbers = iter(numbers_view(_kernels.folds_places(to_strings(templates), OUTCOMES, _FEWEST_FILLERS)))
    groups = defaultdict[int, list[tuple[int, int, int, int]]](list)
    for key, index, start, end, mark in zip(*[numbers] * 5, strict=True):
        groups[key].append((index, start, end, mark))
    covered = set[int]()
    for group in sorted(groups.values(), key=lambda own: (-len(own), own[0][2] - own[0][1])):
        left = [member for member in group if member[0] not in covered]
        if len(left) < 2:
            continue
        index, start, end, _ = min(left, key=lambda member: templates[member[0]].count(VARIABLE))
        before, after = templates[index][:start], templates[index][end:]
        fillers = [(templates[own][first:last], MARKS[mark - 1]) for own, first, last, mark in left]
        is_phrase = sum(mark == PHRASE for _, mark in fillers) > (count_words(before + b" " + after) < 3)
        unlike = {
            filler.split()[0] + b" " if mark == PHRASE else filler: (filler, mark)
            for filler, mark in fillers[::-1]
        }
        if _is_shown(fold := before + (PHRASE if is_phrase else NAME) + after, [unlike.values()]):
            covered.update(member[0] for member in left)
            yield fold


def _in_several_places(templates: Sequence[bytes]) -> Iterator[bytes]:
    """Words with capitals that follow each other are one name."""
    split = [*map(_pieces, templates)]
    common = {
        word for word, count in Counter(chain(*({*own[1::2]} for own in split))).items() if count >= MANY
    }
    groups = defaultdict[bytes, list[list[bytes]]](list)
    for pieces in split:
        rare = [at for at in range(1, len(pieces), 2) if pieces[at] not in common]
        if not 1 < len(rare) <= 2 * _MOST_PLACES:
            continue
        names = list[bytes]()
        for at in rare:
            if (
                at - 2 in rare
                and pieces[at - 1] == b" "
                and names[-1][:1].isupper()
                and pieces[at][:1].isupper()
            ):
                names[-1] += b" " + pieces[at]
                pieces[at - 1 : at + 1] = b"", b""
            else:
                names.append(pieces[at])
                pieces[at] = NAME
        groups[b"".join(pieces)].append(names)
    for fold, rows in groups.items():
        places = ({(name, NAME) for name in names} for names in zip(*rows, strict=False))
        if (
            len(rows) >= MANY
            and 1 < fold.count(NAME) == len(rows[0]) <= _MOST_PLACES
            and _is_shown(fold, places)
        ):
            yield fold


def _tails(templates: Sequence[bytes]) -> Iterator[bytes]:
    """A phrase that ends in a colon, with many texts after it, is one message, unless it is most of a log."""
    tails = defaultdict[bytes, list[bytes]](list)
    for template in templates:
        end = 0
        while (end := template.find(b": ", end + 1, 200)) > 0:
            tails[template[:end]].append(template[end + 2 :])
    for start, own in tails.items():
        is_worded = MANY <= len(own) <= max(len(templates) // 2, 4 * MANY) and any(
            b" " in tail or b"=" in tail for tail in own
        )
        if is_worded and _INTRODUCES(start):
            yield start + b": " + TAIL


def _first(templates: Sequence[bytes], most_bytes: int) -> Sequence[bytes]:
    return templates[: len(templates) * most_bytes // max(sum(map(len, templates)), most_bytes)]


def folds_among(templates: Iterable[bytes]) -> list[bytes]:
    """Once these are applied, the templates may show more. The keys of an object are no names."""
    listed = _first([own for own in templates if own[:1] != b"{"], _MOST_COMPARED)
    if len(listed) < 2:
        return []
    found = [*_tails(listed), *_in_one_place(listed)]
    return found or [*_in_several_places(_first(listed, _MOST_COUNTED))] or [*variants_among(listed)]
