"""Keeping pace with `xz -6` on a long input.

A block has a budget: the least time that xz is likely to take for it. That is told from a quick zstd, since
the less a text compresses, the longer xz searches. What reading the block has taken comes off the budget,
and the models get the rest. Times are microseconds on an ordinary machine, and only their ratios matter.
Nothing here reads a clock, so an archive is the same on every machine.
"""

import re
from typing import NamedTuple

from .._arrays import count_numbers, count_strings
from .._coding.allowance import Allowance
from .._coding.levels import Level
from .._coding.streams import zstd_frame
from .._layout.content import Content
from .._layout.forms import FormedRows
from .._layout.nul_runs import without_runs
from .._layout.parsed_block import ParsedBlock
from .._layout.tables import TableCells
from .._limits import DEFAULT_BLOCK_SIZE

_QUICK_ZSTD, _PACED_ZSTD = 3, 12
"""On logs, level 12 beats every setting of LZMA2 that is clearly quicker than xz's own."""

_XZ_BYTE, _XZ_STORED_BYTE, _XZ_SLOWEST, _XZ_ON_NOISE = 0.02, 1.8, 0.35, 0.25
"""xz's time for a byte: at least, and more for each byte that zstd keeps, up to one of two bounds."""
_NOISY = 0.35
"""From this share of bytes kept, xz gets quicker again and the models slower."""
_BYTE, _MODELLED_BYTE, _ITEM, _TEMPLATE = 0.025, 0.7, 1, 18
_ROW, _FORM, _VALUE, _COLUMN, _CELL = 2, 12, 1.2, 10_000, 0.5
"""Our own time for each."""
_DENSE = 4
"""Bytes to a value. With fewer, the slower row model alone takes as long as xz."""
_LEAST_MODELLED = 1 / 64
"""The share of a block's size that the models have in any case."""

_SMALL_BLOCK = 1 << 16
_SAMPLE_PARTS, _PART_SIZE = 4, 1 << 16
_DIGIT = re.compile(rb"\d").search


def _work(content: Content) -> float:
    """Return the time that a block takes besides modelling its texts and the values in its forms."""
    rows, work = content.details, _BYTE * content.source.size + _ITEM * content.database.items
    if content.source.layout.traits.has_templates:
        work += _TEMPLATE * content.database.alphabet_size
    if isinstance(rows, FormedRows):
        work += _ROW * count_numbers(rows.cases) + _FORM * count_strings(rows.forms)
    if isinstance(rows, TableCells):
        work += len(rows.columns) * (_COLUMN + _CELL * count_numbers(rows.cases))
    return work


class Pace(NamedTuple):
    """The terms on which some bytes are stored."""

    size: int
    quick_size: int
    """What a quick zstd makes of them."""

    @classmethod
    def of(cls, data: bytes) -> "Pace":
        return cls(len(data), len(zstd_frame(data, _QUICK_ZSTD)))

    @property
    def budget(self) -> float:
        most = _XZ_ON_NOISE if self.quick_size > _NOISY * self.size else _XZ_SLOWEST
        return min(most * self.size, _XZ_BYTE * self.size + _XZ_STORED_BYTE * self.quick_size)

    def level_for(self, content: Content, level: Level) -> Level:
        """Return the level, held to what is left of the budget. It serves for one try."""
        left = self.budget - _work(content)
        values = count_numbers(content.details.values) if isinstance(content.details, FormedRows) else 0
        least = _LEAST_MODELLED * self.size
        mixes = values <= least or (_VALUE * values <= self.budget and _DENSE * values <= self.size)
        allowance = Allowance(int(max(least, (left - _VALUE * values) / _MODELLED_BYTE)))
        effort = level.effort._replace(zstd=_PACED_ZSTD, zstd_of_long=_PACED_ZSTD, may_model=allowance.covers)
        return level._replace(effort=effort, mixes_rows=mixes)


def is_paced(parsed: ParsedBlock, level: Level) -> bool:
    """A short input takes little time whatever is tried, and so does a small block."""
    least = _SMALL_BLOCK if parsed.of_long_input else DEFAULT_BLOCK_SIZE
    return level.keeps_pace and len(parsed.data) >= least


def sample_of(text: bytes) -> bytes:
    """Return a few stretches of the text, evenly spread."""
    text = without_runs(text)
    stride = max(_PART_SIZE, len(text) // _SAMPLE_PARTS + 1)
    return b"".join(text[at : at + _PART_SIZE] for at in range(0, len(text), stride))


def has_many_numbers(sample: bytes) -> bool:
    """Most lines of a log hold one, and few of prose or of source code."""
    lines = list(filter(bytes.strip, sample.splitlines()))
    return 2 * sum(1 for line in lines if _DIGIT(line)) > len(lines)
