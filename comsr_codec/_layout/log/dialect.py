"""Parsing a log."""

from typing import Self

from ... import _kernels
from ..._arrays import (
    LARGEST_NUMBER,
    NO_STRINGS,
    Numbers,
    Strings,
    count_numbers,
    count_strings,
    numbers_view,
    strings_list,
    to_numbers,
    to_strings,
)
from ..._items import charset
from ..dialect import Parsed, Resume, View
from ..forms import FormedRows, content_fields, cut_rows
from ..layouts import Layout
from ..parts import Part
from .cases.labels import NO_CASE, Case, Labelled, Labeller
from .cases.uses import Periods, is_reused, period_shift, write_periods
from .fields import BEGINS, FieldReader, Fields
from .fields.reader import context_after
from .learning import Judged, masks_of
from .samples import Rows, rows_in, sample_rows
from .saved import Manner
from .templates.known import Templates, items_of
from .templates.masks import REACH

_JUDGED_AGAIN, _TIMED_ROWS = 1000, 3000
_NO_LABELS = to_strings([b""])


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

    def _period_shift(self, fields: Fields, labelled: Labelled, items: Numbers, unlabelled: int) -> int:
        """Return 0 if there are no uses of an id to tell apart. The items are those of the first rows."""
        manner = self.manner
        if manner.silence is not None or count_strings(labelled.labels) == bool(unlabelled):
            return manner.silence or 0
        label = charset.decode(max(strings_list(labelled.labels)[:2]), "")
        shift, is_shown = 0, True
        if is_reused(manner.case or "", label):
            written, lacks, _ = fields.times
            cases, times = numbers_view(labelled.cases), memoryview(written).cast("q")
            entries = (
                (case, time, item)
                for case, time, item, lack in zip(cases, times, numbers_view(items), lacks, strict=False)
                if case not in (0, unlabelled) and lack != _kernels.LACKS_TIME
            )
            shift, is_shown = period_shift(label, entries)
        self.manner = manner._replace(silence=shift if is_shown else None)
        return shift

    def _by_use(
        self, fields: Fields, labelled: Labelled, places: Numbers, items: Numbers
    ) -> tuple[Numbers, Strings, bytes]:
        """Return the cases and labels with a sequence for each use of an id, and the part that says when."""
        cases, labels, _ = labelled
        unlabelled = sum(place + 1 for place in numbers_view(_kernels.strings_find(labels, _NO_LABELS)))
        first_items = (
            _kernels.numbers_take(items, to_numbers(numbers_view(places)[:_TIMED_ROWS])) if items else b""
        )
        if not (shift := self._period_shift(fields, labelled, first_items, unlabelled)):
            return cases, labels, b""
        cases, origins, firsts, lasts = _kernels.log_uses(
            cases, fields.facts, places, items, count_strings(labels), unlabelled, shift
        )
        part = write_periods(Periods(shift, firsts, lasts)) if any(numbers_view(lasts)) else b""
        return cases, _kernels.strings_take(labels, origins, LARGEST_NUMBER), part

    def parse(self, view: View) -> Parsed:
        if not (self.has_judged or (self.manner.is_settled and self.manner.habits)):
            self._judge(view)
        manner, encoding, reader = self.manner, view.encoding, FieldReader.of_log(self.manner)
        rows = rows_in(view, manner.records)
        fields = reader.read(rows.texts, self.context)
        rows = self._whole_entries(view, rows, roles := fields.roles)
        count = count_numbers(rows.ends)
        self.context = context_after(rows.texts, roles[:count], self.context)
        self.has_judged = view.final and rows.consumed < len(view.text)

        labeller = Labeller(fields, manner.is_json, reader.is_wrapped)
        labelled = labeller.labelled(Case(manner.case or "", manner.is_key), manner.label, count)
        self.manner = manner._replace(label=charset.decode(labelled.last, ""))
        masks, places = masks_of(fields, labelled)
        alphabet, items, folds = items_of(self.templates.learned(masks), encoding)
        cases, labels, periods = self._by_use(fields, labelled, places, items)
        if charset.is_code_page(encoding):
            labels = to_strings(charset.from_utf8(label, encoding) for label in strings_list(labels))

        symbols = _kernels.group_events(cases, places, items, count_strings(labels))
        syntax = _kernels.CUT_JSON if manner.is_json else _kernels.CUT_LOG
        cut = cut_rows(view.text, rows.ends, syntax, cases=cases, labels=labels)
        events = _kernels.table_events(symbols, cases)
        forms = _kernels.forms_abbreviate(cut.forms, cut.first_rows, events, alphabet, REACH)
        details = FormedRows(cases, forms, cut.values, self.manner.saved())
        parts = {part: data for part, data in ((Part.FOLDS, folds), (Part.USES, periods)) if data}
        content = content_fields(details, symbols, alphabet, labels)
        return Parsed(rows.consumed, Resume(rows.resume), content, parts=parts)
