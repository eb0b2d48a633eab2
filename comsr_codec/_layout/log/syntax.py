"""Reading a stored log, which needs nothing of how templates and cases are found."""

from ..._items import charset
from ..content import Syntax
from ..forms import render_rows, rows_of


def _read_label(spelling: bytes, encoding: str) -> str | None:
    return charset.decode(spelling, encoding) or None


LOG = Syntax(render_rows, charset.decode, _read_label, rows_of)
