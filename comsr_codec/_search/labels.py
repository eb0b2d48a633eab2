"""Finding the sequences that have a label. No items are decoded but theirs."""

from collections.abc import Iterator, Sequence

from .. import _kernels
from .._arrays import Numbers, numbers_view, to_numbers, to_strings
from .._items.json_items import JsonItems
from .._items.spelling import Item
from .._items.values import ITEM_TYPES
from .._layout.parts import Part
from .._reading.batches import Batch, join
from .._reading.block_sequences import BlockSequences
from .._reading.blocks import Blocks
from .._reading.cases import number_cases
from .._reading.scanning import Filter, Scan


def labelled_fragments(block: BlockSequences, labels: Sequence[Item]) -> Numbers:
    """Return the indices of a block's fragments that have one of them."""
    words = [label for label in labels if isinstance(label, str)]
    if (
        block.outline.is_log
        and all(word and word.isascii() for word in words)
        and set(map(type, labels)) <= {int, str}
    ):
        # A log's labels are strings, and in any encoding ASCII is spelled as it is.
        return _kernels.strings_find(block.decoder.labels[0], to_strings(word.encode() for word in words))
    if all(type(label) in ITEM_TYPES for label in labels):
        return block.json_labels.find(JsonItems.of(labels))
    return to_numbers(index for index, label in enumerate(block.json_labels.values) if label in labels)


def find(blocks: Blocks, labels: Sequence[Item]) -> list[int]:
    """Return the numbers of the sequences with any of the labels."""
    index, numbers = blocks.index, set[int]()
    works = ((block, lambda own: labelled_fragments(own, labels)) for block in range(len(index.starts) - 1))
    for block, found in enumerate(blocks.work_through(works)):
        numbers.update(index.fragments(block).numbers_at(found) if found else ())
    return sorted(numbers)


def with_label(
    blocks: Blocks, labels: Sequence[Item], among: range | None, only: Filter | None
) -> Iterator[Batch] | None:
    """Return batches of the sequences that have one of the labels and pass, or None if none has a label."""
    filled = {number: outline for number, outline in enumerate(blocks.outlines()) if outline.sequences}
    has_uses = any(blocks.part(number, Part.USES) for number, outline in filled.items() if outline.is_log)
    if among is not None or has_uses or not all(outline.has_cases for outline in filled.values()):
        numbers = [number for number in find(blocks, labels) if among is None or number in among]
        return Scan(blocks, numbers, only).batches() if numbers else None

    # The label says which fragments are the case's, so the other cases need no numbering.
    def own(block: BlockSequences) -> Batch | None:
        return block.batch(numbers_view(found)) if (found := labelled_fragments(block, labels)) else None

    if not (parts := list(filter(None, blocks.work_through((number, own) for number in filled)))):
        return None
    _, batch = join(parts, b"".join(number_cases(part.labels for part in parts)))
    return iter([batch.take(numbers_view(only.matches(batch))) if only else batch])
