"""Going through an archive a block at a time, on threads, for the sequences that are asked for."""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING, NamedTuple

from .. import _kernels
from .._arrays import NO_STRINGS, numbers_view, repeat_number
from .._items.json_items import NO_LABEL, JsonItems
from .._items.spelling import Item
from .._layout.content import Layout
from .batches import Listed, Run, join
from .block_sequences import SequencePieces, join_sequence
from .index import continues
from .matching import Matcher, RuleQuery

if TYPE_CHECKING:
    from .contents import Blocks

_LISTED_AT_ONCE = 1024
_UNREAD = Run(b"", JsonItems(NO_STRINGS), JsonItems(NO_STRINGS))


class Found(NamedTuple):
    numbers: Iterable[int]
    run: Run


class _Part(NamedTuple):
    """What is wanted of a block with a sequence to a line. Its first and last may be in other blocks too."""

    pieces: SequencePieces
    continues: bool
    """Whether its first sequence is wanted, and is the rest of one."""
    inner: Found | None
    last: int | None
    """The number of its last sequence, if that is wanted and begins here."""


class Scan:
    """Yields runs of the sequences whose numbers are `wanted`, which must rise, and in which `rule` holds.

    With `numbers_only`, the runs may be left empty.
    """

    def __init__(
        self,
        blocks: "Blocks",
        wanted: Sequence[int] | None = None,
        rule: RuleQuery | None = None,
        *,
        numbers_only: bool = False,
    ) -> None:
        self._blocks, self._wanted, self._numbers_only = blocks, wanted, numbers_only
        self._matcher = Matcher(rule) if rule else None
        self._begun = 0
        self._has_table = False

    def __iter__(self) -> Iterator[Found]:
        """Sequences come as their blocks arrive, up to the first event table, which needs them all."""
        yield from self._in_lines()
        if self._has_table:
            yield from self._in_tables()

    def _among(self, first: int, end: int) -> Sequence[int]:
        if self._wanted is None:
            return range(first, end)
        return self._wanted[bisect_left(self._wanted, first) : bisect_left(self._wanted, end)]

    def _may_hold(self, blocks: Iterable[SequencePieces]) -> bool:
        return not self._matcher or self._matcher.may_hold([pieces.json_items for pieces in blocks])

    def _filtered(self, numbers: Sequence[int], run: Run) -> Iterator[Found]:
        if not self._matcher:
            yield Found(numbers, run)
        elif indices := self._matcher.matches(run.symbols, run.alphabet):
            yield Found(map(numbers.__getitem__, indices), run.take(indices))

    def _line_works(self) -> Iterator[tuple[int, Callable[[SequencePieces], _Part]]]:
        previous = None
        for block, outline in enumerate(self._blocks.each_outline()):
            if outline.source.layout.traits.merges_cases:
                self._has_table = True
                return
            continued, previous = continues(previous, outline), outline
            first = self._begun - continued
            if self._wanted is not None and not (self._wanted and self._wanted[-1] >= first):
                return
            self._begun = first + outline.sequences
            if numbers := self._among(first, self._begun):
                yield block, partial(self._part, range(first, self._begun), continued and numbers[0] == first)

    def _part(self, own: range, continued: bool, pieces: SequencePieces) -> _Part:
        last = own[-1] if len(own) > continued and self._among(own[-1], own.stop) else None
        if not self._may_hold([pieces]):
            return _Part(pieces, continued, None, last)
        database, numbers = pieces.database, self._among(own.start + continued, own[-1])
        if self._matcher:
            matches = self._matcher.matches(database.symbols, pieces.json_items)
            indices: Sequence[int] = matches[
                bisect_left(matches, continued) : bisect_left(matches, len(own) - 1)
            ]
            if len(numbers) < len(own) - 1 - continued:
                indices = sorted({number - own.start for number in numbers}.intersection(indices))
        elif isinstance(numbers, range):
            indices = range(numbers.start - own.start, numbers.stop - own.start, numbers.step)
        else:
            indices = [number - own.start for number in numbers]
        if not indices:
            return _Part(pieces, continued, None, last)
        run = _UNREAD if self._numbers_only else pieces.run(indices)
        return _Part(pieces, continued, Found(map(own.__getitem__, indices), run), last)

    def _in_lines(self) -> Iterator[Found]:
        number, chain = 0, list[SequencePieces]()
        for pieces, continued, inner, last in self._blocks.work_through(self._line_works()):
            if continued:
                chain.append(pieces)
                if pieces.decoder.summary.sequences == 1:
                    continue
            yield from self._across(number, chain)
            if inner:
                yield inner
            number, chain = (0, []) if last is None else (last, [pieces])
        yield from self._across(number, chain)

    def _across(self, number: int, chain: list[SequencePieces]) -> Iterator[Found]:
        """Yield the sequence that ends the first of the blocks, and begins any others."""
        if chain and self._may_hold(chain) and self._holds_across(chain):
            yield Found([number], _UNREAD if self._numbers_only else _joined(chain))

    def _holds_across(self, chain: list[SequencePieces]) -> bool:
        if not self._matcher:
            return True
        parts = [
            Run(pieces.symbols_of(own).tobytes() + bytes(4), pieces.json_items, NO_LABEL)
            for pieces, [own] in _links(chain)
        ]
        _, run = join(parts, repeat_number(0, len(parts)))
        return bool(self._matcher.matches(run.symbols, run.alphabet))

    def _in_tables(self) -> Iterator[Found]:
        blocks = self._blocks
        if cases := blocks.cases:
            wanted = self._wanted
            if wanted is not None:
                wanted = [n - self._begun for n in self._among(self._begun, self._begun + cases.count)]
            for own, run in cases.runs(wanted, self._matcher):
                yield from self._filtered([self._begun + n for n in own] if self._begun else own, run)
            return
        if self._matcher and not self._is_possible(self._matcher):
            return
        numbers = self._among(self._begun, blocks.directory.count)
        for some in [numbers] if isinstance(numbers, range) else (range(n, n + 1) for n in numbers):
            found = blocks.sequences(some)
            for start in range(0, len(some), _LISTED_AT_ONCE):
                run = Listed(islice(found, _LISTED_AT_ONCE))
                yield from self._filtered(some[start : start + _LISTED_AT_ONCE], run)
            next(found, None)  # lets the directory clear away what it had set aside

    def _is_possible(self, matcher: Matcher) -> bool:
        missing = matcher.terms
        for number, outline in enumerate(self._blocks.each_outline()):
            if missing and outline.sequences:
                alphabet = self._blocks.block(number).json_items
                missing = [term for term in missing if not alphabet.find(term)]
        return not missing


def with_label(
    blocks: "Blocks", labels: Sequence[Item], among: range | None, rule: RuleQuery | None
) -> Iterator[Run] | None:
    """Return runs of the sequences that have one of the labels and the rule, or None if none has a label.

    Of tables, only the blocks with the case are decoded, and their cases need no numbering.
    """
    held = [(number, outline) for number, outline in enumerate(blocks.each_outline()) if outline.sequences]
    if among is not None or not all(outline.source.layout.traits.merges_cases for _, outline in held):
        numbers = [number for number in blocks.find(labels) if among is None or number in among]
        return blocks.runs(numbers, rule) if numbers else None
    wanted = JsonItems.of(labels)

    def part(pieces: SequencePieces) -> Run | None:
        return pieces.run(numbers_view(found)) if (found := pieces.json_labels.find(wanted)) else None

    if not (parts := list(filter(None, blocks.work_through((number, part) for number, _ in held)))):
        return None
    _, run = join(parts, _kernels.strings_number(JsonItems.chain(part.labels for part in parts).strings))
    return iter([run.take(Matcher(rule).matches(run.symbols, run.alphabet)) if rule else run])


def _links(chain: list[SequencePieces]) -> list[tuple[SequencePieces, list[int]]]:
    return [(pieces, [0 if at else pieces.decoder.summary.sequences - 1]) for at, pieces in enumerate(chain)]


def _joined(chain: list[SequencePieces]) -> Run:
    if len(chain) > 1 and chain[0].decoder.summary.source.layout is Layout.VALUES:
        return Listed([join_sequence([next(pieces.sequences(own)) for pieces, own in _links(chain)])])
    parts = [pieces.run(own) for pieces, own in _links(chain)]
    if len(parts) == 1:
        return parts[0]
    _, run = join(parts, repeat_number(0, len(parts)))
    labels = next((part.labels for part in parts if part.labels.values != (None,)), run.labels)
    return Run(run.symbols, run.alphabet, labels)
