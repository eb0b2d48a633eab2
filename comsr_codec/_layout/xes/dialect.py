"""Parsing XES, and reading the text of its attributes."""

import re
import sys

from ... import _kernels
from ..._items import charset
from ..._items.spelling import INTEGER, Item, parse_integer
from ..content import Syntax
from ..dialect import Parsed, Resume, View
from ..forms import LARGEST_TARGET, FormedRows, content_fields, cut_rows, render_rows, save_dialect
from ..layouts import Layout

_REFERENCE = re.compile(r"&(lt|gt|amp|quot|apos|#0*\d{1,7}|#x0*[0-9a-fA-F]{1,6});|\r\n|[\t\n\r]")
_PREDEFINED = {"lt": "<", "gt": ">", "amp": "&", "quot": '"', "apos": "'"}


class XesDialect:
    """`layout` tells whether the case is an attribute of traces or of events."""

    def __init__(self, layout: Layout, case_key: bytes, event_key: bytes, state: int = 0) -> None:
        self.layout = layout
        self.case_key = case_key
        self.event_key = event_key
        self.state = state
        """Where in the document the last block ended. See _native/layout/xes/xes.h."""

    def fresh(self) -> "XesDialect":
        return XesDialect(self.layout, self.case_key, self.event_key)

    def parse(self, view: View) -> Parsed:
        by_trace = self.layout is Layout.XES
        continues = by_trace and bool(self.state & _kernels.XES_IN_TRACE)
        consumed, self.state, symbols, alphabet, labels, ends, cases = _kernels.xes_parse(
            *view._replace(target=min(view.target, LARGEST_TARGET)),
            case_key=self.case_key,
            event_key=self.event_key,
            case_in_events=not by_trace,
            state=self.state,
        )
        events = _kernels.table_events(symbols, cases)
        cut = cut_rows(
            view.text, ends, _kernels.CUT_XML, cases=cases, labels=labels, events=events, alphabet=alphabet
        )
        rows = FormedRows(
            cases, cut.forms, cut.values, save_dialect(self.case_key, self.event_key, self.state)
        )
        return Parsed(
            consumed, Resume.AT_LINE_START, content_fields(rows, symbols, alphabet, labels), continues
        )


def _referred(found: re.Match[str]) -> str:
    name = found[1]
    if not name:
        return " "
    if name in _PREDEFINED:
        return _PREDEFINED[name]
    code = int(name[2:], 16) if name[1] == "x" else int(name[1:].lstrip("0") or "0")
    return chr(code) if code <= sys.maxunicode else found[0]


def read_text(spelling: bytes, encoding: str) -> str:
    """Read an attribute as XML does, except that a declared entity stays as it is written."""
    return _REFERENCE.sub(_referred, charset.decode(spelling, encoding))


def _read_item(spelling: bytes, encoding: str) -> Item:
    text = read_text(spelling, encoding)
    return parse_integer(text) if INTEGER.fullmatch(text) else text


def _read_label(spelling: bytes, encoding: str) -> str | None:
    return read_text(spelling, encoding) or None


XES = Syntax(render_rows, _read_item, _read_label)
