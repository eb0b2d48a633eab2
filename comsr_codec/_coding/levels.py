"""The table of levels: what a user asks for. A level is never stored, so any row may change."""

from typing import NamedTuple

from .._limits import MAX_BODY, MIB
from .codings import Coding

LONG_STREAM = MIB


class Level(NamedTuple):
    title: str
    codings: tuple[Coding, ...]
    """Each is tried on a block's items. The smallest is kept, and the first of equals."""
    zstd: int
    zstd_of_long: int
    """The zstd level for a stream of more than LONG_STREAM bytes."""
    modelled: bool = False
    """Whether streams of numbers go through the number model, and not zstd."""
    modelled_text: int = -1
    """The size of the longest text that goes through the text model."""


RECORDS = Level("records", (Coding.RECORDS,), zstd=9, zstd_of_long=9)
# Level 4 is twice as fast as 6 and about 4% larger. With short streams, start-up hides the time.
FAST = Level("fast", (Coding.RANKED,), zstd=6, zstd_of_long=4)
# The text model is no faster than xz.
DEFAULT = Level("default", (Coding.MODELLED,), zstd=15, zstd_of_long=15, modelled=True, modelled_text=MIB)
BEST = Level("best", (Coding.MODELLED_BEST,), zstd=19, zstd_of_long=19, modelled=True, modelled_text=MAX_BODY)

LEVELS = {level.title: level for level in (RECORDS, FAST, DEFAULT, BEST)}
