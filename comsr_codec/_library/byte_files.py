"""An archive's original bytes as binary file objects."""

import io
import os
import sys
from bisect import bisect_right
from collections.abc import Iterator
from itertools import accumulate
from typing import IO, Any

from .._container.segments import Walk
from .._container.stream import Stream
from .._reading.unpacking import unpack
from .._tasks import thread_count
from .buffers import WriteBuffer
from .exits import commit_dropped

_BUFFER = 1 << 16


class UnpackingFile(io.RawIOBase):
    """Decodes ahead on threads. If the archive can seek, so can this, straight to the block it needs."""

    _owned: IO[bytes] | None = None

    def __init__(self, file: IO[bytes], *, owned: bool, max_size: int | None, threads: int) -> None:
        self._owned = file if owned else None
        self._threads = thread_count(threads)
        self._stream = Stream(file)
        self._unread = Walk(self._stream, max_size).complete()
        self._heads = list(self._unread) if self._stream.seekable else []
        self._starts = [0, *accumulate(head.summary.source.size for head in self._heads)]
        self._at = self._block_start = 0
        self._block = b""
        self._following: Iterator[bytes] | None = None
        """The blocks after the one in hand."""
        self._process = os.getpid()
        self._fault: BaseException | None = None

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return self._stream.seekable

    def tell(self) -> int:
        return self._at

    def seek(self, offset: int, whence: int = io.SEEK_SET, /) -> int:
        at = offset + {io.SEEK_SET: 0, io.SEEK_CUR: self._at, io.SEEK_END: self._starts[-1]}[whence]
        if at < 0:
            raise ValueError(f"negative seek position {at}")
        if not 0 <= at - self._block_start <= len(self._block):
            self._following = None
        self._at = at
        return at

    def _start(self) -> Iterator[bytes]:
        if self.seekable():
            number = bisect_right(self._starts, self._at) - 1
            self._block_start, self._block = self._starts[number], b""
            self._process = os.getpid()
            return unpack(self._stream, self._heads[number:], self._threads)
        if self._process != os.getpid():
            raise ValueError("a forked process cannot read its parent's pipe")
        if self._fault:  # a pipe cannot be tried again, and must not seem to have ended well
            raise self._fault
        return unpack(self._stream, self._unread, self._threads)

    def _take(self, size: int | None) -> memoryview:
        """Return what follows within one block, and nothing only at the end."""
        while not 0 <= (offset := self._at - self._block_start) < len(self._block):
            if self._following is None or self._process != os.getpid():  # threads do not outlive a fork
                self._following = self._start()
            try:
                block = next(self._following, None)
            except BaseException as error:
                self._following, self._fault = None, error
                raise
            if block is None:
                return memoryview(b"")
            self._block_start, self._block = self._block_start + len(self._block), block
        data = memoryview(self._block)[offset:][:size]
        self._at += len(data)
        return data

    def readinto(self, buffer: Any, /) -> int:
        room = memoryview(buffer).cast("B")
        data = self._take(len(room))
        room[: len(data)] = data
        return len(data)

    def readall(self) -> bytes:
        return b"".join(iter(lambda: self._take(None), b""))

    def close(self) -> None:
        self._block, self._following = b"", None
        if self._owned:
            self._owned.close()
        super().close()


def unpacking_file(
    place: str | IO[bytes], *, max_size: int | None = None, threads: int = 0
) -> io.BufferedReader:
    file = io.FileIO(place) if isinstance(place, str) else place
    try:
        raw = UnpackingFile(file, owned=file is not place, max_size=max_size, threads=threads)
    except BaseException:
        if file is not place:
            file.close()
        raise
    return io.BufferedReader(raw, _BUFFER)


class PackingFile(io.BufferedIOBase):
    """Commits when it is closed, but not after an exception. If it is dropped, only a lasting one does."""

    def __init__(self, buffer: WriteBuffer) -> None:
        self._buffer = buffer
        self._size = 0

    def writable(self) -> bool:
        return True

    def tell(self) -> int:
        return self._size

    def write(self, data: Any, /) -> int:
        data = data if type(data) is bytes else memoryview(data).tobytes()
        self._buffer.write(data)
        self._size += len(data)
        return len(data)

    def close(self) -> None:
        self.__exit__(None)

    def __exit__(self, error_type: type[BaseException] | None, *_: object) -> None:
        try:
            self._buffer.close(error_type)
        finally:
            super().close()

    def __del__(self) -> None:
        """Other files close here. Unless this one is lasting, its writer discards instead, and warns."""
        if self._buffer.lasting and not self.closed and not sys.is_finalizing():
            commit_dropped(self._buffer, sys._getframe().f_back)
