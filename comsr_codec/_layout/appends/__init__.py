"""Reading an appended piece as the one before it was read.

An archive does not store how a piece was parsed, so that is worked out again from what its last
blocks hold. A piece may be one line, which alone would tell nothing, so the previous reading is
kept unless the piece has a header of its own or plainly is something else.
"""

from collections.abc import Callable, Iterable
from itertools import islice
from typing import NamedTuple

from ..._errors import OptionError
from ..._lazy import load
from ..._limits import MIB
from ..content import Content, syntax_of
from ..detect import Hints, Sample, detect
from ..dialect import Dialect, Parsed, Reading, Resume, View, example_of
from ..layouts import Layout
from ..nul_runs import without_runs

_BLOCKS_BACK, _BYTES_BACK = 16, MIB
"""How far back to look for a block that settles the reading."""


class Piece(NamedTuple):
    sample: Sample
    example: Sample
    """Of the previous text, with no hints but its encoding."""
    alone: Reading | None
    """How the piece would be read by itself. None if the user's hints do not fit it."""

    def is_plainly_other(self, previous: Reading) -> bool:
        """Whether it declares another layout, unless the previous text did too and was overruled."""
        alone = self.alone
        if not alone or not alone.sure or alone.layout is previous.layout:
            return False
        return detect(self.example).layout is not alone.layout


class AppendReader(NamedTuple):
    recall: Callable[[Content, Sample], Reading | None]
    """Given a block and its text, returns its reading, which is a guess if the block does not settle it."""
    carry_on: Callable[[Reading, Piece], Reading | None]
    """Given the previous reading, returns the piece's, or None if the piece is to be read by itself."""


def _reader_of(layout: Layout) -> AppendReader | None:
    return load("_layout", layout.traits.appends) if layout.traits.appends else None


def _recall(content: Content) -> Reading | None:
    layout, encoding = content.source[:2]
    if not (reader := _reader_of(layout)):
        return None
    text = syntax_of(layout).render(content)
    reading = reader.recall(content, Sample(text, Hints(encoding=encoding)))
    return reading and reading._replace(
        preamble=0, note="", encoding=encoding, example=example_of(without_runs(text))
    )


def reading_of(contents: Iterable[Content]) -> Reading | None:
    """Return how an archive's last piece was read, given its blocks from the last backwards.

    More than one is taken only if it leaves something open, as a line of one item does its separator.
    """
    best: Reading | None = None
    newest: Content | None = None
    size = 0
    for content in islice(contents, _BLOCKS_BACK):
        reading = _recall(content)
        if reading and reading.dialect:
            if best and (
                reading.layout is not best.layout or (newest and not reads_again(reading.dialect, newest))
            ):
                break
            if not best or reading.sure:
                best = reading
            newest = newest or (content if content.database.items else None)
            size += content.source.size
        elif syntax_of(content.source.layout).render(content).strip(b" \t\r\n\0"):
            break
        if (best and best.sure) or size > _BYTES_BACK:
            break
    return best


def try_out(dialect: Dialect, text: bytes, encoding: str) -> Parsed:
    """Parse a whole text with a dialect that keeps no state."""
    return dialect.parse(View(text, 0, len(text), True, Resume.AT_LINE_START).scanned_as(encoding))


def reads_again(dialect: Dialect, content: Content) -> bool:
    """Whether the dialect finds the block's items and labels in its text."""
    text = syntax_of(content.source.layout).render(content)
    _, database, alphabet, labels, _ = try_out(dialect, text, content.source.encoding).fields
    return (database, alphabet, labels) == (content.database, content.alphabet, content.labels)


def read_piece(sample: Sample, previous: Reading | None) -> Reading:
    """Return the reading of a text that follows one read as `previous`."""
    reader = previous and _reader_of(previous.layout)
    if not previous or not reader or sample.hints.format not in ("auto", previous.layout.title):
        return detect(sample)
    try:
        alone = detect(sample)
    except OptionError:
        alone = None
    if alone and alone.sure and not alone.dialect:
        return alone
    example = Sample(previous.example, Hints(encoding=previous.encoding))
    reading = reader.carry_on(
        previous._replace(preamble=0, note="", encoding=""), Piece(sample, example, alone)
    )
    return reading or alone or detect(sample)
