"""Parsing a log: what is decided in the order of its blocks. `parsing` does the rest."""

from collections.abc import Callable
from functools import partial
from typing import Self

from ..._arrays import NO_STRINGS, Strings, count_numbers, numbers_view, to_numbers
from ..._tasks import Turn
from ..dialect import Parsed, Resume, View
from ..forms import LARGEST_TARGET
from ..layouts import Layout
from .cases.labels import NO_CASE
from .fields import BEGINS, FieldReader
from .fields.reader import context_after
from .learning import Judged
from .parsing import parse_rows
from .samples import Rows, rows_in, sample_rows
from .saved import Manner
from .templates.known import Templates

_JUDGED_AGAIN = 1000
_TAILS = 1 << 13, 1 << 17
"""Bytes before a block's end in which an entry's start is sought."""


class LogDialect:
    layout = Layout.LOG

    def __init__(self, manner: Manner, templates: Templates | None = None) -> None:
        self.manner, self.templates = manner, templates or Templates()
        self.recent: list[bytes] = []
        """Rows before the next block, by which to judge until the manner is settled."""
        self.context = NO_STRINGS
        """Those that the framing of the next block's first rows depends on."""
        self.has_judged = False
        """Whether the next block's text was already in view, and judged."""
        self._turn = Turn()

    def __str__(self) -> str:
        if not self.manner.case:
            return "read as a log with no case, so as one sequence; --case names one"
        return f"read as a log with the case {self.manner.case}; --case names another"

    def fresh(self) -> Self:
        """What little evidence has shown is forgotten too."""
        manner = self.manner._replace(label=NO_CASE)
        if not manner.is_settled:
            manner = manner._replace(case=manner.case if manner.is_given else None, evidence=0, silence=None)
        return type(self)(manner, self.templates)

    def _judge(self, view: View) -> None:
        """What is not settled is judged again once there is twice the evidence, or if it has no case."""
        manner = self.manner
        self.recent = self.recent[-_JUDGED_AGAIN:] + sample_rows(view.text, view.encoding, manner.records)
        if not manner.is_settled and len(self.recent) >= min(2 * manner.evidence, _JUDGED_AGAIN):
            manner = manner._replace(habits=b"")
        if not manner.habits or manner.case is None:
            self.manner = Judged(manner, self.recent, self.templates).learned()

    def _whole_entries(self, view: View, rows: Rows, roles: bytes) -> Rows:
        """A block ends where an entry begins, unless one entry takes most of it."""
        last, ends = roles.rfind(BEGINS), numbers_view(rows.ends)
        is_last = view.final and rows.consumed == len(view.text)
        if is_last or rows.resume or last < 1 or 2 * ends[last - 1] < rows.consumed:
            return rows
        return rows._replace(consumed=ends[last - 1], ends=to_numbers(ends[:last]))

    def parse(self, view: View) -> Parsed:
        if not (self.has_judged or (self.manner.is_settled and self.manner.habits)):
            self._judge(view)
        rows = rows_in(view, self.manner.records)
        fields = FieldReader.of_log(self.manner).read(rows.texts, self.context)
        rows = self._whole_entries(view, rows, roles := fields.roles)
        self.context = context_after(rows.texts, roles[: count_numbers(rows.ends)], self.context)
        self.has_judged = view.final and rows.consumed < len(view.text)
        self._turn.wait()
        parsed, self.manner = parse_rows(self.manner, view, rows, fields, self.templates.learned)
        return parsed

    def _last_entry(self, view: View) -> int:
        """Return where the last entry before the view's target begins, or 0 if that takes a parse."""
        if self.manner.records is not None:
            rows = rows_in(view, self.manner.records)
            return 0 if rows.resume or rows.consumed == len(view.text) else rows.consumed
        end = min(view.target, LARGEST_TARGET)
        for size in _TAILS:
            start = view.text.rfind(b"\n", 0, end - size) + 1 if 2 * size < end else 0
            if not start:
                break
            rows = rows_in(View(view.text[start:end], 0, end, False, Resume.AT_LINE_START), None)
            if (last := FieldReader.of_log(self.manner).read(rows.texts).roles.rfind(BEGINS)) > 1:
                return start + int(numbers_view(rows.ends)[last - 1])
        return 0

    def _parse_alone(self, manner: Manner, context: Strings, turn: Turn, view: View) -> Parsed:
        def templates_of(masks: list[bytes]) -> list[bytes]:
            with turn:
                return self.templates.learned(masks)

        try:
            rows = rows_in(view, manner.records)
            fields = FieldReader.of_log(manner).read(rows.texts, context)
            return parse_rows(manner, view, rows, fields, templates_of)[0]
        finally:
            turn.end()

    def parse_later(self, view: View) -> tuple[int, Callable[[View], Parsed]] | None:
        """Once all is settled, a block needs only the templates of the one before, taken in turn."""
        manner = self.manner
        is_settled = manner.is_settled and manner.habits and (manner.silence is not None or not manner.case)
        if not is_settled or not (size := self._last_entry(view)):
            return None
        context, self._turn = self.context, Turn(self._turn)
        self.manner, self.context, self.has_judged = manner._replace(label=NO_CASE), NO_STRINGS, False
        return size, partial(self._parse_alone, manner, context, self._turn)
