"""Long runs of NULs, which a crash or logrotate's `copytruncate` leaves in a file.

What follows a run was written later than what stands before it, so a run ends a line. Recognisers
see the text without its runs, and parsers see a line end on both sides of each.
"""

from collections.abc import Iterator

LONG_RUN = 1024
"""Fewer NULs are mere blanks."""

_RUN_START = bytes(LONG_RUN)
_AFTER_PADDING = (b",", b";", b"\t", b"|")
"""A run before one of these pads a cell, and its row goes on."""


def leading_nuls(data: bytes | bytearray, start: int, end: int) -> int:
    """Return how many NULs data[start:end] begins with."""
    at = start
    while data.startswith(_RUN_START, at, end):
        at += LONG_RUN
    rest = data[at : min(at + LONG_RUN, end)]
    return at - start + len(rest) - len(rest.lstrip(b"\0"))


def _runs(text: bytes) -> Iterator[tuple[int, int]]:
    end = text.find(b"\0")
    while end >= 0 and (start := text.find(_RUN_START, end)) >= 0:
        end = start + leading_nuls(text, start, len(text))
        yield start, end


def _line_ending(text: bytes) -> list[tuple[int, int]]:
    return [(start, end) for start, end in _runs(text) if not text.startswith(_AFTER_PADDING, end)]


def without_runs(text: bytes) -> bytes:
    """Return the text with one byte for each run: a line end, or a NUL for padding."""
    parts: list[bytes] = []
    at = 0
    for start, end in _runs(text):
        parts += text[at:start], b"\0" if text.startswith(_AFTER_PADDING, end) else b"\n"
        at = end
    return b"".join([*parts, text[at:]]) if parts else text


def place_among_runs(text: bytes, place: int) -> int:
    """Return where the text has what without_runs(text) has at `place`."""
    for start, end in _runs(text):
        if start >= place:
            break
        place += end - start - 1
    return place


def with_line_ends(text: bytes) -> bytes:
    """Return the text with a line end for the first and the last byte of each run, or b"" if it has none."""
    if not (runs := _line_ending(text)):
        return b""
    marked = bytearray(text)
    for start, end in runs:
        marked[start] = marked[end - 1] = ord("\n")
    return bytes(marked)
