"""A block's sequences as Python values.

A sequence may span blocks, so a block gives pieces, which are then joined. Pieces hold only
built-in types, so that marshal can set them aside.
"""

from collections.abc import Iterator, Sequence
from typing import Any, TypeAlias

from .. import _kernels
from .._arrays import NO_NUMBERS, Database, item_of, numbers_view, symbols_view
from .._coding.block import Block, BlockDecoder
from .._coding.records import uncovered
from .._comsr.cover import CodeSet, IdRecord, by_sequence, cover, sequence_starts
from .._comsr.results import Cover, Record
from .._errors import require
from .._items import values
from .._items.json_items import JsonItems
from .._items.spelling import Element, Item
from .._layout.content import Content, Layout, render, syntax_of
from .._tasks import interruptibly, once
from .batches import Listed, Run
from .index import Outline

SequencePiece: TypeAlias = tuple[Item | None, bytes | list[Item], list[int]]
"""A label, items, and which of them are joined. For values, their text in place of the items."""

CoverPiece: TypeAlias = tuple[Item | None, int, list[Any], list[tuple[Item, int]]]
"""A label, the number of items, records and leftovers."""


COVER_AHEAD = 1024
"""Sequences. Any cover starts with a pass over the block, so those likely to be asked for next share it."""


class Uncoded:
    """Content that was never coded, with the parts of a BlockDecoder that sequences are made from."""

    def __init__(self, content: Content) -> None:
        self.summary = Outline(content.source, content.database.sequences, content.database.items)
        self.alphabet, self.database = content.alphabet, content.database
        self.labels = content.labels, content.places
        self.starts = sequence_starts(content.database)
        self.content = lambda: content


class SequencePieces:
    def __init__(self, decoder: BlockDecoder | Uncoded) -> None:
        self.decoder = decoder
        self._source = decoder.summary.source

    @once
    def json_items(self) -> JsonItems:
        layout, encoding = self._source[:2]
        return JsonItems.read(self.decoder.alphabet, syntax_of(layout).read_item, encoding)

    @once
    def json_labels(self) -> JsonItems:
        layout, encoding = self._source[:2]
        spellings, places = self.decoder.labels
        return JsonItems.read(spellings, syntax_of(layout).read_label, encoding, places)

    @once
    def items(self) -> Sequence[Item]:
        return self.json_items.values

    @once
    def labels(self) -> Sequence[Item | None]:
        return self.json_labels.values

    @once
    def database(self) -> Database:
        if isinstance(self.decoder, Uncoded):
            return self.decoder.database
        return interruptibly(lambda: self.decoder.database)

    @once
    def _text(self) -> bytes:
        """Only the text of values tells [1] from 1, and keeps empty itemsets."""
        return render(interruptibly(self.decoder.content))

    @once
    def _lines(self) -> list[bytes]:
        lines = self._text.removesuffix(b"\n").split(b"\n")
        require(len(lines) == self.decoder.summary.sequences, "a block of values has stray lines")
        return lines

    @once
    def _whole(self) -> tuple[Run, frozenset[int]]:
        """All the sequences, and the indices of those that only their text can give."""
        symbols, odd = self.database.symbols, NO_NUMBERS
        items, labels = self.json_items, self.json_labels
        if self._source.layout is Layout.VALUES:
            symbols, odd = _kernels.sequences_nest(self._text, symbols, items.strings, labels.strings)
        return Run(symbols, items, labels), frozenset(numbers_view(odd))

    def run(self, indices: Sequence[int]) -> Run:
        whole, odd = self._whole
        if odd and not odd.isdisjoint(indices):
            return Listed(join_sequence([piece]) for piece in self.sequences(indices))
        return whole.take(indices)

    @once
    def _itemsets(self) -> bool:
        return _kernels.has_itemsets(self.database.symbols)

    def symbols_of(self, index: int) -> memoryview:
        symbols, starts = symbols_view(self.database.symbols), self.decoder.starts
        return symbols[starts[index] : starts[index + 1] - 1]

    def sequences(self, indices: Sequence[int]) -> Iterator[SequencePiece]:
        if self._source.layout is Layout.VALUES:
            return ((self.labels[index], self._lines[index], []) for index in indices)
        return self.item_pieces(indices)

    def item_pieces(self, indices: Sequence[int]) -> Iterator[SequencePiece]:
        """Give items even for values, so that a piece can be read without the rest of its sequence."""
        for index in indices:
            symbols, items = self.symbols_of(index), self.items
            joins = [at for at, symbol in enumerate(symbols) if symbol & 1] if self._itemsets else []
            yield self.labels[index], [items[(symbol >> 1) - 1] for symbol in symbols], joins


class Pieces(SequencePieces):
    """Those of a stored block, which has rules and so gives covers too."""

    decoder: BlockDecoder

    def __init__(self, block: Block) -> None:
        super().__init__(BlockDecoder(block))
        self._covered = range(0)
        self._records: dict[int, list[IdRecord]] = {}

    def _cover(self, sequences: range) -> None:
        """The cover follows from the larger rules and the items, at every level alike."""
        code_set = CodeSet([rule for rule in self.decoder.rules if rule.size > 2])
        self._records = by_sequence(cover(self.decoder.database, code_set, sequences))
        self._covered = sequences

    def covers(self, indices: Sequence[int]) -> Iterator[CoverPiece]:
        first, last = min(indices), max(indices)
        if first not in self._covered or last not in self._covered:
            interruptibly(lambda: self._cover(range(first, max(last + 1, first + COVER_AHEAD))))
        for index in indices:
            symbols, own = self.symbols_of(index), self._records.get(index, [])
            records = [(*(tuple(self.items[i] for i in side) for side in r.sides), r.positions) for r in own]
            leftovers = [(self.items[item_of(symbols[at])], at) for at in uncovered(len(symbols), own)]
            yield self.labels[index], len(symbols), records, leftovers


def _label(pieces: Sequence[SequencePiece | CoverPiece]) -> Item | None:
    return next((piece[0] for piece in pieces if piece[0] is not None), None)


def join_sequence(pieces: list[SequencePiece]) -> tuple[Item | None, list[Element]]:
    sequence: list[Any] = []
    text = b""
    for _, items, joins in pieces:
        if isinstance(items, bytes):
            text += items
            continue
        start = 0
        for at in joins:
            sequence += items[start:at]
            start = at + 1
            if not sequence:
                sequence.append(items[at])
            elif isinstance(sequence[-1], list):
                sequence[-1].append(items[at])
            else:
                sequence[-1] = [sequence[-1], items[at]]
        sequence += items[start:]
    return _label(pieces), values.from_line(text) if text else sequence


def join_cover(pieces: list[CoverPiece]) -> tuple[Item | None, Cover]:
    records, leftovers, first = [], [], 1
    for _, length, own_records, own_leftovers in pieces:
        records += [Record(x, y, tuple(first + at for at in positions)) for x, y, positions in own_records]
        leftovers += [(item, first + at) for item, at in own_leftovers]
        first += length
    return _label(pieces), Cover(tuple(records), tuple(leftovers))
