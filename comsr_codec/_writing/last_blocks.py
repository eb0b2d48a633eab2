"""What an append needs to know of the archive that it continues."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import tee
from typing import IO, TypeVar

from .._coding.block import Block
from .._container.frames import Head, read_body
from .._container.stream import Stream
from .._container.tail import Tail, find_end
from .._errors import ComsrError, DamagedError
from .._layout.content import Content, syntax_of
from .._layout.dialect import Reading
from .._layout.parsed_block import ParsedBlock
from .._layout.parts import Part
from .._reading.unpacking import decode_block
from .._tasks import interruptibly, once
from .dating import time_to_record

T = TypeVar("T")


def recall(contents: Iterable[Content]) -> Reading | None:
    """Return how the last of some blocks was read, given them newest first."""
    from .._layout.appends import reading_of

    return reading_of(contents)


class LastBlocks:
    """An archive's last blocks, which are decoded on demand while it is open.

    The last must match its checksum. Those before it only help to tell how it was read.
    """

    def __init__(self, stream: Stream, newest_first: Iterator[Head]) -> None:
        self._stream, (self._heads, self._all_heads) = stream, tee(newest_first)
        self._block = next((read_body(stream, head) for head in self._heads), None)

    @once
    def _last(self) -> ParsedBlock | None:
        return _decoded(self._block) if self._block else None

    def _contents(self, last: ParsedBlock) -> Iterator[Content]:
        yield last.content
        with suppress(DamagedError):
            for head in self._heads:
                yield _decoded(read_body(self._stream, head)).content

    @once
    def _reading(self) -> Reading | None:
        return recall(self._contents(self._last)) if self._last else None

    def reading(self) -> Reading | None:
        return self._reading

    def time_to_record(self, modified: float) -> int | None:
        """Ask once. Unless the newest block with entries goes by the archive's own time, return None."""
        with suppress(ComsrError):
            for age, head in enumerate(self._all_heads):
                parts = {place.id for place in head.parts}
                if Part.MODIFIED in parts:
                    break
                if syntax_of(head.summary.source.layout).rows:
                    parsed = _decoded(read_body(self._stream, head)) if age else self._last
                    return parsed and time_to_record(parsed, modified)
                if Part.MODIFIED_BEFORE in parts:
                    break
        return None

    def last_bytes(self) -> bytes:
        return self._last.data if self._last else b""


def _decoded(block: Block) -> ParsedBlock:
    return interruptibly(lambda: decode_block(block))


def look_into(file: IO[bytes], ask: Callable[[LastBlocks], T]) -> T | None:
    """Look into a caller's own file, which need not be readable or hold an archive, and keep its position."""
    if not (hasattr(file, "readable") and file.readable()):
        return None
    position = file.tell()
    try:
        file.seek(0)
        stream = Stream(file)
        return ask(LastBlocks(stream, find_end(stream, Tail())[1]))
    except ComsrError:
        return None
    finally:
        file.seek(position)
