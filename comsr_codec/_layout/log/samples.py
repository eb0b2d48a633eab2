"""A log's rows, and those by which it is judged."""

from typing import NamedTuple

from ... import _kernels
from ..._arrays import Numbers, Strings, strings_list, to_strings
from ..._items import charset
from ..dialect import Resume, View
from ..forms import LARGEST_TARGET
from ..keys import sought
from ..nul_runs import without_runs

STRETCHES, STRETCH_LINES, STRETCH_BYTES = 3, 500, 1 << 17
"""The sample is so many runs of lines, since a log often starts unlike it goes on."""


class Rows(NamedTuple):
    consumed: int
    resume: int
    ends: Numbers
    texts: Strings
    """In UTF-8. That of a row that is no event is empty."""


def rows_in(view: View, records: str | None) -> Rows:
    """`records` is as in a Manner."""
    path = sought(records or "", view.encoding)
    rows = Rows(*_kernels.log_rows(*view.arguments(LARGEST_TARGET), records is not None, path))
    if not charset.is_code_page(view.encoding):
        return rows
    return rows._replace(
        texts=to_strings(charset.as_utf8(row, view.encoding) for row in strings_list(rows.texts))
    )


def _sample_lines(text: bytes) -> list[bytes]:
    if len(text) <= STRETCHES * STRETCH_BYTES:
        runs = [text.splitlines()[: STRETCHES * STRETCH_LINES]]
    else:
        starts = [(len(text) - STRETCH_BYTES) * number // (STRETCHES - 1) for number in range(STRETCHES)]
        runs = [text[at : at + STRETCH_BYTES].splitlines()[bool(at) : -1][:STRETCH_LINES] for at in starts]
    lines = [line.lstrip(b"\0").removeprefix(charset.MARK) for run in runs for line in run]
    return [line for line in lines or [text[:STRETCH_BYTES]] if line.strip(b" \t\0")]


def sample_rows(text: bytes, encoding: str, records: str | None = None) -> list[bytes]:
    """Return lines that are not blank, from the start, middle and end, or a document's first records."""
    text = without_runs(text)
    if records is None:
        lines = _sample_lines(text)
        return (
            [charset.as_utf8(line, encoding) for line in lines] if charset.is_code_page(encoding) else lines
        )
    view = View(text, 0, 2 * STRETCHES * STRETCH_BYTES, False, Resume.AT_LINE_START).scanned_as(encoding)
    return [*filter(None, strings_list(rows_in(view, records).texts))][: STRETCHES * STRETCH_LINES]
