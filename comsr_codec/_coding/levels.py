"""The table of levels: what a user asks for. A level is never stored, so any row may change."""

from typing import NamedTuple

from .._limits import MAX_BODY, MIB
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
    """Whether streams of numbers go through the number model, and not zstd."""
    modelled_text: int = -1
    """The size of the longest text that goes through the text model."""
    by_columns: Coding | None = None
    """The coding that is also tried on an event table whose sequences are costly."""
    planes: bool = False
    """Whether streams of large numbers are also tried as byte planes."""


RECORDS = Level("records", (Coding.RECORDS,), zstd=9, zstd_of_long=9)
# Level 4 is twice as fast as 6 and about 4% larger. With short streams, start-up hides the time.
FAST = Level(
    "fast", (Coding.RULED, Coding.RANKED), zstd=6, zstd_of_long=4, by_columns=Coding.COLUMNS_FAST, planes=True
)
# The text model is no faster than xz.
DEFAULT = Level(
    "default",
    (Coding.MODELLED,),
    zstd=15,
    zstd_of_long=15,
    modelled=True,
    modelled_text=MIB,
    by_columns=Coding.COLUMNS,
)
BEST = Level(
    "best",
    (Coding.MODELLED_BEST,),
    zstd=19,
    zstd_of_long=19,
    modelled=True,
    modelled_text=MAX_BODY,
    by_columns=Coding.COLUMNS_BEST,
)

LEVELS = {level.title: level for level in (RECORDS, FAST, DEFAULT, BEST)}
