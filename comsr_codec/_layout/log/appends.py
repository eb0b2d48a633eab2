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
from .fields.envelopes import Envelope
from .fields.reader import context_after
from .json_entries import member
from .learning import Judged
from .recognise import objects_of, rows_of
from .samples import sample_rows
from .saved import restored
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


def _is_other(dialect: LogDialect, piece: Piece) -> bool:
    alone, manner = piece.alone, dialect.manner
    if not alone or not alone.dialect:
        return False
    if alone.sure and (alone.preamble or alone.layout.title in ("xes", "spmf")):
        return True
    own = alone.dialect.manner if isinstance(alone.dialect, LogDialect) else None
    if own and own.records != manner.records:
        return True
    rows, objects = piece.sample.shared(rows_of), piece.sample.shared(objects_of)
    if manner.records is not None or sum(row[:1] not in b" \t" for row in rows) < _PLAINLY_OTHER_FROM:
        return False
    if manner.is_json:
        has_messages = own or any(member(members, manner.message) for members in objects)
        if not has_messages or not objects:
            return not has_messages and (alone.sure or not objects)
    elif objects:
        return True
    judged = Judged(manner, rows)
    if not own:
        is_worded = any(map(str.isalpha, charset.decode(rows[0], "")))
        return not manner.is_json and (BEGINS not in judged.fields.roles or not is_worded)
    if (
        manner.is_json
        and not judged.is_wrapped
        and manner.message
        and not any(member(m, manner.message) for m in objects)
    ):
        return True
    # Another program's log, with ids of its own.
    unmatched = manner.case and not any(judged.labels(Case(manner.case, manner.is_key)))
    is_other = BEGINS not in judged.fields.roles or (unmatched and Judged(own, rows).found_case())
    return len(rows) >= FEW_ENTRIES and bool(is_other)


def _envelopes(dialect: LogDialect) -> tuple[Envelope, ...]:
    return FieldReader.of_log(dialect.manner).envelopes


def _carry_on(previous: Reading, piece: Piece) -> Reading | None:
    dialect, hints = copy(previous.dialect), piece.sample.hints
    if not isinstance(dialect, LogDialect) or _is_other(dialect, piece):
        return None
    manner, dialect.has_judged = dialect.manner, False
    if hints.event is not None and hints.event != manner.message:
        return None
    own = piece.alone.dialect if piece.alone else None
    if (
        isinstance(own, LogDialect)
        and len(own.recent) >= FEW_ENTRIES
        and manner.habits
        and _envelopes(own) != _envelopes(dialect)
    ):
        if not (manner.case or manner.is_given):
            return None
        manner = dialect.manner = own.manner._replace(
            **{name: getattr(manner, name) for name in _OF_THE_CASE}
        )
    if hints.case is not None and hints.case != manner.case:
        rows = sample_rows(piece.sample.text, hints.encoding, manner.records)
        case = Judged(manner, rows).given_case(hints.case)
        dialect.manner = manner._replace(case=case.text, is_key=case.is_key, is_given=True, silence=None)
    return previous._replace(dialect=dialect)


def is_read_anew(old: list[Content], new: list[Content]) -> bool:
    """Whether blocks have the events of the old ones, with the same case unless that was a guess or none."""
    manners = [
        restored(own.details.saved_dialect) for own in (*old, new[-1]) if own.source.layout is Layout.LOG
    ]
    if not (last := manners[-1]) or sum(own.database.items for own in old) != sum(
        own.database.items for own in new
    ):
        return False
    return all(
        own
        and (own.is_json, own.records) == (last.is_json, last.records)
        and (own.case in (None, last.case) or (own.evidence < _GUESSED_BELOW and not own.is_given))
        and (own.message == last.message or not own.names_kind)
        for own in manners
    )


LOG = AppendReader(_recall, _carry_on)
