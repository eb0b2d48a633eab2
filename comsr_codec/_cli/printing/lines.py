"""Selected lines and their context, printed as grep prints them."""

import os
from collections import deque
from collections.abc import Callable, Iterator
from itertools import compress
from typing import NamedTuple

from ... import _kernels
from ..._arrays import count_numbers, numbers_view, to_strings
from ..._search.grep.patterns import Lines, Patterns
from ..._search.grep.pieces import Passed

_SELECTED, _CONTEXT = 1, 2
_SEPARATORS = {_SELECTED: b":", _CONTEXT: b"-"}
_COLOURS = b"mt=01;31:fn=35:ln=32:se=36"


class Paint:
    """By the names in GREP_COLORS."""

    def __init__(self, is_on: bool) -> None:
        self.is_on, self._codes = is_on, dict[bytes, bytes]()
        for setting in (_COLOURS + b":" + os.environb.get(b"GREP_COLORS", b"")).split(b":") if is_on else ():
            name, _, code = setting.partition(b"=")
            self._codes |= dict.fromkeys((b"ms", b"mc") if name == b"mt" else [name], code)

    def around(self, name: bytes) -> tuple[bytes, bytes]:
        code, wipe = self._codes.get(name), b"" if b"ne" in self._codes else b"\x1b[K"
        return (b"\x1b[%bm%b" % (code, wipe), b"\x1b[m" + wipe) if code else (b"", b"")

    def __call__(self, name: bytes, text: bytes) -> bytes:
        return text.join(self.around(name))


class Style(NamedTuple):
    paint: Paint
    numbers: bool
    only_matches: bool
    before: int
    after: int
    has_context: bool
    """Whether any was asked for, even of 0 lines. Groups of lines are then kept apart."""


class LinePrinter:
    def __init__(self, style: Style, patterns: Patterns, write: Callable[[bytes], None]) -> None:
        self._style, self._patterns, self._write = style, patterns, write
        self._gap = style.paint(b"se", b"--") + b"\n" if style.has_context else b""
        self._has_printed = False
        self.begin(None)

    def begin(self, name: bytes | None) -> None:
        """Start on a file, whose name is to be printed if it is given."""
        paint, self._prefixes = self._style.paint, list[bytes]()
        opening, closing = paint.around(b"ln")
        for separator in (paint(b"se", own) for own in _SEPARATORS.values()):
            named = b"" if name is None else paint(b"fn", name) + separator
            self._prefixes += (named + opening, closing + separator) if self._style.numbers else (named, b"")
        self._number, self._printed_to = 1, -1
        self._held: deque[tuple[int, Lines | Passed]] = deque()
        """The last stretches and their first numbers, as far back as context may reach."""
        self.owed = 0
        """Lines of context that are still to follow."""

    def lose(self, lines: int) -> None:
        self._number, self._printed_to, self.owed = self._number + lines, -1, 0
        self._held.clear()

    def take(self, lines: Lines | Passed) -> None:
        """Go on to the file's next lines."""
        style, first = self._style, self._number
        self._number += lines.lines if isinstance(lines, Passed) else len(lines.marks)
        if isinstance(lines, Passed) and self.owed:
            lines = _loaded(lines)
        if isinstance(lines, Lines) and (self.owed or _SELECTED in lines.marks):
            marks = lines.marks
            if (start := marks.find(_SELECTED)) >= 0:
                self._print_held(max(first + start - style.before, self._printed_to), first)
            if style.has_context:
                marks = _kernels.marks_widen(marks, style.before, style.after, self.owed)
            self._print(lines._replace(marks=marks), first)
            left = self.owed if start < 0 else style.after + marks.rfind(_SELECTED) + 1
            self.owed = max(left - len(marks), 0)
        self._held.append((first, lines))
        while (
            self._held
            and (self._held[1][0] if len(self._held) > 1 else self._number) <= self._number - style.before
        ):
            self._held.popleft()

    def _print_held(self, start: int, end: int) -> None:
        for first, held in self._held if start < end else ():
            count = held.lines if isinstance(held, Passed) else len(held.marks)
            if first + count > start:
                marks = bytes(max(start - first, 0)).ljust(count, bytes([_CONTEXT]))
                self._print(
                    (_loaded(held) if isinstance(held, Passed) else held)._replace(marks=marks), first
                )

    def _print(self, lines: Lines, first: int) -> None:
        if not (marks := lines.marks.rstrip(b"\0")):
            return
        is_apart = self._has_printed and first + len(marks) - len(marks.lstrip(b"\0")) != self._printed_to
        self._has_printed, self._printed_to = True, first + len(marks)
        if self._style.only_matches or self._style.paint.is_on:
            text = b"".join(self._with_matches(lines, first))
        else:
            prefixes, number = to_strings(self._prefixes), first * self._style.numbers
            text = _kernels.lines_print(lines.text, lines.ends, marks, prefixes, number, b"", self._gap)
        self._write(self._gap * is_apart + text)

    def _with_matches(self, lines: Lines, first: int) -> Iterator[bytes]:
        style, ends, marks = self._style, numbers_view(lines.ends), lines.marks
        for order, at in enumerate(compress(range(len(marks)), marks)):
            line, mark = lines.text[ends[at - 1] if at else 0 : ends[at] - 1], marks[at]
            if order and not marks[at - 1]:
                yield self._gap
            number = b"%d" % (first + at) if style.numbers else b""
            prefix, done = number.join(self._prefixes[2 * mark - 2 : 2 * mark]), 0
            does_match = (mark == _SELECTED) != self._patterns.inverts
            yield b"" if style.only_matches else prefix
            for start, end in self._patterns.matches(line) if does_match else ():
                match = style.paint(b"ms" if mark == _SELECTED else b"mc", line[start:end])
                yield prefix + match + b"\n" if style.only_matches else line[done:start] + match
                done = end
            yield b"" if style.only_matches else line[done:] + b"\n"


def _loaded(passed: Passed) -> Lines:
    lines = passed.load().lines
    return lines._replace(marks=bytes(count_numbers(lines.ends)))
