"""The table of levels: what a user asks for. A level is never stored, so any row may change."""

from typing import NamedTuple

from .._limits import MIB
from .codings import Coding

LONG_STREAM = MIB


class Level(NamedTuple):
    title: str
    codings: tuple[Coding, ...]
    """They are tried on a block's items in turn, and the smallest is kept. The last can code any block."""
    zstd: int
    zstd_of_long: int
    """The zstd level for a stream of more than LONG_STREAM bytes."""
    modelled: bool = False
    """Whether streams of numbers and text go through their models, and not zstd."""
    by_columns: Coding | None = None
    """The coding that is also tried on an event table whose sequences are costly."""
    planes: bool = False
    """Whether streams of large numbers are also tried as byte planes."""


RECORDS = Level("records", (Coding.RECORDS,), zstd=9, zstd_of_long=9)
# Level 4 is twice as fast as 6 and about 4% larger. With short streams, start-up hides the time.
FAST = Level(
    "fast", (Coding.RULED, Coding.RANKED), zstd=6, zstd_of_long=4, by_columns=Coding.COLUMNS_FAST, planes=True
)
DEFAULT = Level(
    "default",
    (Coding.MODELLED,),
    zstd=15,
    zstd_of_long=15,
    modelled=True,
    by_columns=Coding.COLUMNS,
)
BEST = Level(
    "best",
    (Coding.MODELLED_BEST,),
    zstd=19,
    zstd_of_long=19,
    modelled=True,
    by_columns=Coding.COLUMNS_BEST,
)

LEVELS = {level.title: level for level in (RECORDS, FAST, DEFAULT, BEST)}
