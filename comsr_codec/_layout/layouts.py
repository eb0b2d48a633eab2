"""The table of layouts."""

from enum import IntEnum
from typing import NamedTuple, Self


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
    appends: str = ""
    """Its AppendReader, as "module.NAME" in _layout. Without one, what is appended to it is read afresh."""
    has_cells: bool = False
    """Whether its details are TableCells, so that it can be stored by columns."""
    growth: int = 1
    """How many times the size of the text its alphabet may be, and its labels too."""
    has_templates: bool = False
    """Whether its items are the templates of a log's messages."""
    parsed_as: int | None = None
    """The layout that it is another way to store, if no dialect gives it."""


_EVENTS = Traits(
    "events",
    "tables.EVENTS",
    "cells.CELLS",
    merges_cases=True,
    takes_case=True,
    appends="appends.tables.EVENTS",
    has_cells=True,
)
_JSON_EVENTS = _EVENTS._replace(syntax="tables.JSON_EVENTS", appends="appends.json_lines.JSON_EVENTS")
_FORMED = _EVENTS._replace(details="forms.FORMS", appends="appends.formed_tables.FORMED", has_cells=False)
_LOG = Traits(
    "log",
    "log.syntax.LOG",
    "forms.FORMS",
    merges_cases=True,
    takes_case=True,
    appends="log.appends.LOG",
    growth=4,
    has_templates=True,
)
_XES = Traits("xes", "xes.dialect.XES", "forms.FORMS", takes_case=True, appends="xes.appends.XES")


class Layout(IntEnum):
    """The ids are format. 7 is reserved for ever, to be unknown."""

    RAW = 0, Traits("raw", "raw.RAW", "raw.BYTES")
    SPMF = 1, Traits("spmf", "lines.SPMF", "gaps.GAPS", appends="appends.lines.SPMF")
    LINES = 2, Traits("lines", "lines.LINES", "gaps.GAPS", appends="appends.lines.LINES")
    JSONL = (
        3,
        Traits("jsonl", "lines.JSONL", "gaps.GAPS", takes_case=True, appends="appends.json_lines.JSONL"),
    )
    EVENTS = 4, _EVENTS
    JSON_EVENTS = 5, _JSON_EVENTS
    VALUES = 6, Traits("values", "lines.VALUES", "gaps.GAPS", from_files=False)
    LOG = 8, _LOG
    XES = 9, _XES
    XES_BY_EVENT = 10, _XES._replace(merges_cases=True)
    FORMED_EVENTS = 11, _FORMED._replace(syntax="formed_tables.EVENTS", parsed_as=4)
    FORMED_JSON_EVENTS = 12, _FORMED._replace(syntax="formed_tables.JSON_EVENTS", parsed_as=5)
    TEXT = 13, Traits("raw", "raw.RAW", "text.TEXT", parsed_as=0)

    traits: Traits

    def __new__(cls, number: int, traits: Traits) -> Self:
        layout = int.__new__(cls, number)
        layout._value_, layout.traits = number, traits
        return layout

    @property
    def title(self) -> str:
        return self.traits.format

    @property
    def parsed(self) -> "Layout":
        return self if self.traits.parsed_as is None else LAYOUTS[self.traits.parsed_as]


LAYOUTS = {int(layout): layout for layout in Layout}

_OFFERED = [layout for layout in Layout if layout.traits.from_files and layout.parsed is not Layout.RAW]
FORMATS = ("auto", *dict.fromkeys(layout.title for layout in _OFFERED), Layout.RAW.title)
"""What a user can ask for."""
FORMATS_WITH_CASE = tuple(dict.fromkeys(layout.title for layout in _OFFERED if layout.traits.takes_case))
