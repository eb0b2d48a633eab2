"""What is appended to a table that is stored as forms: the same as to any other table."""

from ..content import Content
from ..detect import Sample
from ..detect.tables import BLANKS, SEPARATORS, dialect_of
from ..dialect import Confidence, Reading
from ..forms import read_memo
from ..layouts import Layout
from ..tables import TableDialect
from . import Sequel


def _recall(content: Content, _: Sample) -> Reading | None:
    layout = content.source.layout.parsed
    memo = read_memo(content.details.memo, *map(type, TableDialect(layout)[1:]))
    if not memo or not all(0 <= member < 1 << 24 for member in memo if isinstance(member, int)):
        return None
    dialect = TableDialect(layout, *memo)
    separators = [(known.separator, known.doubled) for known in map(dialect_of, (*SEPARATORS, BLANKS))]
    is_known = layout is Layout.JSON_EVENTS or (dialect.separator, dialect.doubled) in separators
    return Reading(dialect, confidence=Confidence.SURE) if is_known else None


# The reading that is recalled has the plain layout, whose own sequel carries on from it.
FORMED = Sequel(_recall, lambda earlier, _: earlier)
