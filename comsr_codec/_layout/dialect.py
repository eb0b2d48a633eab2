"""What every layout's parser is given, and what it returns."""

from collections.abc import Callable
from enum import IntEnum
from typing import Any, NamedTuple, Protocol, TypeAlias, runtime_checkable

from .. import _kernels
from .._arrays import NO_NUMBERS, Database, Numbers, Strings
from .._items import charset
from .._limits import MAX_TEXT
from .layouts import Layout
from .nul_runs import with_line_ends
from .parts import NO_PARTS, Parts

NO_SEQUENCES = "found no sequences"
"""Begins every note that says so."""
STORED_PLAIN = "; stored as plain bytes"

_EXAMPLE_SIZE = 4096


class Resume(IntEnum):
    """Where in a line a block stopped."""

    AT_LINE_START = _kernels.AT_LINE_START
    IN_ODD_LINE = _kernels.IN_ODD_LINE
    AFTER_ITEM = _kernels.AFTER_ITEM
    AFTER_NESTED_ITEM = _kernels.AFTER_NESTED_ITEM


class View(NamedTuple):
    """See View in _native/layout/scan.h."""

    text: bytes
    preamble: int
    target: int
    final: bool
    resume: Resume
    masked: bytes = b""
    encoding: str = ""

    def arguments(self, largest_target: int = MAX_TEXT) -> tuple[bytes, int, int, bool, int, bytes]:
        """Return what a parsing kernel takes first."""
        return (
            self.text,
            self.preamble,
            min(self.target, largest_target),
            self.final,
            self.resume,
            self.masked,
        )

    def scanned_as(self, encoding: str) -> "View":
        """Mask the second bytes that look like ASCII, and the ends of runs of NULs."""
        masked = charset.mask(self.text, encoding)
        return self._replace(masked=with_line_ends(masked or self.text) or masked, encoding=encoding)


class Parsed(NamedTuple):
    consumed: int
    resume: Resume
    fields: tuple[Any, Database, Strings, Strings, Numbers]
    """A Content's, after its source."""
    continues: bool = False
    """Whether the first sequence is the rest of the one before, though the view began a line."""
    row_ends: Numbers = NO_NUMBERS
    """In a table: where each row ends in the text."""
    left_out: tuple[tuple[bytes, int], ...] = ()
    """Causes for which rows are no events, worded for the user, and how many rows each has cost."""
    note: str = ""
    parts: Parts = NO_PARTS


class Dialect(Protocol):
    """How one file is parsed. It is given the file's blocks in order, so it may keep state."""

    @property
    def layout(self) -> Layout: ...

    def parse(self, view: View) -> Parsed: ...


@runtime_checkable
class Stateful(Dialect, Protocol):
    """A dialect that remembers something from one block to the next, such as an open case."""

    def fresh(self) -> Dialect:
        """Return it as it would be at the start of a file."""


ParseLater: TypeAlias = Callable[[View], tuple[int, Callable[[View], Parsed]] | None]
"""A dialect has this as `parse_later` if it can tell where a block ends without parsing it. It returns the
block's size, and what parses a view of just that on any thread. That must then be called."""


class Confidence(IntEnum):
    GUESS = 0
    """Another reading might do as well, so what came before the text counts for more."""
    SURE = 1
    """The text says what it is, by a header or by its syntax."""


class Reading(NamedTuple):
    """How a file is read."""

    dialect: Dialect | None
    """None for raw bytes."""
    preamble: int = 0
    note: str = ""
    """For the user, where the file was not understood or a guess is doubtful."""
    confidence: Confidence = Confidence.GUESS
    encoding: str = ""
    example: bytes = b""
    """Some text that was read so, which a later piece is compared with."""

    @property
    def layout(self) -> Layout:
        return self.dialect.layout if self.dialect else Layout.RAW

    @property
    def sure(self) -> bool:
        return self.confidence is Confidence.SURE


def example_of(text: bytes) -> bytes:
    """Return the text's first lines."""
    if len(text) <= _EXAMPLE_SIZE:
        return text
    start = text[: 16 * _EXAMPLE_SIZE]
    ends = [end for end in (start.find(b"\n", _EXAMPLE_SIZE), start.find(b"\r", _EXAMPLE_SIZE)) if end >= 0]
    return start[: min(ends, default=len(start)) + 1]
