"""Marking the lines that match. Fixed text is found by a kernel, and anything else by RE2."""

import re
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple

from ... import _kernels
from ..._arrays import Numbers, count_numbers, to_numbers, to_strings
from ..._errors import OptionError
from ..._items import charset
from ..._limits import MIB
from .syntax import Node, Syntax, any_of

_MOST_NEEDLES = 12
"""Each takes a pass over the text. RE2 takes one for any number, but a slower."""
_NO_PREFIX = to_strings([b"", b""])
_OPPOSITE = bytes([1]) + bytes(255)


class Lines(NamedTuple):
    text: bytes
    """It ends in a line feed."""
    ends: Numbers
    marks: bytes
    """By line: 1 if it is selected, else 0."""


def both(marks: bytes, others: bytes) -> bytes:
    return (int.from_bytes(marks) & int.from_bytes(others)).to_bytes(len(marks))


def _valid(text: bytes) -> bytes:
    """Put a control character for each byte that is not UTF-8, so that RE2 can see a word end there."""
    return re.sub("[\udc80-\udcff]", "\x1a", text.decode("utf-8", "surrogateescape")).encode()


class Patterns:
    """The flags are grep's. `in_utf8` is the locale's; a pattern that is not UTF-8 is matched as bytes."""

    def __init__(
        self,
        patterns: Sequence[bytes],
        *,
        in_utf8: bool,
        fixed: bool = False,
        ignore_case: bool = False,
        word: bool = False,
        line: bool = False,
        invert: bool = False,
    ) -> None:
        in_utf8 = in_utf8 and all(_valid(pattern) == pattern for pattern in patterns)
        self._encoding, self._syntax = "utf-8" if in_utf8 else "latin-1", Syntax(in_utf8, ignore_case)
        self._patterns = [pattern.decode(self._encoding) for pattern in dict.fromkeys(patterns)]
        self._fixed, self._word, self._line = fixed, word and not line, line
        self.inverts, self.ignores_case = invert, ignore_case
        self._node, self._compiled = cache(self._parsed), cache(self._compile)
        node = self._node(False)
        is_few = len(node.needles) <= _MOST_NEEDLES
        self.needles = [own.encode(self._encoding) for own in node.needles] * (is_few and all(node.needles))
        """A line that matches holds one of them, if there are any. To ignore case they are in lower case."""
        self._is_plain = node.is_plain and not (word or line) and bool(self.needles)
        self._matches_all = node.is_plain and not (word or line) and "" in node.needles
        if patterns and not (self._is_plain or self._matches_all):
            self._compiled(False, True)  # so that a fault shows now

    def _parsed(self, is_wide: bool) -> Node:
        syntax = self._syntax._replace(is_wide=is_wide)
        return any_of([*map(syntax.fixed if self._fixed else syntax.extended, self._patterns)])

    def _compile(self, is_wide: bool, by_lines: bool) -> Any:
        """By lines, one match takes in as many matching lines as follow one another."""
        import re2

        regex, options = self._node(is_wide).regex, re2.Options()
        if self._line:
            regex = f"^{regex}$"
        elif self._word and by_lines:
            edge = Syntax(self._syntax.in_utf8, False, is_wide).brackets("[^_[:alnum:]]")[0].regex
            regex = f"(?:^|{edge}){regex}(?:{edge}|$)"
        if by_lines and len(self._patterns) <= _MOST_NEEDLES:
            regex = f"{regex}(?:.*\\n.*{regex})*"
        options.longest_match, options.log_errors, options.max_mem = True, False, 256 * MIB
        options.encoding = options.Encoding.UTF8 if self._syntax.in_utf8 else options.Encoding.LATIN1
        try:
            return re2.compile(f"(?m){regex}".encode(), options)
        except re2.error as error:
            raise OptionError(
                f"the pattern cannot be used: {charset.decode(error.args[0], '')[:100]}"
            ) from None

    def _prepared(self, text: bytes, by_lines: bool) -> tuple[Any, bytes]:
        is_wide = self._syntax.in_utf8 and not text.isascii()
        return self._compiled(is_wide, by_lines), _valid(text) if is_wide and self._word else text

    def _matching(self, text: bytes, ends: Numbers) -> bytes:
        if self._matches_all or not self._patterns:
            return bytes([self._matches_all]) * count_numbers(ends)
        if self.needles:
            marks = _kernels.lines_holding(text, ends, to_strings(self.needles), self.ignores_case)
            if self._is_plain or 1 not in marks:
                return marks
            text = _kernels.lines_print(text, ends, marks, _NO_PREFIX, 0, b"\n", b"")
            ends = _kernels.line_ends(text)
        (regex, text), starts, stops, at = self._prepared(text, True), [], [], 0
        while at < len(text) and (found := regex.search(text, at)):
            start, end = found.span()
            starts.append(start)
            stops.append(at := text.find(b"\n", end) + 1 or len(text))
        return _kernels.lines_within(ends, to_numbers(starts), to_numbers(stops))

    def lines(self, text: bytes) -> Lines:
        """The text must end in a line feed, or be empty."""
        marks = self._matching(text, ends := _kernels.line_ends(text))
        return Lines(text, ends, marks.translate(_OPPOSITE) if self.inverts else marks)

    def _is_in_word(self, text: bytes, place: int) -> bool:
        """Of the character that the text has first, or last."""
        character = text.decode("utf-8" if self._syntax.in_utf8 else "ascii", "replace")[place:][:1]
        return character.isalpha() or character.isdecimal() or character == "_"

    def matches(self, line: bytes) -> Iterator[tuple[int, int]]:
        """Yield where each starts and ends: the leftmost first, as long as can be, and never empty."""
        (regex, line), at = self._prepared(line, False), 0
        while self._patterns and at < len(line) and (found := regex.search(line, at)):
            start, end = found.span()
            if self._word and self._is_in_word(line[max(start - 4, 0) : start], -1):
                end = start
            while self._word and end > start and self._is_in_word(line[end : end + 4], 0):
                end = shorter.end() if (shorter := regex.match(line, start, end - 1)) else start
            if end > start:
                yield start, end
            at = max(end, start + 1)
