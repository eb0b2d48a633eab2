"""The blocks of an open archive."""

from collections.abc import Iterator
from itertools import count, takewhile
from typing import IO, cast

from .._coding.block import BlockDecoder
from .._container.frames import Head, read_body
from .._container.parts import read_parts
from .._container.segments import Walk
from .._container.stream import Stream
from .._layout.parts import Part, recorded_times
from .._tasks import once
from .block_sequences import BlockSequences
from .blocks import Blocks
from .index import Outline


class Contents(Blocks):
    """`taken` is what the caller has already read of the file."""

    def __init__(
        self, file: IO[bytes], max_size: int | None = None, *, taken: bytes = b"", threads: int = 0
    ) -> None:
        self.file = file
        self.stream = Stream(file, rewindable=True, taken=taken)
        super().__init__(threads if self.stream.seekable else 1)  # so that no block waits for the next
        self.walk = Walk(self.stream, max_size)
        self._unread = self.walk.complete()
        self._heads: list[Head] = []
        self._fault: Exception | None = None
        if self.stream.seekable:  # a file's faults show at once; a pipe is read as it is needed
            _ = self.heads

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
        return BlockSequences(BlockDecoder(read_body(self.stream, self._heads[number])))

    def part(self, number: int, part: Part) -> bytes | None:
        head = self._head(number)
        places = tuple(place for place in head.parts if place.id == part) if head else ()
        return read_parts(self.stream, places, head.number).get(part) if head else None

    @once
    def recorded_times(self) -> dict[int, int]:
        return recorded_times(len(self.heads), self.part)

    def decoder(self, number: int) -> BlockDecoder:
        return cast(BlockDecoder, self.block(number).decoder)

    def close(self) -> None:
        super().close()
        self.stream.close()
