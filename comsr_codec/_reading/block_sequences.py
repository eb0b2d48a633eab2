"""One block's fragments of sequences, each part decoded when it is first needed."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from .. import _kernels
from .._arrays import Database, item_of, numbers_view, to_numbers
from .._coding.block import BlockDecoder
from .._comsr.cover import sequence_starts
from .._items import values
from .._items.json_items import JsonItems, no_labels
from .._items.spelling import Item
from .._layout.content import Content, Layout, render, syntax_of
from .._layout.parts import Part
from .._tasks import interruptibly, once
from .batches import Batch
from .index import Outline

if TYPE_CHECKING:
    from .._layout.log.templates.folds import Folds


class Uncoded:
    """Content that was never coded, with the members of a BlockDecoder that sequences are made from."""

    def __init__(self, content: Content) -> None:
        self.summary = Outline(content.source, content.database.sequences, content.database.items)
        self.alphabet, self.database = content.alphabet, content.database
        self.labels = content.labels, content.places
        self.parts = content.parts
        self.content = lambda: content


class BlockSequences:
    def __init__(self, decoder: BlockDecoder | Uncoded, folds: "Folds | None" = None) -> None:
        self.decoder, self.folds = decoder, folds
        self.outline = Outline.of(decoder.summary)
        self.holds_values = self.outline.source.layout is Layout.VALUES

    @once
    def json_items(self) -> JsonItems:
        layout, encoding = self.outline.source[:2]
        alphabet = self.decoder.alphabet
        if self.folds and layout.traits.has_templates:
            alphabet, encoding = self.folds.read(alphabet, encoding), ""
        return JsonItems.read(alphabet, syntax_of(layout).read_item, encoding)

    @once
    def json_labels(self) -> JsonItems:
        layout, encoding = self.outline.source[:2]
        spellings, places = self.decoder.labels
        return JsonItems.read(spellings, syntax_of(layout).read_label, encoding, places)

    @property
    def items(self) -> Sequence[Item]:
        return self.json_items.values

    @once
    def database(self) -> Database:
        """Where a case is spelled in two ways, its first fragment has all its events, and the others none."""
        decoder = self.decoder
        database = (
            decoder.database if isinstance(decoder, Uncoded) else interruptibly(lambda: decoder.database)
        )
        if not self.outline.has_cases or Part.USES in decoder.parts:
            return database
        cases = numbers_view(_kernels.strings_number(self.json_labels.strings))
        if cases[-1] == len(cases) - 1:
            return database
        rows = interruptibly(decoder.content).details.cases  # only the rows have the events' order
        first = dict(zip(cases[::-1], reversed(range(len(cases))), strict=True))
        owners = to_numbers(first[cases[row - 1]] for row in numbers_view(rows) if row)
        events = numbers_view(_kernels.table_events(database.symbols, rows))
        items = to_numbers(item_of(event) for event in events if event)
        return database._replace(symbols=_kernels.sequences_from_events(owners, items, len(cases)))

    @once
    def starts(self) -> memoryview:
        """Where each fragment starts among the symbols, and where the last one ends."""
        return sequence_starts(self.database)

    @once
    def _bare(self) -> Batch:
        return Batch(self.database.symbols, self.json_items, no_labels(self.outline.sequences))

    def bare(self, indices: Sequence[int]) -> Batch:
        """As flat(), but without the labels."""
        return self._bare.take(indices)

    @once
    def _flat(self) -> Batch:
        return Batch(self.database.symbols, self.json_items, self.json_labels)

    def flat(self, indices: Sequence[int]) -> Batch:
        """As batch(), but values are taken as items, so that a fragment can be read without the rest."""
        return self._flat.take(indices)

    @once
    def _text(self) -> bytes:
        """Only the text of values tells [1] from 1, and keeps empty itemsets."""
        return render(interruptibly(self.decoder.content))

    @once
    def _nested(self) -> tuple[Batch, frozenset[int]]:
        """The values, and the indices of those that only their lines can give."""
        items, labels = self.json_items, self.json_labels
        symbols, odd = _kernels.sequences_nest(
            self._text, self.database.symbols, items.strings, labels.strings
        )
        return Batch(symbols, items, labels), frozenset(numbers_view(odd))

    @once
    def _lines(self) -> list[bytes]:
        _ = self._nested  # which checks that there is one for each sequence
        return self._text.removesuffix(b"\n").split(b"\n")

    def batch(self, indices: Sequence[int]) -> Batch:
        if not self.holds_values:
            return self.flat(indices)
        nested, odd = self._nested
        if not odd or odd.isdisjoint(indices):
            return nested.take(indices)
        return Batch.of([(self.json_labels.values[at], values.from_line(self._lines[at])) for at in indices])

    def is_odd(self, index: int) -> bool:
        """Whether a line of values is only a part of one, or is not as the library writes them."""
        return index in self._nested[1]

    def values_line(self, index: int) -> bytes:
        """Return what the block has of a line of values."""
        return self._lines[index]
