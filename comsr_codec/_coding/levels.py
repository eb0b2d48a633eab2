"""The table of levels: what a user asks for. A level is never stored, so any row may change."""

from typing import NamedTuple

from .codings import Coding
from .streams import Effort


class Level(NamedTuple):
    title: str
    codings: tuple[Coding, ...]
    """They are tried on a block's items in turn, and the smallest is kept. The last can code any block."""
    effort: Effort
    by_columns: Coding | None = None
    """The coding that is also tried on an event table whose sequences are costly."""
    keeps_pace: bool = False
    """Whether it gives up some size on a long log, to pack it no slower than `xz -6`."""
    mixes_rows: bool = True
    """Whether rows go through the row model, if it is modelled. Otherwise their models are stored."""

    @property
    def modelled(self) -> bool:
        return self.effort.modelled


RECORDS = Level("records", (Coding.RECORDS,), Effort(zstd=9, zstd_of_long=9))
# Level 4 is twice as fast as 6 and about 4% larger. With short streams, start-up hides the time.
FAST = Level(
    "fast", (Coding.RULES, Coding.RANKED), Effort(zstd=6, zstd_of_long=4, planes=True), Coding.COLUMNS_FAST
)
DEFAULT = Level(
    "default",
    (Coding.MODELLED,),
    Effort(zstd=15, zstd_of_long=15, modelled=True),
    Coding.COLUMNS,
    keeps_pace=True,
)
BEST = Level(
    "best", (Coding.MODELLED_BEST,), Effort(zstd=19, zstd_of_long=19, modelled=True), Coding.COLUMNS_BEST
)

LEVELS = {level.title: level for level in (RECORDS, FAST, DEFAULT, BEST)}
