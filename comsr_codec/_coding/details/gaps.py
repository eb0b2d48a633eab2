"""The details of a block with a sequence to a line."""

from ... import _kernels
from ..._arrays import Numbers, count_numbers
from ..._layout.content import Content
from ..._layout.lines import Gaps
from ..columns import Columns
from ..levels import Level
from ..streams import Draft, Section
from . import DetailsCoder


def _columns(content: Content, waits: Numbers) -> Columns:
    """A gap's anchor can be the last changed gap of its kind; its partner, the item before it."""
    kinds, items = _kernels.lines_gap_contexts(content.database.symbols, content.places, waits)
    columns = Columns(count_numbers(kinds), kinds, kinds)
    columns.add_partner(items)
    return columns


def _write(content: Content, _: Level) -> Draft:
    gaps: Gaps = content.details
    out = Draft()
    out.number(count_numbers(gaps.waits))
    out.numbers(gaps.waits)
    _columns(content, gaps.waits).write(out, gaps.changed)
    return out


def _read(section: Section, content: Content) -> Gaps:
    waits = section.numbers(section.number(content.database.items + 2 * content.database.sequences + 1))
    return Gaps(waits, _columns(content, waits).read(section, content.source.text_size))


GAPS = DetailsCoder(_write, _read)
