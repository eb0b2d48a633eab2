"""The first lines of a text, and what the user said about it."""

import re
from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

from ..._items import charset
from ..._tasks import once

MOST_LINES = 48
KEPT_START, KEPT_END = 176, 64
"""Of a longer line, the start and the end are kept."""

_LINE = re.compile(rb"(?:\xef\xbb\xbf)?([^\r\n]+)")
_REMARKS = ("```", "// ", "# ")
_MARKED = ("#", "%", "@")
NUMBER = re.compile(r"[-+]?\d+(?:\.\d+)?")
_MASKED = 0x100
_UNMASKED = {_MASKED + byte: byte for byte in range(0x80)}
_Found = TypeVar("_Found")


def characters(text: bytes, encoding: str) -> str:
    """Return a character for each byte. Only what is ASCII in the encoding is ASCII here."""
    if masked := charset.mask(text, encoding):
        return "".join(
            chr(byte if byte == seen else _MASKED + byte) for byte, seen in zip(text, masked, strict=True)
        )
    return text.decode("latin-1")


def spelling(text: str) -> bytes:
    """Undo characters()."""
    return text.translate(_UNMASKED).encode("latin-1")


class Hints(NamedTuple):
    format: str = "auto"
    case: str | None = None
    event: str | None = None
    encoding: str = ""

    @property
    def wants_table(self) -> bool:
        return self.format == "events" or self.case is not None or self.event is not None


class Line(NamedTuple):
    text: str
    """See characters()."""
    start: int
    end: int
    after_blank: bool

    @property
    def marked(self) -> bool:
        """Whether it begins as comments do in files of numbers."""
        return self.text.lstrip().startswith(_MARKED)


class Sample:
    """The start of a text, as all the recognisers share it. The hints hold its encoding."""

    def __init__(self, text: bytes, hints: Hints) -> None:
        self.text = text
        self.hints = hints
        self._found: dict[object, Any] = {}

    def shared(self, work: Callable[..., _Found], *arguments: object) -> _Found:
        """Return work(self, *arguments), which is done once however many recognisers ask."""
        if (key := (work, arguments)) not in self._found:
            self._found[key] = work(self, *arguments)
        found: _Found = self._found[key]
        return found

    @once
    def lines(self) -> list[Line]:
        """Lines that are neither blank nor plain remarks. Marked ones do not count towards the limit."""
        lines = []
        marked = previous_end = 0
        for match in _LINE.finditer(self.text):
            start, end = match.span(1)
            line = self._shortened(match[1].lstrip(b"\0").removeprefix(charset.MARK)).replace("\0", " ")
            if not line.strip(" \t,;") or line.lstrip().startswith(_REMARKS):
                continue
            between = self.text[previous_end:start].replace(b"\r\n", b"\n")
            after_blank = between.count(b"\n") + between.count(b"\r") > 1
            found, previous_end = Line(line, start, end, after_blank), end
            marked += found.marked
            if not found.marked or marked <= MOST_LINES:
                lines.append(found)
            if len(lines) - min(marked, MOST_LINES) >= MOST_LINES:
                break
        return lines

    def _shortened(self, line: bytes) -> str:
        if len(line) <= KEPT_START + KEPT_END:
            return characters(line, self.hints.encoding)
        end = (charset.mask(line, self.hints.encoding) or line)[-KEPT_END:]
        return characters(line[:KEPT_START], self.hints.encoding) + end.decode("latin-1")

    def readable(self, text: str) -> str:
        """Turn a name from one of the lines into real characters."""
        return charset.decode(spelling(text), self.hints.encoding).strip()

    def unmarked(self) -> list[Line]:
        return [line for line in self.lines if not line.marked]


def most(count: float, total: float, share: float = 0.5) -> bool:
    return total > 0 and count >= share * total
