"""What is appended to a log."""

from copy import copy

from ..appends import AppendReader, Piece
from ..content import Content
from ..detect import Sample
from ..dialect import Confidence, Reading
from .case_finding import FEW_ENTRIES, compile_case, find_case
from .dialects import JsonLog, TextLog, restore_dialect
from .json_entries import member
from .recognise import lines_of, objects_of

_PLAINLY_OTHER_FROM = 8
"""Lines. Fewer may well be a stack trace or a dump, whatever they look like."""


def _recall(content: Content, sample: Sample) -> Reading | None:
    dialect = restore_dialect(content.details.saved_dialect, content.source.encoding)
    if dialect and dialect.case is None:
        dialect.recent = sample.shared(lines_of)
    return Reading(dialect, confidence=Confidence.SURE) if dialect else None


def _is_other(dialect: TextLog | JsonLog, piece: Piece) -> bool:
    alone, lines, objects = piece.alone, piece.sample.shared(lines_of), piece.sample.shared(objects_of)
    if not alone or not alone.dialect:
        return False
    if alone.sure and (alone.preamble or alone.layout.title in ("xes", "spmf")):
        return True
    if sum(not line.startswith((" ", "\t")) for line in lines) < _PLAINLY_OTHER_FROM:
        return False
    if isinstance(dialect, JsonLog):
        return not any(member(members, dialect.message) for members in objects) and (
            alone.sure or not objects
        )
    if objects:
        return True
    entries = dialect.entries(lines)
    if not isinstance(alone.dialect, TextLog):
        return not entries or not any(map(str.isalpha, lines[0]))
    # Another program's log, with ids of its own.
    unmatched = dialect.case and not any(map(compile_case(dialect.case).search, entries))
    return len(lines) >= FEW_ENTRIES and (not entries or bool(unmatched and find_case(entries)))


def _carry_on(previous: Reading, piece: Piece) -> Reading | None:
    dialect, hints = copy(previous.dialect), piece.sample.hints
    if not isinstance(dialect, TextLog | JsonLog) or _is_other(dialect, piece):
        return None
    if hints.event is not None and not (isinstance(dialect, JsonLog) and hints.event == dialect.message):
        return None
    if hints.case is not None and hints.case != dialect.case:
        dialect.case = hints.case
        dialect.learn(piece.sample.shared(lines_of))
    dialect.encoding = hints.encoding
    return previous._replace(dialect=dialect)


LOG = AppendReader(_recall, _carry_on)
