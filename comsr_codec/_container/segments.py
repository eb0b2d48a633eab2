"""Segments: a header, blocks and a trailer. An archive is one or more, end to end."""

from collections import deque
from collections.abc import Callable, Iterator
from typing import IO

from .._coding.block import Block
from .._errors import DamagedError, LimitError, require
from .._files.binary import flush, write_all
from .._layout.parts import Part, time_part
from .frames import (
    BLOCK_MARK,
    HEADERS,
    Head,
    Header,
    Trailer,
    frame_block,
    frame_header,
    frame_trailer,
    read_frame,
    version_for,
)
from .stream import Stream

UNFINISHED = "an append that was never finished follows the archive; it is left out"
PADDED = "zeros follow the end of an archive, as tar pads it; they are left out"
WRONG_VERSION = "a header's version does not match its blocks"
_TAR_BLOCK = 512


class SegmentWriter:
    def __init__(
        self,
        file: IO[bytes],
        *,
        pending: bool = False,
        modified_before: Callable[[], int | None] = lambda: None,
    ) -> None:
        self._modified_before = modified_before
        self._file = file
        self._pending = pending
        self._checksum = 0
        self.blocks = 0
        self.size = 0

    def _write(self, data: bytes, has_parts: bool = False) -> None:
        """The header waits for the first write, so that an early error leaves nothing in a pipe."""
        data = data if self.size else frame_header(Header(self._pending, version_for(has_parts))) + data
        write_all(self._file, data)
        self.size += len(data)

    def add(self, block: Block) -> None:
        if not self.blocks:
            own = time_part(Part.MODIFIED_BEFORE, self._modified_before())
            block = block._replace(parts={**block.parts, **own})
        frame, self._checksum = frame_block(block, self.blocks, self._checksum)
        self._write(frame, bool(block.parts))
        self._write(block.body)
        flush(self._file)  # a reader may be waiting, and a forked child would write the buffer again
        self.blocks += 1

    def finish(self) -> None:
        self._write(frame_trailer(Trailer(self.blocks, self._checksum)))


def check_cap(size: int, max_size: int | None, what: str = "the archive unpacks to") -> None:
    if max_size is not None and size > max_size:
        raise LimitError(f"{what} more than the cap of {max_size} bytes")


def pass_padding(stream: Stream, segment_start: int) -> bool:
    """Go past any zeros after a trailer, and return whether that was in order.

    Where more follows, they must fill up a block of tar's. Else they may be a segment that was wiped.
    """
    end = stream.offset
    if not stream.skip_zeros() or stream.offset == end:
        return True
    return stream.offset % _TAR_BLOCK in (0, segment_start % _TAR_BLOCK)


class Walk:
    """Yields the head of every block, and checks that none is missing or out of place."""

    def __init__(self, stream: Stream, max_size: int | None = None, *, start: int = 0) -> None:
        self._stream = stream
        self._max_size = max_size
        self._size = 0
        self.end = start
        """Of the last complete segment so far."""
        self.unfinished = False
        """Whether an append that never completed follows. It is not part of the archive."""
        self.padded = False

    @property
    def notes(self) -> list[str]:
        """On what has been passed over."""
        return [PADDED] * self.padded + [UNFINISHED] * self.unfinished

    def __iter__(self) -> Iterator[Head]:
        start = self._after_padding(None) if self.end else 0
        while frame := self._frame_at(start):
            if not isinstance(frame, Header):
                raise DamagedError("a header is missing")
            if frame.pending and self._is_unfinished(start):
                self.unfinished = True
                break
            yield from self._segment(frame)
            start = self._after_padding(start)

    def _after_padding(self, segment_start: int | None) -> int:
        """Return where the next header is due. Only a walk from the top knows where each segment starts."""
        self._stream.seek(self.end)
        in_order, after = pass_padding(self._stream, segment_start or 0), self._stream.offset
        if not in_order and segment_start is None:
            deque(Walk(self._stream), maxlen=0)
        elif not in_order:
            raise DamagedError(f"unexpected data at byte {self.end}: zeros up to byte {after - 1}")
        self.padded |= after > self.end
        return after

    def _is_unfinished(self, start: int) -> bool:
        """Look past a pending header. Its append may complete meanwhile, and others follow it."""
        if self._stream.find(tuple(header + BLOCK_MARK for header in HEADERS)) is None:
            return True
        frame = self._frame_at(start) if self._stream.seekable else None
        require(isinstance(frame, Header) and not frame.pending, "data follows an unfinished append")
        return False

    def complete(self) -> Iterator[Head]:
        """Walk an archive that is to be read, and so must have a segment."""
        yield from self
        require(
            self.end,
            "holds only an unfinished append" if self.unfinished else "not a .csr archive: it is empty",
        )

    def one_segment(self) -> Iterator[Head]:
        """Walk the first segment alone, even if it is pending."""
        if not isinstance(frame := self._frame_at(0), Header):
            raise DamagedError("a header is missing")
        return self._segment(frame)

    def _frame_at(self, offset: int) -> Header | Head | Trailer | None:
        self._stream.seek(offset)
        return read_frame(self._stream)

    def _segment(self, header: Header) -> Iterator[Head]:
        number = head_checksum = 0
        offset = self._stream.offset
        while isinstance(frame := self._frame_at(offset), Head):
            require(frame.number == number, f"block {frame.number} stands where block {number} should")
            require(frame.previous_checksum == head_checksum, f"block {number} belongs to another archive")
            require(number or header.version == version_for(frame.parts), WRONG_VERSION)
            number, head_checksum, offset = number + 1, frame.checksum, frame.body_offset + frame.body_size
            self._size += frame.summary.source.size
            check_cap(self._size, self._max_size)
            yield frame
        require(isinstance(frame, Trailer), "the archive is cut short")
        require(
            frame == Trailer(number, head_checksum),
            "the trailer does not match the blocks: it is damaged, or some are missing",
        )
        require(number or header.version == version_for(False), WRONG_VERSION)
        self.end = self._stream.offset
