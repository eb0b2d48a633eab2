"""What is appended to a table that is stored as forms: the same as to any other table."""

from ..content import Content
from ..detect import Sample
from ..detect.tables import BLANKS, SEPARATORS, dialect_of
from ..dialect import Confidence, Reading
from ..forms import read_saved_dialect
from ..layouts import Layout
from ..tables import TableDialect
from . import AppendReader


def _recall(content: Content, _: Sample) -> Reading | None:
    layout = content.source.layout.parsed
    saved = read_saved_dialect(content.details.saved_dialect, *map(type, TableDialect(layout)[1:]))
    if not saved or not all(0 <= member < 1 << 24 for member in saved if isinstance(member, int)):
        return None
    dialect = TableDialect(layout, *saved)
    separators = [(known.separator, known.doubled) for known in map(dialect_of, (*SEPARATORS, BLANKS))]
    is_known = layout is Layout.JSON_EVENTS or (dialect.separator, dialect.doubled) in separators
    return Reading(dialect, confidence=Confidence.SURE) if is_known else None


# The reading that is recalled has the plain layout, whose own AppendReader carries on from it.
FORMED = AppendReader(_recall, lambda previous, _: previous)
