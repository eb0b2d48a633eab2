"""The text of the layouts that have a sequence to a line: tokens and gaps (blocks.md, 9)."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from .columns import ColumnReader
from .faults import must
from .head import Head
from .sections import Label, Place
from .streams import Section
from .symbols import END, is_joined, item_of

CLOSING = 20


class Token(NamedTuple):
    spelling: bytes
    left: int  # what it counts as on the left of a gap
    right: int  # and on the right
    item: int | None = None


class Gap(NamedTuple):
    kind: int
    before: int
    then: bytes  # the token after it, if any


NO_TOKEN = Token(b"", left=0, right=0)


def read_lines(
    section: Section, head: Head, alphabet: list[bytes], labels: list[Label], sequences: list[list[int]]
) -> Iterator[bytes]:
    """Yield the text in parts."""
    gaps = list(all_gaps(alphabet, labels, sequences))
    waits = section.numbers(section.number(head.items + 2 * head.sequences + 1))
    changed = list(changed_gaps(gaps, waits))

    kinds = [gaps[at].kind for at in changed]
    reader = ColumnReader(section, len(changed), context=kinds, cases=kinds)
    reader.partners.append([gaps[at].before for at in changed])
    spellings = dict(zip(changed, reader.column(head.text_size), strict=True))

    last_of_kind = [b""] * (CLOSING + 1)
    for at, gap in enumerate(gaps):
        if at in spellings:
            last_of_kind[gap.kind] = spellings[at]
        yield last_of_kind[gap.kind]
        yield gap.then


def changed_gaps(gaps: list[Gap], waits: list[int]) -> Iterator[int]:
    left: dict[int, int] = {}  # by kind: the gaps until its next change, or 0 for ever
    taken = 0
    for at, gap in enumerate(gaps):
        if gap.kind not in left:
            must(taken < len(waits), "a gap lacks its wait")
            left[gap.kind] = waits[taken]
            taken += 1
        if left[gap.kind] == 1:
            del left[gap.kind]
            yield at
        elif left[gap.kind]:
            left[gap.kind] -= 1
    must(taken == len(waits) and not any(left.values()), "a changed gap does not exist")


def all_gaps(alphabet: list[bytes], labels: list[Label], sequences: list[list[int]]) -> Iterator[Gap]:
    for label, symbols in zip(labels, sequences, strict=True):
        previous = NO_TOKEN
        before = 0
        for token in [*tokens(alphabet, label, symbols), NO_TOKEN]:
            yield Gap(5 * previous.left + token.right, before, token.spelling)
            previous = token
            if token.item is not None:
                before = 1 + token.item
    yield Gap(CLOSING, 0, b"")


def tokens(alphabet: list[bytes], label: Label, symbols: list[int]) -> Iterator[Token]:
    if label.place == Place.BEFORE:
        yield Token(label.spelling, left=1, right=1)
    for symbol, following in pairwise([*symbols, END]):
        item = item_of(symbol)
        if is_joined(symbol):
            yield Token(alphabet[item], left=3, right=4, item=item)
        else:
            yield Token(alphabet[item], left=2, right=3 if is_joined(following) else 2, item=item)
    if label.place == Place.AFTER:
        yield Token(label.spelling, left=1, right=1)
