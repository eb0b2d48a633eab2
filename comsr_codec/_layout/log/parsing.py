"""From a block's rows and their fields to its content. Nothing here keeps state, so any thread may do it."""

from collections.abc import Callable

from ... import _kernels
from ..._arrays import (
    LARGEST_NUMBER,
    NO_NUMBERS,
    Numbers,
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
from ..parts import Part
from .block_index import write_index
from .cases.labels import Case, Labelled, Labeller
from .cases.uses import Periods, is_reused, period_shift, write_periods
from .fields import FieldReader, Fields
from .learning import masks_of
from .samples import Rows
from .saved import Manner
from .templates.known import items_of
from .templates.masks import REACH

_TIMED_ROWS = 3000
_NO_LABELS = to_strings([b""])


def _silence(
    case: str, fields: Fields, labelled: Labelled, items: Numbers, unlabelled: int
) -> tuple[int, bool]:
    """Return the shift of the periods, or 0 for none, and whether it is settled. The items are by row."""
    label = charset.decode(max(strings_list(labelled.labels)[:2]), "")
    if not is_reused(case, label):
        return 0, True
    written, lacks, _ = fields.times
    rows = zip(
        numbers_view(labelled.cases), memoryview(written).cast("q"), numbers_view(items), lacks, strict=False
    )
    timed = (row[:3] for row in rows if row[0] not in (0, unlabelled) and row[3] != _kernels.LACKS_TIME)
    return period_shift(label, timed)


def _by_use(
    manner: Manner, fields: Fields, labelled: Labelled, places: Numbers, items: Numbers
) -> tuple[Manner, Numbers, Numbers, bytes]:
    """Return cases with a sequence for each use of an id, the place of each one's label, and their part."""
    (cases, labels, _), shift = labelled, manner.silence
    unlabelled = sum(place + 1 for place in numbers_view(_kernels.strings_find(labels, _NO_LABELS)))
    if shift is None and count_strings(labels) > bool(unlabelled):
        first_items = _kernels.numbers_take(items, to_numbers(numbers_view(places)[:_TIMED_ROWS]))
        shift, is_settled = _silence(manner.case or "", fields, labelled, first_items, unlabelled)
        manner = manner._replace(silence=shift if is_settled or count_numbers(cases) > _TIMED_ROWS else None)
    if not shift:
        return manner, cases, NO_NUMBERS, b""
    cases, origins, firsts, lasts = _kernels.log_uses(
        cases, fields.facts, places, items, count_strings(labels), unlabelled, shift
    )
    part = write_periods(Periods(shift, firsts, lasts)) if any(numbers_view(lasts)) else b""
    return manner, cases, origins, part


def parse_rows(
    manner: Manner, view: View, rows: Rows, fields: Fields, templates_of: Callable[[list[bytes]], list[bytes]]
) -> tuple[Parsed, Manner]:
    """Also return the manner as it is after them. The fields may go on beyond the rows' ends."""
    labeller = Labeller(fields, manner.is_json, bool(FieldReader.of_log(manner).envelopes))
    labelled = labeller.labelled(
        Case(manner.case or "", manner.is_key), manner.label, count_numbers(rows.ends)
    )
    manner = manner._replace(label=charset.decode(labelled.last, ""))
    labels = labelled.labels
    if charset.is_code_page(view.encoding):
        labels = to_strings(charset.from_utf8(label, view.encoding) for label in strings_list(labels))
    syntax = _kernels.CUT_JSON if manner.is_json else _kernels.CUT_LOG
    cut = cut_rows(view.text, rows.ends, syntax, cases=labelled.cases, labels=labels)
    masks, places = masks_of(fields, labelled, NO_NUMBERS if manner.is_json or view.masked else cut.row_forms)
    alphabet, items, folds = items_of(templates_of(masks), view.encoding)
    manner, cases, origins, periods = _by_use(manner, fields, labelled, places, items)
    if count_numbers(origins) > (count := count_strings(labels)):
        cut = cut._replace(values=_kernels.forms_relabel(cut.forms, cut.values, cases, origins, count))
        labels = _kernels.strings_take(labels, origins, LARGEST_NUMBER)
    symbols = _kernels.group_events(cases, places, items, count_strings(labels))
    events = _kernels.table_events(symbols, cases)
    forms = _kernels.forms_abbreviate(cut.forms, cut.first_rows, events, alphabet, REACH)
    content = content_fields(FormedRows(cases, forms, cut.values, manner.saved()), symbols, alphabet, labels)
    is_indexed = manner.frames(rows.consumed) and not charset.is_code_page(view.encoding)
    index = write_index(fields, view.text, rows.ends, labels) if is_indexed else b""
    parts = {Part.FOLDS: folds, Part.USES: periods, Part.INDEX: index}
    parts = {part: data for part, data in parts.items() if data}
    return Parsed(rows.consumed, Resume(rows.resume), content, parts=parts), manner
