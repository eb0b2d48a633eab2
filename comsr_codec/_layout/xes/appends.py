"""What is appended to XES: the rest of the document, or another one."""

import re
from copy import copy

from ..appends import AppendReader, Piece
from ..content import Content
from ..detect import Sample
from ..dialect import Confidence, Reading
from ..forms import read_saved_dialect
from .dialect import XesDialect
from .recognise import begins_document

_TAG_END = re.compile(rb"""["']\s*/>|</(?:\w+:)?(?:event|trace|log)\s*>|-->""")
_PLAINLY_OTHER_FROM = 8
"""Lines. Fewer may be the inside of one tag."""


def _recall(content: Content, _: Sample) -> Reading | None:
    saved = read_saved_dialect(content.details.saved_dialect, bytes, bytes, int)
    if not saved or saved[-1] < 0:
        return None
    return Reading(XesDialect(content.source.layout, *saved), confidence=Confidence.SURE)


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
    has_keys = dialect.case_key in text and dialect.event_key in text
    if not has_keys or hints.case is not None or hints.event is not None:
        return None
    return previous._replace(dialect=dialect.fresh(), encoding=piece.alone.encoding if piece.alone else "")


XES = AppendReader(_recall, _carry_on)
