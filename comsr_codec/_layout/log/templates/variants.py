"""Finding the variants of one message: templates with the same prose, and other data in its gaps.

One has a size in brackets that another lacks, or one more `key=<*>`, or an identifier for a variable.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import product, takewhile

from .... import _kernels
from ...._arrays import strings_list, to_strings
from .folds import DATA, OUTCOMES, SIGNS, TAIL, VARIABLE, WORD, count_words, unmarked, words_in

_FOR_KEYS, _FOR_A_NAME, _FOR_NAMES = 2, 2, 4
"""Words of prose that it takes to pass over optional keys, a name for a variable, and a name for another."""

_MOST_GIVEN_UP = 4
_pieces = re.compile(rb"%s|<\*>|." % WORD, re.DOTALL).findall
_keys = re.compile(rb"(%s)[=:]" % WORD).findall
_is_name = re.compile(rb"[^_.]*[a-z][_.]\w").match


def _parted(gap: bytes, words: list[bytes]) -> list[bytes]:
    """Return what stands before, between and after these of its words, with each of them in its place."""
    parts = [b""]
    for piece in _pieces(gap):
        parts[-1:] = [parts[-1], piece, b""] if piece in words else [parts[-1] + piece]
    return parts


def _telling(gaps: set[bytes], prose: int) -> dict[bytes, list[bytes]]:
    """Part each of the gaps in one place at the words that set it apart."""
    words = {gap: words_in(gap) for gap in gaps}
    keys = {gap: frozenset(_keys(gap)) for gap in gaps}
    usual, choices = frozenset.intersection(*keys.values()), {*keys.values()}
    has_options = len(choices) > 2 or not any(b"=" in gap for gap in gaps)
    if prose >= _FOR_KEYS and has_options and usual in choices:
        words = {gap: [word for word in own if word not in keys[gap] - usual] for gap, own in words.items()}
    if prose >= _FOR_A_NAME and any(not own and VARIABLE in unmarked(gap) for gap, own in words.items()):
        names = {gap for gap, own in words.items() if len(own) == 1 and b" <*>" not in unmarked(gap)}
    else:
        names = {gap for gap, own in words.items() if prose >= _FOR_NAMES and all(map(_is_name, own))}
    return {gap: _parted(gap, [] if gap in names else own) for gap, own in words.items()}


def _is_whole(text: bytes) -> bool:
    pairs = b"()", b"[]", b"{}"
    return all(text.count(left) == text.count(right) for left, right in pairs) and not (
        text.count(b'"') % 2 or text.count(b"'") % 2
    )


def _shared_start(split: list[list[bytes]]) -> list[bytes]:
    return [own[0] for own in takewhile(lambda own: len({*own}) == 1, zip(*split, strict=False))]


def _joined(gaps: set[bytes]) -> bytes | None:
    """Return what the gaps begin and end with, around a mark. None if they differ in signs alone.

    The mark takes in a variable beside it, and the other half of a bracket.
    """
    if len(gaps) == 1:
        return gaps.pop()
    every = b"".join(gaps)
    if TAIL in every or _is_bare(every):
        return None
    blank = b" " * all(gap.endswith(b" ") for gap in gaps)
    split = [_pieces(unmarked(gap.removesuffix(blank))) for gap in gaps]
    before = _shared_start(split)
    after = _shared_start([own[len(before) :][::-1] for own in split])
    given_up = sorted(product(range(_MOST_GIVEN_UP), repeat=2), key=sum)
    for start, end in [*((len(before) - a, len(after) - b) for a, b in given_up), (0, 0)]:
        middles = [b"".join(own[start : len(own) - end]) for own in split]
        head, tail = b"".join(before[:start]), b"".join(after[:end][::-1])
        is_apart = not (head.rstrip(b" ,").endswith(VARIABLE) or tail.lstrip(b" ,").startswith(VARIABLE))
        if min(start, end) >= 0 and is_apart and all(map(_is_whole, middles)):
            break
    return head + (DATA if DATA in every or any(map(words_in, middles)) else SIGNS) + tail + blank


def _is_bare(gap: bytes) -> bool:
    """Whether it has only signs."""
    return not (VARIABLE in unmarked(gap) or words_in(gap))


def _by_words(rows: Iterable[list[bytes]]) -> Iterator[tuple[list[bytes], list[list[bytes]]]]:
    """Rows are gaps and words by turns. Yield the words that several have, and the gaps of each of those.

    One that ends with its words is apart from one that goes on with values, as a start is from an end.
    """
    groups = defaultdict[tuple[object, ...], list[list[bytes]]](list)
    for row in rows:
        groups[_is_bare(row[0]), _is_bare(row[-1]), *row[1::2]].append(row)
    for own in groups.values():
        if len(own) > 1 and len(own[0]) > 1:
            yield [*own[0][1::2], b""], [row[::2] for row in own]


def variants_among(templates: Sequence[bytes]) -> Iterator[bytes]:
    parted = strings_list(_kernels.folds_prose(to_strings(templates), OUTCOMES))
    for prose, rows in _by_words(own.split(b"\0") for own in parted):
        length = count_words(b" ".join(prose))
        places = [_telling({*gaps}, length) for gaps in zip(*rows, strict=True)]
        finer = (
            [part for gap, own, word in zip(row, places, prose, strict=True) for part in (*own[gap], word)][
                :-1
            ]
            for row in rows
        )
        for words, variants in _by_words(finer):
            gaps = [own for place in zip(*variants, strict=True) if (own := _joined({*place})) is not None]
            if len(gaps) == len(words):
                yield b"".join(map(bytes.__add__, gaps, words))
