"""The archive that open() returns for reading."""

import operator
import warnings
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import IO, TYPE_CHECKING, Any, Self, TypeAlias, Unpack, overload

from .._comsr.results import Cover, Rule
from .._errors import ComsrError
from .._items.spelling import Element, Item
from .._reading.contents import Contents
from .._reading.covers import Covers
from .._reading.scanning import Scan, sequence_at
from .._reading.unpacking import unpack
from .._search.labels import find
from .._search.matching import Matcher, query_of, search
from .._search.rules import rules_of
from .._tasks import once
from .snapshots import Snapshot

if TYPE_CHECKING:
    from .._search.filters import FilterOptions
    from .entries.objects import Entry

_Fields: TypeAlias = tuple[str, int, int]
"""Of a Snapshot, so that a pickle names nothing private."""


class Reader(Sequence[list[Element]]):
    """A read-only list of an archive's sequences, decoded block by block as they are needed.

    Made by open(). One reader must not be used by several threads at once. One that was opened
    by a path can be pickled: the copy opens the file again, and has the same sequences or raises.
    """

    _fault: Exception | None = None
    _rules: Sequence[Rule] = ()

    def __init__(
        self, file: IO[bytes], *, owned: bool, max_size: int | None, threads: int, path: str | None = None
    ) -> None:
        self._file = file if owned else None
        self._path = path
        self._snapshot: Snapshot | None = None
        self._threads = threads
        self._open: Contents | None = None
        try:
            self._open = Contents(file, max_size, threads=threads)
        except BaseException:
            self.close()
            raise

    @property
    def _contents(self) -> Contents:
        if self._open is None:
            raise self._fault or ValueError("the archive is closed")
        return self._open

    def __getstate__(self) -> tuple[_Fields, int]:
        if self._path is None or not self._contents.stream.seekable:
            raise TypeError("only a reader that was opened by the path of a regular file can be pickled")
        self._snapshot = self._snapshot or Snapshot.of(self._path, self._contents)
        return self._snapshot[:], self._threads

    def __setstate__(self, state: tuple[_Fields, int]) -> None:
        """A fault waits for the first use: raised here, it would kill a pool's worker and hang the pool."""
        self._snapshot, self._threads = Snapshot(*state[0]), state[1]
        self._path, self._file, self._open = self._snapshot.path, None, None
        try:
            self._file, self._open = self._snapshot.reopen()
            self._open.threads = self._threads
        except (OSError, ComsrError) as error:
            self._fault = error

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> object:
            if not name.startswith("read"):
                return object.__getattribute__(self, name)  # which raises the error that led here
            advice = "for a file, open the archive with 'rt', and for bytes take that file's buffer"
            raise AttributeError(f"a Reader has no {name!r}; {advice}")

    def __len__(self) -> int:
        return self._contents.index.count

    def _just(self, index: int) -> range:
        index, count = operator.index(index), len(self)
        if not -count <= index < count:
            raise IndexError(f"no sequence {index}: the archive has {count}")
        return range(index % count, index % count + 1)

    def _each(self, numbers: range | None) -> Iterator[list[Element]]:
        return (sequence for found in Scan(self._contents, numbers) for sequence in found.batch.sequences())

    @overload
    def __getitem__(self, index: int) -> list[Element]: ...
    @overload
    def __getitem__(self, index: slice) -> list[list[Element]]: ...
    def __getitem__(self, index: int | slice) -> list[Element] | list[list[Element]]:
        if not isinstance(index, slice):
            [sequence] = sequence_at(self._contents, self._just(index).start).sequences()
            return sequence
        numbers = range(len(self))[index]
        direction = 1 if numbers.step > 0 else -1
        return list(self._each(numbers[::direction]))[::direction]

    def __iter__(self) -> Iterator[list[Element]]:
        return self._each(None)

    def __reversed__(self) -> Iterator[list[Element]]:
        for start, stop in reversed(list(pairwise(self._contents.index.starts))):
            yield from reversed(self[start:stop])

    def index(self, value: Any, start: int = 0, stop: int | None = None) -> int:
        """Return the index of the first sequence that equals `value`, as list.index does."""
        numbers = range(len(self))[start:stop]
        for number, sequence in zip(numbers, self._each(numbers), strict=True):
            if sequence == value:
                return number
        raise ValueError("the sequence is not in the archive")

    def items(self) -> Iterator[tuple[Item | None, list[Element]]]:
        """Yield each sequence with its label, or None, before it."""
        return Scan(self._contents).labelled()

    def find(self, label: Item) -> list[int]:
        """Return the indices of the sequences with this label."""
        return find(self._contents, [label])

    def search(
        self, antecedent: Iterable[Item], consequent: Iterable[Item], *, broken: bool = False
    ) -> Iterator[int]:
        """Yield, in order, the indices of the sequences in which a rule holds.

        It holds if all of the antecedent's items occur in itemsets before all of the consequent's.
        With `broken`, yield those that have all of the antecedent, and in which it does not hold.
        """
        return search(self._contents, Matcher(query_of(antecedent, consequent), broken=broken))

    @property
    def rules(self) -> list[Rule]:
        """The rules in code set order, counted over the whole archive. The first use may decode it all."""
        contents = self._contents
        self._rules = self._rules or rules_of(contents)
        return list(self._rules)

    @once
    def _covers(self) -> Covers:
        return Covers(self._contents)

    def records(self, index: int) -> Cover:
        """Return a sequence as (rule|positions) records and leftovers."""
        [(_, cover)] = self._covers.of(self._just(index))
        return cover

    def entries(self, **filters: "Unpack[FilterOptions]") -> Iterator["Entry"]:
        """Yield the entries of a log, or of a table with times, in the file's order.

        The filters are since, until, severity, id, rule and breaks.
        Any other archive is a ValueError. What had to be assumed or left out is told in a UserWarning.
        """
        from .._search.filters import Filters
        from .entries.objects import each_entry

        return each_entry(Filters.checked(**filters).entries(self._contents, self._threads, warnings.warn))

    def chunks(self) -> Iterator[bytes]:
        """Yield the original bytes, a block at a time."""
        return unpack(self._contents.stream, self._contents.each_head(), self._threads)

    def close(self) -> None:
        if self._open:
            self._open.close()
        if self._file:
            self._file.close()
        self._open = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


Reader.__module__ = "comsr_codec"
