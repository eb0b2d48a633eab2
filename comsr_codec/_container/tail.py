"""Finding where an archive ends and which blocks are its last, quickly however many it has.

A kernel checks every frame, as Walk does. A large archive then gets a bookmark, an extended
attribute that holds the result. It counts only while the file's size and time are those in it, so
losing it, or any change made by another program, only means that the frames are checked again.
"""

import os
import struct
from contextlib import suppress
from typing import NamedTuple

from .. import _kernels
from .._coding.codings import CODINGS
from .._errors import DamagedError
from .._layout.layouts import LAYOUTS
from .frames import Head, read_frame
from .segments import Walk
from .stream import Stream

BOOKMARK = "user.comsr.tail"
BOOKMARK_FROM = 1 << 16
"""Bytes. A smaller archive is checked in less time than a sync takes."""
_BOOKMARK = struct.Struct(">QQQQq")


class Tail(NamedTuple):
    """See Tail in _native/container/tail.h."""

    end: int = 0
    last_block: int = 0
    last_sequence: int = 0

    def advanced(self, descriptor: int) -> "Tail":
        return Tail(*_kernels.tail_advance(descriptor, *self, bytes(LAYOUTS), bytes(CODINGS)))


def _bookmark(descriptor: int) -> Tail:
    with suppress(AttributeError, OSError, struct.error):
        *offsets, inode, modified = _BOOKMARK.unpack(os.getxattr(descriptor, BOOKMARK))
        tail, status = Tail(*offsets), os.fstat(descriptor)
        if (tail.end, inode, modified) == (status.st_size, status.st_ino, status.st_mtime_ns):
            return tail
    return Tail()


def leave_bookmark(descriptor: int, known: Tail) -> None:
    """Check the frames after `known`, and note the result where the file system allows."""
    with suppress(AttributeError, OSError):
        status = os.fstat(descriptor)
        if status.st_size >= BOOKMARK_FROM and (tail := known.advanced(descriptor)).end == status.st_size:
            os.setxattr(descriptor, BOOKMARK, _BOOKMARK.pack(*tail, status.st_ino, status.st_mtime_ns))


def known_tail(descriptor: int) -> Tail:
    """Return how far the file is plainly sound."""
    return _bookmark(descriptor).advanced(descriptor)


def _head_at(stream: Stream, offset: int) -> Head:
    stream.seek(offset)
    if not isinstance(head := read_frame(stream), Head):
        raise DamagedError(f"the block at byte {offset} is gone")
    return head


def find_end(stream: Stream, known: Tail) -> tuple[int, list[Head]]:
    """Walk on from `known`, and return where the last complete segment ends.

    With it come the heads of the last block and, if that is another, of the last that has sequences.
    """
    heads = [_head_at(stream, offset) for offset in dict.fromkeys(known[1:]) if offset]
    walk = Walk(stream, start=known.end)
    for head in walk:
        heads = [head] if head.summary.sequences else [head, *(h for h in heads if h.summary.sequences)]
    return walk.end, heads
