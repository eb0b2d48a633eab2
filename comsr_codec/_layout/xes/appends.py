"""What is appended to XES: the rest of the document, or another one."""

import re
from copy import copy
from functools import partial

from ..._arrays import to_strings
from ..appends import AppendReader, Piece
from ..content import Content
from ..detect import Sample
from ..dialect import Confidence, Reading
from ..forms import read_saved_dialect
from .dialect import KEY_SEPARATOR, XesDialect, read_text, spell_text
from .recognise import NAME, begins_document, keys_in, late_classifier

_TAG_END = re.compile(rb"""["']\s*/>|</(?:\w+:)?(?:event|trace|log)\s*>|-->""")
_PLAINLY_OTHER_FROM = 8
"""Lines. Fewer may be the inside of one tag."""


def _recall(content: Content, _: Sample) -> Reading | None:
    read = partial(read_saved_dialect, content.details.saved_dialect, bytes, bytes, int)
    if not (saved := read() or read(list)):
        return None
    case_key, event_key, state = saved[:3]
    held = saved[3] if len(saved) > 3 else []
    if state < 0 or not all(isinstance(value, bytes) for value in held):
        return None
    dialect = XesDialect(content.source.layout, case_key, event_key, state, to_strings(held))
    dialect.settle = None if content.database.sequences else late_classifier
    return Reading(dialect, confidence=Confidence.SURE)


def _is_other(piece: Piece) -> bool:
    """Whether it is no rest of a document, though one was left open."""
    text = piece.sample.text
    readable = bool(piece.alone and piece.alone.dialect)
    return readable and text.count(b"\n") >= _PLAINLY_OTHER_FROM and not _TAG_END.search(text)


def _carry_on(previous: Reading, piece: Piece) -> Reading | None:
    dialect, text, hints = previous.dialect, piece.sample.text, piece.sample.hints
    if not isinstance(dialect, XesDialect):
        return None
    if not begins_document(text):
        goes_on = (
            (dialect.state and not _is_other(piece)) or text.lstrip().startswith(b"<") or not text.strip()
        )
        return previous._replace(dialect=copy(dialect)) if goes_on else None
    if hints.case is not None or hints.event is not None:
        return None
    encoding, before = piece.alone.encoding if piece.alone else "", piece.example.hints.encoding
    case_key = read_text(dialect.case_key, before)
    event_keys = [read_text(key, before) for key in dialect.event_key.split(KEY_SEPARATOR)]
    traces, events = keys_in(text, encoding)
    cases = traces | events
    lacks_case = case_key not in ("", NAME, *cases)
    if events and (lacks_case or events.keys().isdisjoint(event_keys)):
        return None
    fresh = XesDialect(
        dialect.layout,
        cases.get(case_key, spell_text(case_key)),
        KEY_SEPARATOR.join(events.get(key, spell_text(key)) for key in event_keys),
    )
    return previous._replace(dialect=fresh, encoding=encoding)


XES = AppendReader(_recall, _carry_on)
