"""Which sequence each fragment belongs to. Sequences count from 0, in the order in which they begin.

With a sequence to a line, the blocks' heads say it all, so a pipe is indexed as it arrives. A case may
come back in any later block, and only the labels tell. So the first block with cases needs all the rest.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import accumulate, count, takewhile
from typing import NamedTuple

from .. import _kernels
from .._arrays import LARGEST_NUMBER, Numbers, numbers_view, to_numbers
from .._coding.block import Summary
from .._files.spool import Spool
from .._items.json_items import JsonItems
from .._layout.content import Source
from .._limits import MIB
from .cases import number_cases, number_uses

MOST_FRAGMENTS = 2 * MIB
"""Of cases, whose numbers are kept in memory. Those of any more go to a temporary file."""


class Outline(NamedTuple):
    """What the index needs to know of a block."""

    source: Source
    sequences: int
    items: int = 0

    @classmethod
    def of(cls, summary: "Summary | Outline") -> "Outline":
        return cls(summary.source, summary.sequences, summary.items)

    @property
    def has_cases(self) -> bool:
        return bool(self.sequences) and self.source.layout.traits.merges_cases

    @property
    def is_log(self) -> bool:
        return bool(self.sequences) and self.source.layout.traits.has_templates

    def continues(self, previous: "Outline | None") -> bool:
        """Whether its first sequence is the rest of the previous block's last."""
        source = self.source
        follows = previous and previous.sequences and previous.source.layout is source.layout
        return bool(follows and self.sequences and source.continues)


class Located(NamedTuple):
    """Some fragments of one block."""

    block: int
    numbers: Sequence[int]
    """Of their sequences. They never fall."""
    indices: Sequence[int]
    """Of the fragments in the block."""
    start: int
    """How many sequences began before the block."""
    settled: int
    """No later block has a fragment with a number below this."""

    def take(self, some: slice | Numbers) -> "Located":
        block, numbers, indices, start, settled = self
        if isinstance(some, slice):
            return Located(block, numbers[some], indices[some], start, settled)
        numbers, indices = (numbers_view(_kernels.numbers_take(to_numbers(own), some)) for own in self[1:3])
        return Located(block, numbers, indices, start, settled)

    def among(self, wanted: Sequence[int]) -> "Located":
        """Return those whose numbers are wanted. These must rise."""
        numbers = self.numbers
        if not (numbers and wanted):
            return self.take(slice(0))
        found = self.take(slice(bisect_left(numbers, wanted[0]), bisect_right(numbers, wanted[-1])))
        if not found.numbers or (isinstance(wanted, range) and wanted.step == 1):
            return found
        wanted = wanted[bisect_left(wanted, found.numbers[0]) : bisect_right(wanted, found.numbers[-1])]
        return found.take(_kernels.numbers_among(to_numbers(found.numbers), to_numbers(wanted)))

    def numbers_at(self, indices: Numbers) -> Sequence[int]:
        """Return the numbers of the fragments with these indices, which must rise."""
        return self.take(_kernels.numbers_among(to_numbers(self.indices), indices)).numbers


class _Entry(NamedTuple):
    start: int
    """How many sequences began before the block."""
    end: int
    lines: range
    """The numbers of its fragments, unless they are of cases."""
    cases: Callable[[], tuple[Numbers, Numbers]] | None = None
    """Gives their numbers, sorted, and their indices."""
    settled: int = 0


class Index:
    """`outline` gives None past the last block. `labels` is given the blocks that have cases.

    `uses` gives a block's part of that name, if it has one.
    """

    def __init__(
        self,
        outline: Callable[[int], Outline | None],
        labels: Callable[[list[int]], Iterable[JsonItems]],
        uses: Callable[[int], bytes | None],
    ) -> None:
        self._outline, self._labels, self._uses = outline, labels, uses
        self._entries: list[_Entry] = []
        self._spool = Spool()

    def _lines(self, block: int, outline: Outline, start: int) -> _Entry:
        first = start - outline.continues(self._outline(block - 1) if block else None)
        end = first + outline.sequences
        return _Entry(start, end, range(first, end), settled=end - 1)

    def _rest(self, block: int, start: int) -> list[_Entry]:
        """Index all the blocks from one with cases on."""
        outlines = dict(zip(count(block), filter(None, takewhile(bool, map(self._outline, count(block))))))
        with_cases = [number for number, own in outlines.items() if own.has_cases]
        if any(self._uses(number) for number in with_cases if outlines[number].is_log):
            numbered = number_uses(number_cases(self._labels(with_cases)), map(self._uses, with_cases), start)
        else:
            numbered = number_cases(self._labels(with_cases), start)
        entries, lowest, fragments = list[_Entry](), list[int](), 0
        bounds, shifts = list[int](), [0]  # lines that stand among the cases move the later ones up
        for number, outline in outlines.items():
            if not outline.has_cases:
                entries.append(entry := self._lines(number, outline, start))
                lowest.append(entry.lines[0] if entry.lines else LARGEST_NUMBER)
                if entry.end > start:
                    bounds.append(start - shifts[-1])
                    shifts.append(shifts[-1] + entry.end - start)
            else:
                numbers = next(numbered)
                if bounds:
                    numbers = to_numbers(n + shifts[bisect_right(bounds, n)] for n in numbers_view(numbers))
                indices = _kernels.numbers_order(numbers)
                numbers, fragments = _kernels.numbers_take(numbers, indices), fragments + outline.sequences
                cases = self._spool.put((numbers, indices), keep=fragments <= MOST_FRAGMENTS)
                entries.append(_Entry(start, max(start, numbers_view(numbers)[-1] + 1), range(0), cases))
                lowest.append(numbers_view(numbers)[0])
            start = entries[-1].end
        settled = [*accumulate(reversed(lowest[1:]), min, initial=LARGEST_NUMBER)][::-1]
        return [entry._replace(settled=own) for entry, own in zip(entries, settled, strict=True)]

    def _reaches(self, block: int) -> bool:
        """Index as far as the block, and return whether there is one."""
        entries = self._entries
        while block >= (at := len(entries)) and (outline := self._outline(at)):
            start = entries[-1].end if entries else 0
            entries += self._rest(at, start) if outline.has_cases else [self._lines(at, outline, start)]
        return block < len(entries)

    @property
    def count(self) -> int:
        self._reaches(LARGEST_NUMBER)
        return self._entries[-1].end if self._entries else 0

    @property
    def starts(self) -> list[int]:
        """By block, how many sequences began before it; and then how many there are."""
        total = self.count
        return [*(entry.start for entry in self._entries), total]

    def fragments(self, block: int) -> Located:
        self._reaches(block)
        start, _, lines, cases, settled = self._entries[block]
        if not cases:
            return Located(block, lines, range(len(lines)), start, settled)
        numbers, indices = cases()
        return Located(block, numbers_view(numbers), numbers_view(indices), start, settled)

    def locate(self, wanted: Sequence[int] | None = None) -> Iterator[Located]:
        """Yield the fragments of the wanted sequences, block by block. Their numbers must rise."""
        if wanted is not None and not wanted:
            return
        block = bisect_right(self._entries, wanted[0], key=lambda entry: entry.end) if wanted else 0
        while self._reaches(block):
            found = self.fragments(block).among(wanted) if wanted else self.fragments(block)
            if found.numbers:
                yield found
            if wanted and wanted[-1] < found.settled:
                return
            block += 1

    def close(self) -> None:
        self._spool.close()
