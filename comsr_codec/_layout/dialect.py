"""What every layout's parser is given, and what it returns."""

from enum import IntEnum
from typing import Any, NamedTuple, Protocol

from .. import _kernels
from .._arrays import Database, Numbers, Strings
from .layouts import Layout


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


class Parsed(NamedTuple):
    consumed: int
    resume: Resume
    fields: tuple[Any, Database, Strings, Strings, Numbers]
    """A Content's, after its source."""


class Dialect(Protocol):
    """How one file is parsed. It is given the file's blocks in order, so it may keep state."""

    @property
    def layout(self) -> Layout: ...

    def parse(self, view: View) -> Parsed: ...


class Reading(NamedTuple):
    """What detection made of a file's beginning."""

    dialect: Dialect | None
    """None for raw bytes."""
    preamble: int = 0
    note: str = ""
    """For the user, where the file was not understood."""
