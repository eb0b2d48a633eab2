"""The table of layouts."""

from enum import IntEnum
from typing import TYPE_CHECKING, NamedTuple, Self

from .._lazy import load

if TYPE_CHECKING:
    from .content import Syntax


class Traits(NamedTuple):
    format: str
    """Its name in --format and in `comsr info`. Layouts may share one."""
    syntax: str
    """Its Syntax, as "module.NAME" in _layout."""
    details: str
    """The DetailsCoder of its details, as "module.NAME" in _coding.details."""
    merges_cases: bool = False
    """Whether sequences with one label are one sequence, in whatever blocks they stand."""
    takes_case: bool = False
    """Whether --case and --event mean something to it. Its recogniser says what."""
    from_files: bool = True
    sequel: str = ""
    """Its Sequel, as "module.NAME" in _layout. Without one, what is appended to it is read afresh."""
    has_rows: bool = False
    """Whether its details are Rows, so that it can be stored by columns."""


_EVENTS = Traits(
    "events",
    "tables.EVENTS",
    "rows.ROWS",
    merges_cases=True,
    takes_case=True,
    sequel="sequels.tables.EVENTS",
    has_rows=True,
)
_JSON_EVENTS = _EVENTS._replace(syntax="tables.JSON_EVENTS", sequel="sequels.json_lines.JSON_EVENTS")


class Layout(IntEnum):
    """The ids are format. 7 is reserved for ever, to be unknown."""

    RAW = 0, Traits("raw", "raw.RAW", "raw.BYTES")
    SPMF = 1, Traits("spmf", "lines.SPMF", "gaps.GAPS", sequel="sequels.lines.SPMF")
    LINES = 2, Traits("lines", "lines.LINES", "gaps.GAPS", sequel="sequels.lines.LINES")
    JSONL = 3, Traits("jsonl", "lines.JSONL", "gaps.GAPS", takes_case=True, sequel="sequels.json_lines.JSONL")
    EVENTS = 4, _EVENTS
    JSON_EVENTS = 5, _JSON_EVENTS
    VALUES = 6, Traits("values", "lines.VALUES", "gaps.GAPS", from_files=False)

    traits: Traits

    def __new__(cls, number: int, traits: Traits) -> Self:
        layout = int.__new__(cls, number)
        layout._value_, layout.traits = number, traits
        return layout

    @property
    def title(self) -> str:
        return self.traits.format

    @property
    def syntax(self) -> "Syntax":
        syntax: Syntax = load("_layout", self.traits.syntax)
        return syntax


LAYOUTS = {int(layout): layout for layout in Layout}

_OFFERED = [layout for layout in Layout if layout.traits.from_files and layout is not Layout.RAW]
FORMATS = ("auto", *dict.fromkeys(layout.title for layout in _OFFERED), Layout.RAW.title)
"""What a user can ask for."""
FORMATS_WITH_CASE = tuple(dict.fromkeys(layout.title for layout in _OFFERED if layout.traits.takes_case))
