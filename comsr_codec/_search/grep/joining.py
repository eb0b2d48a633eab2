"""From a file's pieces to its whole lines."""

import codecs
from collections.abc import Iterable, Iterator

from ... import _kernels
from ..._arrays import numbers_view
from ..._items import charset
from .patterns import Lines, Patterns, both
from .pieces import Lost, Passed, Piece, piece_of


def _own_text(piece: Piece) -> bytes:
    return piece.lines.text if piece.is_whole else piece.lines.text[:-1]


def _as_text(pieces: Iterable[Piece | Passed | Lost], patterns: Patterns) -> Iterator[Piece | Passed | Lost]:
    """Search again, as UTF-8, the bytes that begin as UTF-16 or UTF-32 do, or that follow such text."""
    decoder = None
    for piece in pieces:
        if isinstance(piece, Piece) and (piece.is_first or piece.encoding is not None):
            encoding = charset.detect(piece.lines.text, "") if piece.encoding is None else piece.encoding
            decoder = (
                codecs.getincrementaldecoder(encoding)("replace") if encoding in charset.UNIT_SIZES else None
            )
        if isinstance(piece, Piece) and decoder and piece.encoding is None:
            text = decoder.decode(_own_text(piece)).encode()
            allowed = None if piece.allowed is None else b""
            piece = piece_of(patterns, text.removeprefix(charset.MARK * piece.is_first))._replace(
                allowed=allowed
            )
        yield piece


def whole_lines(
    pieces: Iterable[Piece | Passed | Lost], patterns: Patterns
) -> Iterator[Lines | Passed | Lost]:
    """A line that pieces share is matched again as a whole. A filter allows it if it allows any of it."""
    begun, is_allowed = list[bytes](), False

    def ended() -> Lines:
        lines = patterns.lines(b"".join([*begun, b"\n"]))
        begun.clear()
        return lines if is_allowed else lines._replace(marks=b"\0")

    for piece in _as_text(pieces, patterns):
        if begun and isinstance(piece, Passed):
            piece = piece.load()
        if not isinstance(piece, Piece):
            yield from [ended(), piece] if begun else [piece]
            continue
        text, ends, marks = piece.lines
        allowed = b"\1" * len(marks) if piece.allowed is None else piece.allowed.ljust(len(marks), b"\0")
        bounds, first, stop = numbers_view(ends), 0, len(marks) - (not piece.is_whole)
        if begun and stop:
            begun.append(text[: bounds[0] - 1])
            first, is_allowed = 1, is_allowed or bool(allowed[0])
            yield ended()
        if first < stop:
            marks = marks if piece.allowed is None else both(marks, allowed[: len(marks)])
            if first:
                text, ends = text[bounds[0] :], _kernels.line_ends(text[bounds[0] :])
            yield Lines(text, ends[: 8 * (stop - first)], marks[first:stop])
        if not piece.is_whole:
            is_allowed = (bool(begun) and is_allowed) or bool(allowed[stop])
            begun.append(piece.lines.text[bounds[stop - 1] if stop else 0 : -1])
    if begun:
        yield ended()
