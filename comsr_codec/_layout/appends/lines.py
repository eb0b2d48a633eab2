"""What is appended to SPMF, or to lines of separated items."""

import re
from collections.abc import Iterator
from itertools import permutations, product

from ..content import Content
from ..detect import Sample, detect
from ..detect.lines import guess_lines, is_numeric, title_lines
from ..detect.sample import most
from ..dialect import Confidence, Reading
from ..layouts import Layout
from ..lines import LineDialect
from . import AppendReader, Piece
from .tails import Tail

_SEPARATORS = "\t,;|"
_BETWEEN = re.compile(r"[ \t,;|]+")
_MOST_CELLS = 24
_MARKER = re.compile(r"(?:^|\s)-[12](?:\s|$)")


def _recall_spmf(_: Content, __: Sample) -> Reading:
    return Reading(LineDialect(Layout.SPMF), confidence=Confidence.SURE)


def _carry_on_spmf(previous: Reading, piece: Piece) -> Reading | None:
    own, before = (
        [_MARKER.search(line.text) for line in s.unmarked()] for s in (piece.sample, piece.example)
    )
    if piece.sample.hints.wants_table or piece.is_plainly_other(previous):
        return None
    return previous if not own or any(own) or (before and not any(before)) else None


def _dialects(tail: Tail, numeric: bool) -> Iterator[LineDialect]:
    """Yield every dialect that the tail might have, the plainest first."""
    separators = sorted([0, *_SEPARATORS.encode()], key=lambda byte: byte and byte not in tail.text)
    labelled = any(label is not None for label, _ in tail.sequences)
    label_separators = (
        [byte for byte in (_SEPARATORS + ": ").encode() if byte in tail.text] if labelled else [0]
    )
    brackets = (True, False) if labelled and b"[" in tail.text else (False,)
    comments = (numeric, not numeric) if re.search(rb"[#%@]", tail.text) else (numeric,)
    for label_separator, separator, bracketed, commented in product(
        label_separators, separators, brackets, comments
    ):
        yield LineDialect(Layout.LINES, separator, label_separator, brackets=bracketed, comments=commented)
    for label_separator in filter(None, label_separators):
        plain = LineDialect(Layout.LINES, 0, label_separator, comments=numeric)
        width = min(_MOST_CELLS, max(line.count(label_separator) for line in tail.text.splitlines()) + 1)
        for label_cell, items_cell in permutations(range(width), 2):
            dialect = plain._replace(label_cell=label_cell, items_cell=items_cell)
            if (pairs := tail.read(dialect)) and all(found.label == held.label for found, held in pairs):
                for separator, bracketed in product(separators, brackets):
                    yield dialect._replace(separator=separator, brackets=bracketed)


def _recall_lines(content: Content, sample: Sample) -> Reading | None:
    guess = guess_lines(Sample(sample.text, sample.hints._replace(format="lines")))
    tail = Tail(content, sample)
    if not guess or not guess.dialect or not tail.sequences:
        return guess and guess._replace(confidence=Confidence.GUESS)
    settled = Confidence.SURE if any(len(items) > 1 for _, items in tail.sequences) else Confidence.GUESS
    if tail.fits(guess.dialect):
        return guess._replace(confidence=settled)
    numeric = is_numeric([item.decode("latin-1") for _, items in tail.sequences for item in items[:16]], 0.7)
    dialect = next(filter(tail.fits, _dialects(tail, numeric)), None)
    return Reading(dialect, confidence=settled) if dialect else guess._replace(confidence=Confidence.GUESS)


def _share(separator: str, texts: list[str]) -> float:
    return sum(separator in text for text in texts) / max(1, len(texts))


def _lacks_labels(dialect: LineDialect, texts: list[str]) -> bool:
    """One lone word may be a label with no items."""
    lone_word = len(texts) == 1 and not _BETWEEN.search(texts[0])
    separator = chr(dialect.label_separator)
    return bool(dialect.label_separator) and not lone_word and _share(separator, texts) < 0.5


def _has_other_separator(dialect: LineDialect, texts: list[str], previous: list[str]) -> bool:
    usual = chr(dialect.separator) if dialect.separator else " "
    known = {usual, chr(dialect.label_separator), "\t" if usual == " " else usual}
    new = [
        s for s in _SEPARATORS + " " if s not in known and _share(s, texts) >= 0.5 and not _share(s, previous)
    ]
    words = [word for text in previous for word in _BETWEEN.split(text)]
    if new == [" "]:  # blanks are as often within an item as between two
        parts = [part for text in texts for part in _BETWEEN.split(text)[bool(dialect.label_separator) :]]
        known_parts = most(sum(part in words for part in parts), len(parts), 0.7)
        return not _share(usual, texts) and (known_parts or is_numeric(parts, 0.7))
    return bool(new) and (len(texts) > 1 or not _share(usual, texts) or is_numeric(words, 0.7))


def _carry_on_lines(previous: Reading, piece: Piece) -> Reading | None:
    dialect, alone = previous.dialect, piece.alone
    if not isinstance(dialect, LineDialect) or not alone:
        return None
    if piece.sample.hints.wants_table or piece.is_plainly_other(previous):
        return None
    lines, before = (s.unmarked() if dialect.comments else s.lines for s in (piece.sample, piece.example))
    if not lines:
        return previous
    own = alone.dialect if isinstance(alone.dialect, LineDialect) and alone.layout is Layout.LINES else None
    if own and own.header:
        return previous._replace(preamble=alone.preamble) if own.header == dialect.header else None
    if not own and len(lines) > 2 and detect(piece.example).layout is Layout.LINES:
        return None  # prose, or a table
    skipped = title_lines(lines + [line._replace(after_blank=False) for line in before[1:][-12:]])
    skipped = skipped if skipped < len(lines) else 0
    texts = [line.text.strip() for line in lines[skipped:]]
    unsettled = not dialect.separator and not any(" " in line.text.strip() for line in before)
    if unsettled and own and own.label_separator == dialect.label_separator:
        dialect = dialect._replace(separator=own.separator, brackets=own.brackets)
    if _lacks_labels(dialect, texts) or _has_other_separator(
        dialect, texts, [line.text.strip() for line in before]
    ):
        return None
    return previous._replace(dialect=dialect, preamble=lines[skipped - 1].end if skipped else 0)


SPMF = AppendReader(_recall_spmf, _carry_on_spmf)
LINES = AppendReader(_recall_lines, _carry_on_lines)
