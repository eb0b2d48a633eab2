"""What is appended to a log."""

from copy import copy

from ..._arrays import strings_list, to_strings
from ..._errors import OptionError
from ..._items import charset
from ..appends import AppendReader, Piece
from ..content import Content
from ..detect import Sample
from ..dialect import Confidence, Reading
from ..layouts import Layout
from ..parts import Part
from .cases.finding import FEW_ENTRIES
from .cases.labels import Case, compile_case
from .dialect import LogDialect
from .fields import BEGINS, FieldReader
from .fields.reader import context_after
from .json_entries import member
from .learning import Judged
from .recognise import objects_of, rows_of
from .samples import sample_rows
from .saved import Manner, restored
from .templates.folds import read_folds
from .templates.known import Templates

_PLAINLY_OTHER_FROM = 8
"""Lines. Fewer may well be a stack trace or a dump, whatever they look like."""
_GUESSED_BELOW = 100
"""Rows of evidence."""
_LAST_BYTES = 1 << 14
_OF_THE_CASE = ("case", "is_key", "is_given", "label", "silence", "evidence")


def _recall(content: Content, sample: Sample) -> Reading | None:
    encoding = content.source.encoding
    if not (manner := restored(content.details.saved_dialect)):
        return None
    try:
        compile_case("" if manner.is_key else manner.case or "")
    except OptionError:
        return None
    held = [charset.as_utf8(item, encoding) for item in strings_list(content.alphabet)]
    folds = read_folds(content.parts.get(Part.FOLDS), content.alphabet, encoding)
    dialect = LogDialect(manner, Templates(folds, held))
    if not (manner.is_settled and manner.habits):
        dialect.recent = sample_rows(sample.text, encoding, manner.records)
    if manner.records is None:
        last = to_strings(sample_rows(sample.text[-_LAST_BYTES:], encoding))
        dialect.context = context_after(last, FieldReader.of_log(manner).read(last).roles)
    return Reading(dialect, confidence=Confidence.SURE)


def _manner_alone(piece: Piece) -> Manner | None:
    """Return how the piece would be read by itself, if that is as a log."""
    dialect = piece.alone and piece.alone.dialect
    return dialect.manner if isinstance(dialect, LogDialect) else None


def _has_ids_of_its_own(judged: Judged, own: Manner) -> bool:
    case = Case(judged.manner.case or "", judged.manner.is_key)
    return bool(case.text and not any(judged.labels(case)) and Judged(own, judged.rows).found_case())


def _has_other_lines(manner: Manner, piece: Piece, is_sure: bool) -> bool:
    """Whether enough lines show that they are no log, or another program's."""
    own, rows, objects = _manner_alone(piece), piece.sample.shared(rows_of), piece.sample.shared(objects_of)
    has_messages = any(member(members, manner.message) for members in objects)
    if manner.is_json and not own:
        return not has_messages and (is_sure or not objects)
    if manner.is_json != bool(objects):
        return bool(objects)
    judged = Judged(manner, rows)
    has_entries = BEGINS in judged.fields.roles
    if not own:
        return not (has_entries and any(map(str.isalpha, charset.decode(rows[0], ""))))
    if manner.is_json and manner.message and not (has_messages or judged.envelopes):
        return True
    return len(rows) >= FEW_ENTRIES and (not has_entries or _has_ids_of_its_own(judged, own))


def _is_other(manner: Manner, piece: Piece) -> bool:
    if not (alone := piece.alone) or not alone.dialect:
        return False
    if alone.sure and (alone.preamble or alone.layout.title in ("xes", "spmf")):
        return True
    if (own := _manner_alone(piece)) and own.records != manner.records:
        return True
    at_margin = sum(row[:1] not in b" \t" for row in piece.sample.shared(rows_of))
    can_tell = manner.records is None and at_margin >= _PLAINLY_OTHER_FROM
    return can_tell and _has_other_lines(manner, piece, alone.sure)


def _in_other_envelopes(manner: Manner, piece: Piece) -> Manner | None:
    """Return the piece's own manner with the log's case, if it is long enough to show other envelopes."""
    own = _manner_alone(piece)
    if not (own and manner.habits) or len(piece.sample.shared(rows_of)) < FEW_ENTRIES:
        return None
    if FieldReader.of_log(own).envelopes == FieldReader.of_log(manner).envelopes:
        return None
    return own._replace(**{name: getattr(manner, name) for name in _OF_THE_CASE})


def _carry_on(previous: Reading, piece: Piece) -> Reading | None:
    dialect, hints = copy(previous.dialect), piece.sample.hints
    if not isinstance(dialect, LogDialect):
        return None
    manner = dialect.manner
    if hints.event not in (None, manner.message) or _is_other(manner, piece):
        return None
    if rewrapped := _in_other_envelopes(manner, piece):
        if not (manner.case or manner.is_given):
            return None
        manner = rewrapped
    if hints.case not in (None, manner.case):
        rows = sample_rows(piece.sample.text, hints.encoding, manner.records)
        case = Judged(manner, rows).given_case(hints.case or "")
        manner = manner._replace(case=case.text, is_key=case.is_key, is_given=True, silence=None)
    dialect.manner, dialect.has_judged = manner, False
    return previous._replace(dialect=dialect)


def is_read_anew(old: list[Content], new: list[Content]) -> bool:
    """Whether blocks have the events of the old ones, with the same case unless that was a guess or none."""
    manners = [
        restored(own.details.saved_dialect) for own in (*old, new[-1]) if own.source.layout is Layout.LOG
    ]
    old_items, new_items = (sum(own.database.items for own in blocks) for blocks in (old, new))
    if not (last := manners[-1]) or old_items != new_items:
        return False
    return all(
        own
        and (own.is_json, own.records) == (last.is_json, last.records)
        and (own.case in (None, last.case) or (own.evidence < _GUESSED_BELOW and not own.is_given))
        and (own.message == last.message or not own.names_kind)
        for own in manners
    )


LOG = AppendReader(_recall, _carry_on)
