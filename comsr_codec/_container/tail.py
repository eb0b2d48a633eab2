"""Finding where an archive ends and which blocks are its last, quickly however many it has.

A kernel and zlib check every frame, as Walk does. A large archive then gets a bookmark, an extended
attribute that holds the result. It counts only while the file's size and time are those in it, so
losing it, or any change made by another program, only means that the frames are checked again.
"""

import os
import struct
import zlib
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice
from typing import NamedTuple

from .. import _kernels
from .._arrays import numbers_view, to_numbers
from .._coding.codings import CODINGS
from .._errors import DamagedError
from .._layout.layouts import LAYOUTS
from .frames import Head, read_frame
from .segments import Walk
from .stream import Stream

RECENT_BLOCKS = _kernels.RECENT_BLOCKS
BOOKMARK = "user.comsr.tail"
BOOKMARK_FROM = 1 << 16
"""Bytes. A smaller archive is checked in less time than a sync takes."""
_BOOKMARK = struct.Struct(f">QqQQ{RECENT_BLOCKS}Q")
"""The file's inode and time of modification, and the tail."""


class Tail(NamedTuple):
    """See Tail in _native/container/tail.c."""

    end: int = 0
    last_sequence: int = 0
    recent: tuple[int, ...] = (0,) * RECENT_BLOCKS

    @classmethod
    def of(cls, numbers: Sequence[int]) -> "Tail":
        return cls(numbers[0], numbers[1], tuple(numbers[2:]))

    @property
    def numbers(self) -> tuple[int, ...]:
        return self.end, self.last_sequence, *self.recent

    def advanced(self, descriptor: int) -> "Tail":
        """Go on over the segments that are plainly sound."""
        tail, ids = self, (bytes(LAYOUTS), bytes(CODINGS))
        while True:
            found, heads = _kernels.tail_advance(descriptor, to_numbers(tail.numbers), *ids)
            if zlib.crc32(heads):
                return tail
            tail = Tail.of(numbers_view(found))
            if len(heads) < _kernels.HEADS_AT_ONCE:
                return tail


def _bookmark(descriptor: int) -> Tail:
    with suppress(AttributeError, OSError, struct.error):
        inode, modified, *numbers = _BOOKMARK.unpack(os.getxattr(descriptor, BOOKMARK))
        tail, status = Tail.of(numbers), os.fstat(descriptor)
        if (tail.end, inode, modified) == (status.st_size, status.st_ino, status.st_mtime_ns):
            return tail
    return Tail()


def leave_bookmark(descriptor: int, known: Tail) -> None:
    """Check the frames after `known`, and note the result where the file system allows."""
    with suppress(AttributeError, OSError):
        status = os.fstat(descriptor)
        if status.st_size >= BOOKMARK_FROM and (tail := known.advanced(descriptor)).end == status.st_size:
            os.setxattr(
                descriptor, BOOKMARK, _BOOKMARK.pack(status.st_ino, status.st_mtime_ns, *tail.numbers)
            )


def known_tail(descriptor: int) -> Tail:
    """Return how far the file is plainly sound."""
    return _bookmark(descriptor).advanced(descriptor)


def _head_at(stream: Stream, offset: int) -> Head:
    stream.seek(offset)
    if not isinstance(head := read_frame(stream), Head):
        raise DamagedError(f"the block at byte {offset} is gone")
    return head


def find_end(stream: Stream, known: Tail) -> tuple[int, Iterator[Head]]:
    """Walk on from `known`, and return where the last complete segment ends.

    With it come the heads of the last blocks, newest first, read as they are wanted. If none of them
    has a sequence, the last block that has takes the place of the oldest.
    """
    walked = deque[Head](maxlen=RECENT_BLOCKS)
    last_sequence = None
    walk = Walk(stream, start=known.end)
    for head in walk:
        walked.appendleft(head)
        last_sequence = head if head.summary.sequences else last_sequence

    def newest_first() -> Iterator[Head]:
        heads = chain(walked, (_head_at(stream, offset) for offset in known.recent if offset))
        wanting = bool(last_sequence or known.last_sequence)
        for head in islice(heads, RECENT_BLOCKS - 1):
            wanting &= not head.summary.sequences
            yield head
        yield from [last_sequence or _head_at(stream, known.last_sequence)] if wanting else islice(heads, 1)

    return walk.end, newest_first()
