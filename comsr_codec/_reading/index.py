"""Which blocks hold which sequence.

With a sequence to a line, the blocks' heads say it all. An event table's case may come
back in any later block, and only the labels tell, so those are looked up in a temporary
database that spills to disk.
"""

import errno
import marshal
from array import array
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import groupby
from operator import itemgetter
from typing import Any, NamedTuple, TypeAlias

from .._items.spelling import Item
from .._layout.content import Source

Located: TypeAlias = tuple[int, Sequence[int], Sequence[int]]
"""A block, indices of sequences in it, and the numbers that those have in the archive."""

Extract: TypeAlias = Callable[[int, Sequence[int]], Iterable[Any]]
"""Given a block's number and indices of its sequences, returns their pieces."""

_NO_LABEL = b"\xff"
"""Events without a case are one sequence. No label's UTF-8 is this."""


class Outline(NamedTuple):
    """What a directory needs to know of a block."""

    source: Source
    sequences: int
    items: int = 0


def continues(previous: Outline | None, outline: Outline) -> bool:
    """Whether the block's first sequence is the rest of the previous block's last."""
    return bool(
        previous
        and previous.sequences
        and outline.sequences
        and outline.source.continues
        and previous.source.layout is outline.source.layout
    )


class LineDirectory:
    def __init__(self, outlines: Sequence[Outline]) -> None:
        self._firsts: list[int] = []
        self._ends: list[int] = []
        self.count = 0
        for previous, outline in zip([None, *outlines], outlines, strict=False):
            self._firsts.append(self.count - continues(previous, outline))
            self.count = self._firsts[-1] + outline.sequences
            self._ends.append(self.count)
        self.starts = [0, *self._ends][:-1]
        """By block: how many sequences began before it."""

    def number(self, block: int, index: int) -> int:
        return self._firsts[block] + index

    def locate(self, numbers: range) -> Iterator[Located]:
        """Yield where the sequences are, block by block; `numbers` must rise."""
        for block in range(bisect_right(self._ends, numbers.start), bisect_left(self._firsts, numbers.stop)):
            first = self._firsts[block]
            if own := numbers[bisect_left(numbers, first) : bisect_left(numbers, self._ends[block])]:
                yield block, range(own.start - first, own.stop - first, own.step), own

    def gather(self, numbers: range, extract: Extract) -> Iterator[list[Any]]:
        """Yield the pieces of each of the sequences."""
        return _grouped(
            pair
            for block, indices, own in self.locate(numbers)
            for pair in zip(own, extract(block, indices), strict=True)
        )

    def close(self) -> None:
        pass


@contextmanager
def _as_os_errors() -> Iterator[None]:
    """The database is ours alone, so what goes wrong with it is the disk or the memory."""
    import sqlite3

    try:
        yield
    except sqlite3.ProgrammingError:
        raise ValueError("the archive is closed") from None
    except sqlite3.Error as error:
        number = errno.ENOSPC if getattr(error, "sqlite_errorcode", 0) == sqlite3.SQLITE_FULL else errno.EIO
        advice = "set TMPDIR to a folder with room"
        raise OSError(number, f"the temporary index of cases failed ({error}); {advice}") from error


class CaseDirectory:
    @_as_os_errors()
    def __init__(self, outlines: Sequence[Outline], labels: Callable[[int], Sequence[Item | None]]) -> None:
        import sqlite3

        self._database = sqlite3.connect("", isolation_level=None, check_same_thread=False)
        self._database.executescript(
            """
            PRAGMA journal_mode = OFF;
            PRAGMA cache_size = -32768;
            CREATE TABLE cases (label BLOB PRIMARY KEY, number) WITHOUT ROWID;
            CREATE TABLE holders (number, block, nth, PRIMARY KEY (number, block, nth)) WITHOUT ROWID;
            CREATE INDEX by_block ON holders (block, nth);
            CREATE TABLE pieces (run, number, block, nth, piece, PRIMARY KEY (run, number, block, nth));
            BEGIN;
            """
        )
        self.count = self._runs = 0
        self.starts: list[int] = []
        for block, (previous, outline) in enumerate(zip([None, *outlines], outlines, strict=False)):
            self.starts.append(self.count)
            if outline.source.layout.traits.merges_cases:
                numbers: Sequence[int] = [self._case_number(label) for label in labels(block)]
            else:
                first = self.count - continues(previous, outline)
                numbers = range(first, first + outline.sequences)
                self.count = numbers.stop
            rows = ((number, block, nth) for nth, number in enumerate(numbers))
            self._database.executemany("INSERT INTO holders VALUES (?, ?, ?)", rows)

    def _case_number(self, label: Item | None) -> int:
        key = _NO_LABEL if label is None else str(label).encode("utf-8", "surrogatepass")
        if self._database.execute("INSERT OR IGNORE INTO cases VALUES (?, ?)", (key, self.count)).rowcount:
            self.count += 1
            return self.count - 1
        return int(self._database.execute("SELECT number FROM cases WHERE label = ?", (key,)).fetchone()[0])

    @_as_os_errors()
    def number(self, block: int, index: int) -> int:
        query = "SELECT number FROM holders WHERE block = ? AND nth = ?"
        return int(self._database.execute(query, (block, index)).fetchone()[0])

    def locate(self, numbers: range) -> Iterator[Located]:
        with _as_os_errors():
            wanted = self._database.execute(
                "SELECT block, nth, number FROM holders "
                "WHERE number >= :start AND number < :stop AND (number - :start) % :step = 0 "
                "ORDER BY +block, nth",
                {"start": numbers.start, "stop": numbers.stop, "step": numbers.step},
            )
            for block, rows in groupby(wanted, itemgetter(0)):
                _, indices, own = zip(*rows, strict=True)
                yield block, array("I", indices), array("Q", own)

    def gather(self, numbers: range, extract: Extract) -> Iterator[list[Any]]:
        """Decode each block that is needed once, set its pieces aside, and yield them in order."""
        run = self._runs = self._runs + 1
        with _as_os_errors():
            for block, indices, own in self.locate(numbers):
                pieces = zip(own, indices, extract(block, indices), strict=True)
                self._database.executemany(
                    "INSERT INTO pieces VALUES (?, ?, ?, ?, ?)",
                    ((run, number, block, index, marshal.dumps(piece)) for number, index, piece in pieces),
                )
            found = self._database.execute(
                "SELECT number, piece FROM pieces WHERE run = ? ORDER BY number, block, nth", (run,)
            )
            yield from _grouped((number, marshal.loads(piece)) for number, piece in found)
            self._database.execute("DELETE FROM pieces WHERE run = ?", (run,))

    def close(self) -> None:
        self._database.close()


def _grouped(pieces: Iterable[tuple[int, Any]]) -> Iterator[list[Any]]:
    return ([piece for _, piece in group] for _, group in groupby(pieces, itemgetter(0)))
