"""Parsing XES, and reading the text of its attributes."""

import re
import sys
from collections.abc import Callable

from ... import _kernels
from ..._arrays import NO_STRINGS, Strings, count_strings, strings_data, strings_list
from ..._items import charset
from ..._items.spelling import INTEGER, Item, parse_integer
from ..content import Syntax
from ..dialect import Parsed, Resume, View
from ..forms import LARGEST_TARGET, FormedRows, content_fields, cut_rows, render_rows, save_dialect
from ..keys import sought
from ..layouts import Layout

_REFERENCE = re.compile(r"&(lt|gt|amp|quot|apos|#0*\d{1,7}|#x0*[0-9a-fA-F]{1,6});|\r\n|[\t\n\r]")
_PREDEFINED = {"lt": "<", "gt": ">", "amp": "&", "quot": '"', "apos": "'"}

KEY_SEPARATOR = b"\0"
_LOOSE_APART = (
    "the events outside traces make several sequences, since they stand in several documents, "
    "or in several blocks with traces between them"
)
_EVENT_APART = "an event was left out: its keys stand in two pieces, and the second is shorter than its item"


class XesDialect:
    """`layout` tells whether the case is an attribute of traces or of events.

    The keys are spelled as in XML. A classifier's have KEY_SEPARATOR between them.
    """

    def __init__(
        self, layout: Layout, case_key: bytes, event_key: bytes, state: int = 0, held: Strings = NO_STRINGS
    ) -> None:
        self.layout = layout
        self.case_key = case_key
        self.event_key = event_key
        self.state = state
        """Where in the document the last block ended. See _native/layout/xes/xes.h, for `held` too."""
        self.held = held
        self.settle: Callable[[View, bytes], bytes] | None = None
        """Until there has been an event: is given a view and the event's key, and returns the keys to use."""
        self._loose_sequences = 0

    def fresh(self) -> "XesDialect":
        return XesDialect(self.layout, self.case_key, self.event_key)

    def _saved(self) -> bytes:
        held = [strings_list(self.held)] if count_strings(self.held) else []
        return save_dialect(self.case_key, self.event_key, self.state, *held)

    def parse(self, view: View) -> Parsed:
        if self.settle and not self.state:
            self.event_key = self.settle(view, self.event_key)
        by_trace = self.layout is Layout.XES
        continues = by_trace and bool(self.state & (_kernels.XES_IN_TRACE | _kernels.XES_AFTER_LOOSE))
        consumed, state, symbols, alphabet, labels, ends, cases, held, loose = _kernels.xes_parse(
            *view.arguments(LARGEST_TARGET),
            case_key=sought(read_text(self.case_key, view.encoding), view.encoding),
            event_keys=sought(read_text(self.event_key, view.encoding), view.encoding),
            case_in_events=not by_trace,
            state=self.state,
            held=self.held,
        )
        if count_strings(self.held) and len(strings_data(alphabet)) > consumed:  # no block may hold that
            self.state, self.held = self.state | _kernels.XES_NAMED, NO_STRINGS
            return self.parse(view)._replace(note=_EVENT_APART)
        self.state, self.held = state, held
        self._loose_sequences += loose
        self.settle = None if count_strings(alphabet) else self.settle
        events = _kernels.table_events(symbols, cases)
        cut = cut_rows(
            view.text, ends, _kernels.CUT_XML, cases=cases, labels=labels, events=events, alphabet=alphabet
        )
        fields = content_fields(
            FormedRows(cases, cut.forms, cut.values, self._saved()), symbols, alphabet, labels
        )
        note = _LOOSE_APART if self._loose_sequences > 1 else ""
        return Parsed(consumed, Resume.AT_LINE_START, fields, continues, note=note)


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


def spell_text(text: str) -> bytes:
    """Return a spelling that read_text reads as the text in any encoding."""
    return "".join(c if " " <= c <= "~" and c != "&" else f"&#{ord(c)};" for c in text).encode()


def _read_item(spelling: bytes, encoding: str) -> Item:
    text = read_text(spelling, encoding)
    return parse_integer(text) if INTEGER.fullmatch(text) else text


def _read_label(spelling: bytes, encoding: str) -> str | None:
    return read_text(spelling, encoding) or None


XES = Syntax(render_rows, _read_item, _read_label)
