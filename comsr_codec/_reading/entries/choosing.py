"""Which entries a filter selects, block by block."""

from array import array
from collections.abc import Callable, Iterable
from typing import NamedTuple

from ... import _kernels
from ..._arrays import Numbers, count_numbers, numbers_view
from ..._errors import NoEntriesError
from ..._layout.log import clock
from ..._layout.log.block_index import BlockIndex
from .block_entries import BlockEntries
from .joining import NO_EDGES, goes_on

NO_TIMES = "its entries have no times, so they cannot be selected by time"


class Choice(NamedTuple):
    since: int | None = None
    """Microseconds since 1970, in UTC."""
    until: int | None = None
    severity: int = 0
    fragments: Callable[[int], Iterable[int]] | None = None
    """Gives those of a block whose entries may pass."""
    may_hold: Callable[[int, BlockIndex], bool] | None = None
    """Says no of a block whose entries are of no use to the caller, whether they pass or not."""

    @property
    def has_times(self) -> bool:
        return self.since is not None or self.until is not None

    @property
    def bounds(self) -> tuple[int, int]:
        """The earliest moment that passes, and the latest."""
        low = clock.NO_TIME + self.has_times if self.since is None else self.since
        return low, -clock.NO_TIME - 1 if self.until is None else self.until - 1

    def wanted(self, number: int) -> bytes:
        """Return a flag for no fragment and then for a block's first few, or nothing if all pass."""
        if not self.fragments:
            return b""
        fragments = [*self.fragments(number)]
        flags = bytearray(max(fragments, default=-1) + 2)
        for fragment in fragments:
            flags[fragment + 1] = 1
        return bytes(flags)

    def among(
        self, block: BlockEntries, wanted: bytes, end: clock.End | None, first: int, time: int
    ) -> tuple[Numbers, int]:
        """Return the entries that pass, from the `first` on, and the last time. `time` comes before them."""
        if not block.starts:
            return b"", time
        moments = clock.to_utc(block.written, end).tobytes() if self.has_times else b""
        times, cases = array("q", [*self.bounds, time]).tobytes(), block.rows.content.details.cases
        chosen, last = _kernels.entries_choose(
            block.starts, first, moments, times, block.severities, self.severity, cases, wanted
        )
        return chosen, memoryview(last).cast("q")[0]


class Chosen(NamedTuple):
    number: int
    block: BlockEntries
    end: clock.End | None
    entries: Numbers
    """Their indices among those of the block."""
    carried: int
    """How many of its first rows go on with an entry that was chosen in a block before."""

    def spans(self) -> tuple[Numbers, Numbers]:
        """Return where each starts in the block's text, and where it stops."""
        block, bounds = self.block, array("Q", self.block.rows.bounds).tobytes()
        starts, stops = (_kernels.numbers_take(own, self.entries) for own in (block.starts, block.ends))
        if self.carried:
            starts, stops = bytes(8) + starts, array("Q", [self.carried]).tobytes() + stops
        return _kernels.numbers_take(bounds, starts), _kernels.numbers_take(bounds, stops)


class Chooser:
    """Is shown blocks in order. It may miss those that come before one which opens with an entry."""

    def __init__(self, choice: Choice) -> None:
        self._choice, self._edges = choice, NO_EDGES
        self._time, self._is_chosen = clock.NO_TIME, False
        self._has_entries = False

    def choose(self, number: int, block: BlockEntries, end: clock.End | None) -> Chosen:
        edges, wanted = block.edges, self._choice.wanted(number)
        is_joined = self._has_entries and goes_on(self._edges, edges)
        first = int(is_joined and bool(edges.lead))
        carried = numbers_view(block.ends)[0] if first else int(is_joined and bool(edges.before))
        entries, self._time = self._choice.among(block, wanted, end, first, self._time)
        chosen = Chosen(number, block, end, entries, carried * self._is_chosen)
        self._edges, self._has_entries = edges, is_joined or bool(edges.entries)
        if edges.entries > first:
            self._is_chosen = bool(entries) and numbers_view(entries)[-1] == count_numbers(block.starts) - 1
        return chosen

    def check_times(self) -> None:
        if self._choice.has_times and self._time == clock.NO_TIME:
            raise NoEntriesError(NO_TIMES)
