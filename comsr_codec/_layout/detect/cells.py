"""What the cells of some rows tell: whether they stand in columns, and whether the first are names."""

import re
from collections import Counter
from collections.abc import Sequence
from enum import Enum, auto
from itertools import combinations

from . import names
from .sample import most

Cells = Sequence[str]


class Kind(Enum):
    """In the order in which they are tried."""

    EMPTY = auto()
    DATE = auto()
    EPOCH = auto()
    """Seconds, or thousandths or less, since 1970; from 1985 to 2039."""
    INTEGER = auto()
    DECIMAL = auto()
    NUMBERS = auto()
    CODE = auto()
    """Anything else with a digit."""
    WORDS = auto()


_KINDS = re.compile(
    r"(?P<EMPTY>)|(?P<DATE>(?:\d{4}[-/]\d\d?[-/]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4}).*)"
    r"|(?P<EPOCH>(?:[5-9]|1\d|2[01])\d{8}(?:\d{3}){0,3}(?:\.\d+)?)|(?P<INTEGER>[-+]?\d+)|(?P<DECIMAL>[-+]?\d+\.\d+)"
    r"|(?P<NUMBERS>-?\d+(?:[ ,;|]+-?\d+)+)|(?P<CODE>\D*\d.*)|(?P<WORDS>.*)",
    re.DOTALL,
)
NAMES = {Kind.EMPTY, Kind.CODE, Kind.WORDS}
"""The kinds that a column's name can be of."""


def kind_of(cell: str) -> Kind:
    match = _KINDS.fullmatch(cell)
    return Kind[str(match and match.lastgroup)]


def column_kind(column: Cells, share: float = 0.8) -> Kind | None:
    """Return the kind of most of the cells that are filled, if they have one."""
    kinds = Counter(kind_of(cell) for cell in column if cell)
    for kind, count in kinds.most_common(1):
        if most(count, kinds.total(), share):
            return kind
    return None


def columns_of(rows: Sequence[Cells]) -> list[tuple[str, ...]]:
    return list(zip(*rows, strict=True))


def _may_be_names(first: Cells, body: Sequence[Cells]) -> bool:
    filled = [cell for cell in first if cell]
    distinct = len(set(filled)) == len(filled) and NAMES.issuperset(map(kind_of, first))
    return distinct and all(set(filled).isdisjoint(row) for row in body if row != first)


def _kinds_beside(first: Cells, body: Sequence[Cells]) -> list[tuple[Kind, Kind | None]]:
    """Pair the kind of each filled cell with that of the column under it."""
    columns = columns_of([row for row in body if row != first])
    return [
        (kind_of(cell), column_kind(column)) for cell, column in zip(first, columns, strict=False) if cell
    ]


def differs_in_kind(first: Cells, body: Sequence[Cells]) -> bool:
    """Whether the row has a name over a column of numbers, times or codes, and no code over codes."""
    pairs = _kinds_beside(first, body)
    unlike = any(kind not in (None, own, Kind.WORDS) for own, kind in pairs)
    return unlike and _may_be_names(first, body) and (Kind.CODE, Kind.CODE) not in pairs


def is_header(first: Cells, body: Sequence[Cells]) -> bool | None:
    """Whether a row is names over the rows of the body, which are as wide. None if nothing tells."""
    if not _may_be_names(first, body):
        return False
    pairs = _kinds_beside(first, body)
    if any(kind not in (None, own, Kind.WORDS) for own, kind in pairs):
        return True
    if (Kind.CODE, Kind.CODE) in pairs:
        return False
    return any(names.plain(cell) in names.HEADER_WORDS for cell in first) or None


def are_columns(rows: Sequence[Cells]) -> bool:
    """Whether rows of one width plainly have a kind of value to a column, as sequences do not."""
    columns = columns_of(rows)
    kinds = [column_kind(column) for column in columns]
    if len(columns) > 2 and (Kind.DATE in kinds or 0 < 2 * kinds.count(Kind.EPOCH) <= len(kinds)):
        return True
    if (
        None in kinds
        or Kind.NUMBERS in kinds
        or (len(columns) == 2 and any(" " in cell for cell in columns[1]))
    ):
        return False
    ids_recur = len(set(columns[0])) < len(rows)
    return len(rows) >= 3 and len(set(kinds if ids_recur else kinds[1:])) > 1


def may_be_columns(rows: Sequence[Cells]) -> bool:
    """Whether rows of one width look like events: their ids come in runs, or keep to the first column."""
    columns = columns_of(rows)
    ids = columns[0]
    if not 1 < len(set(ids)) < len(ids):
        return False
    telling = len(rows) >= 6 or column_kind(ids) is not Kind.INTEGER
    if telling and all(set(left).isdisjoint(right) for left, right in combinations(columns, 2)):
        return True
    runs = 1 + sum(map(str.__ne__, ids, ids[1:]))
    return len(rows) >= 12 and runs == len(set(ids)) and 2 * runs <= len(rows) <= 2 * len(set(columns[1]))
