"""The first lines of a text, and what the user said about it."""

import re
from typing import NamedTuple

from .. import charset

MOST_LINES = 48
KEPT_START, KEPT_END = 176, 64
"""Of a longer line, the start and the end are kept."""

_LINE = re.compile(rb"(?:\xef\xbb\xbf)?([^\r\n]+)")
_REMARKS = ("```", "// ", "# ")
_MARKED = ("#", "%", "@")
NUMBER = re.compile(r"[-+]?\d+(?:\.\d+)?")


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
    """A character to a byte, so that it can be turned back into the file's own spelling."""
    start: int
    end: int
    after_blank: bool

    @property
    def marked(self) -> bool:
        """Whether it begins as comments do in files of numbers."""
        return self.text.lstrip().startswith(_MARKED)


class Sample:
    """Lines that are neither blank nor plain remarks. Marked ones do not count towards the limit."""

    def __init__(self, text: bytes) -> None:
        self.text = text
        self.lines: list[Line] = []
        marked = previous_end = 0
        for match in _LINE.finditer(text):
            start, end = match.span(1)
            raw = (
                match[1]
                if end - start <= KEPT_START + KEPT_END
                else match[1][:KEPT_START] + match[1][-KEPT_END:]
            )
            line = raw.removeprefix(charset.MARK).decode("latin-1").replace("\0", " ")
            if not line.strip(" \t,;") or line.lstrip().startswith(_REMARKS):
                continue
            between = text[previous_end:start].replace(b"\r\n", b"\n")
            after_blank = between.count(b"\n") + between.count(b"\r") > 1
            found, previous_end = Line(line, start, end, after_blank), end
            marked += found.marked
            if not found.marked or marked <= MOST_LINES:
                self.lines.append(found)
            if len(self.lines) - min(marked, MOST_LINES) >= MOST_LINES:
                break

    def unmarked(self) -> list[Line]:
        return [line for line in self.lines if not line.marked]


def most(count: float, total: float, share: float = 0.5) -> bool:
    return total > 0 and count >= share * total
