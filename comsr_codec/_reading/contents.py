"""The blocks of an open archive."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, nullcontext, suppress
from functools import cache
from itertools import count, takewhile
from typing import IO, cast

from .._coding.block import Block, BlockDecoder
from .._container.frames import Head, read_body
from .._container.parts import read_parts
from .._container.segments import Walk, check_cap
from .._container.stream import Stream
from .._errors import DamagedError
from .._layout.parts import Part, recorded_times
from .._tasks import once
from .block_sequences import BlockSequences
from .blocks import Blocks
from .index import Outline


class Contents(Blocks):
    """`taken` is what the caller has already read of the file.

    With `complain`, damage is told to that, and the intact blocks can still be read.
    """

    def __init__(
        self,
        file: IO[bytes],
        max_size: int | None = None,
        *,
        taken: bytes = b"",
        threads: int = 0,
        complain: Callable[[str], None] | None = None,
    ) -> None:
        self.file = file
        self.stream = Stream(file, rewindable=True, taken=taken)
        super().__init__(threads if self.stream.seekable else 1)  # so that no block waits for the next
        self.walk = Walk(self.stream, max_size)
        self._complain, self._max_size = complain and cache(complain), max_size
        self._unread = self._walked()
        self._heads: list[Head] = []
        self._fault: Exception | None = None
        if self.stream.seekable:  # a file's faults show at once; a pipe is read as it is needed
            _ = self.heads

    def _walked(self) -> Iterator[Head]:
        try:
            yield from self.walk.complete()
        except DamagedError as error:
            if not self._complain:
                raise
            from .._container.salvage import salvage

            seen, size, complaints = {head.body_offset for head in self._heads}, 0, list[str]()
            for found in salvage(self.stream, lambda _: None):
                if isinstance(found, str):
                    complaints.append(found)
                    continue
                check_cap(size := size + found.summary.source.size, self._max_size)
                if found.body_offset not in seen:
                    yield found
            for complaint in complaints or [str(error)]:
                self._complain(complaint)

    def tolerating(self) -> AbstractContextManager[None]:
        """For a look at a block whose damage, if it is to be passed over, is told where it is read."""
        return suppress(DamagedError) if self._complain else nullcontext()

    def _head(self, number: int) -> Head | None:
        while number >= len(self._heads):
            if self._fault:
                raise self._fault
            try:
                self._heads.append(next(self._unread))
            except StopIteration:
                return None
            except Exception as error:  # the walk is over, and must not seem to have ended well
                self._fault = error
                raise
        return self._heads[number]

    def each_head(self) -> Iterator[Head]:
        return filter(None, takewhile(bool, map(self._head, count())))

    @once
    def heads(self) -> list[Head]:
        return list(self.each_head())

    def outline(self, number: int) -> Outline | None:
        head = self._head(number)
        return head and Outline.of(head.summary)

    def _load(self, number: int) -> BlockSequences:
        return BlockSequences(BlockDecoder(self.stored(number)))

    def unfolded(self, number: int) -> BlockSequences:
        """As `block`, for a caller that needs no templates, and so nothing of the other blocks."""
        return self._kept.get(number) or self._load(number)

    def stored(self, number: int) -> Block:
        head = self._heads[number]
        try:
            return read_body(self.stream, head)
        except DamagedError as error:
            if not (self._complain and head.parts):
                raise
            bare = read_body(self.stream, head._replace(parts=()))
            self._complain(str(error))
            return bare

    def optional_part(self, number: int, part: Part) -> bytes | None:
        """As `part`, for one that a caller who passes over damage can do without."""
        with self.tolerating():
            return self.part(number, part)
        return None

    def part(self, number: int, part: Part) -> bytes | None:
        head = self._head(number)
        places = tuple(place for place in head.parts if place.id == part) if head else ()
        return read_parts(self.stream, places, head.number).get(part) if head else None

    @once
    def recorded_times(self) -> dict[int, int]:
        return recorded_times(len(self.heads), self.optional_part)

    def decoder(self, number: int) -> BlockDecoder:
        return cast(BlockDecoder, self.block(number).decoder)

    def close(self) -> None:
        super().close()
        self.stream.close()
