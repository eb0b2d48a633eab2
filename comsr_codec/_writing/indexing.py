"""Which of a log's blocks keep their index, and giving one to those that were stored without."""

from collections.abc import Iterable, Iterator
from functools import partial
from typing import TYPE_CHECKING

from .. import _kernels
from .._arrays import NO_STRINGS, to_numbers
from .._coding.block import Block, BlockDecoder
from .._coding.levels import LEVELS
from .._items import charset
from .._layout.parts import Part
from .._tasks import in_order

if TYPE_CHECKING:
    from .._reading.contents import Contents
    from .._reading.entries.rows import Rows

_SHARE, _SHARE_OF_SMALL = 0.03, 0.005
"""Of a block's body, that its index may add. A block that is less than a quarter full is quick to decode."""
_GRAMS_SHARE = 2 / 3
"""Of that, with its grams."""
_FRAMING, _LEAST = 12, 20
"""Bytes that a part costs beyond its own, and that an index has."""


def _allowance(block: Block, block_size: int) -> float:
    share = _SHARE if 4 * block.summary.source.size >= block_size else _SHARE_OF_SMALL
    return share * len(block.body) - _FRAMING


def fitted(block: Block, block_size: int, text: bytes = b"") -> Block:
    """Drop an index that costs too much. Given its text, a block of a modelled level gets grams too.

    Those spare a search its alphabet and forms, which may take half as long to decode as all of it.
    """
    if (index := block.parts.get(Part.INDEX)) is None:
        return block
    if not 0 < len(index) <= _allowance(block, block_size):
        return block._replace(
            parts={part: own for part, own in block.parts.items() if part is not Part.INDEX}
        )
    most = int(_GRAMS_SHARE * _allowance(block, block_size)) - len(index) - _FRAMING
    if not (text and most > 0 and LEVELS[block.summary.coding.title].modelled):
        return block
    grams = _kernels.grams_make(text, most)
    return block._replace(parts={**block.parts, Part.GRAMS: grams}) if grams else block


def _lacks_index(block: Block, block_size: int) -> bool:
    source = block.summary.source
    if not source.layout.traits.has_templates or charset.is_code_page(source.encoding):
        return False
    from .._layout.log.block_index import read_index

    return _allowance(block, block_size) >= _LEAST and not read_index(block.parts.get(Part.INDEX))


def indexed(blocks: Iterable[Block], contents: "Contents", block_size: int, threads: int) -> Iterator[Block]:
    """The blocks are all those of the archive. Those of a log that lack this release's index get it."""
    from .._layout.log.block_index import write_index
    from .._reading.entries.block_entries import BlockEntries
    from .._reading.entries.readers import Readings
    from .._reading.entries.rows import Rows

    def decoded(block: Block) -> tuple[Block, "Rows | None"]:
        return block, Rows.of_content(BlockDecoder(block).content()) if _lacks_index(
            block, block_size
        ) else None

    readings, context = Readings(contents), NO_STRINGS
    is_long = sum(head.summary.source.size for head in contents.heads) > 2 * block_size
    for number, (block, rows) in enumerate(in_order((partial(decoded, own) for own in blocks), threads)):
        if not rows or rows.manner.records is not None or len(rows.bounds) < 2:
            context = NO_STRINGS
            yield block
            continue
        reading = readings.learned(number)._replace(has_pieces=False)
        entries = BlockEntries(rows, reading, context)
        habits = reading.reader.habits if reading.reader and not rows.has_habits else b""
        ends, labels = to_numbers(rows.bounds[1:]), rows.content.labels
        index = write_index(entries.fields, rows.text, ends, labels, habits)
        context = entries.context
        yield fitted(
            block._replace(parts={**block.parts, Part.INDEX: index}), block_size, rows.text * is_long
        )
