"""Reading and writing binary files that may be pipes, with short reads and writes."""

import io
from typing import IO

from .._errors import require
from .._limits import MIB

CHUNK = MIB


def is_seekable(file: IO[bytes]) -> bool:
    return hasattr(file, "seekable") and file.seekable()


def write_all(file: IO[bytes], data: bytes) -> None:
    try:
        written = file.write(data)
        while written is not None and written < len(data):
            written += file.write(data[written:])
    except OSError as error:
        if error.errno and not error.filename:  # else the input would get the blame
            error.filename = getattr(file, "name", None)
        raise


def named(descriptor: int, mode: str, name: str, *, closefd: bool = True) -> IO[bytes]:
    """Return an unbuffered file whose errors carry `name`."""
    file = io.FileIO(descriptor, mode, closefd)
    file.name = name
    return file


class Stream:
    """An archive's bytes, with offsets counted from where the file stood at first.

    A pipe can only be read onwards, unless `rewindable`: what is read from it is then
    kept in a temporary file.
    """

    def __init__(self, file: IO[bytes], *, rewindable: bool = False) -> None:
        self._file = file
        self._start = file.tell() if is_seekable(file) else None
        self._taken = 0
        self._spool: IO[bytes] | None = None
        if rewindable and self._start is None:
            import tempfile

            self._spool = tempfile.TemporaryFile()  # noqa: SIM115 (closed by close())
        self.offset = 0

    def seek(self, offset: int) -> None:
        self.offset = offset

    def _take(self, size: int) -> bytes:
        """Read in chunks, so that a size claimed by the input allocates nothing by itself."""
        chunks = []
        while size > 0 and (chunk := self._file.read(min(size, CHUNK))):
            chunks.append(chunk)
            size -= len(chunk)
        return b"".join(chunks)

    def _advance(self, end: int) -> None:
        while self._taken < end and (chunk := self._take(min(end - self._taken, CHUNK))):
            self._taken += len(chunk)
            if self._spool:
                self._spool.seek(0, io.SEEK_END)
                self._spool.write(chunk)

    def read(self, size: int) -> bytes:
        if self._start is not None:
            self._file.seek(self._start + self.offset)
            data = self._take(size)
        elif self._spool:
            self._advance(self.offset + size)
            self._spool.seek(self.offset)
            data = self._spool.read(max(0, min(size, self._taken - self.offset)))
        else:
            self._advance(self.offset)
            data = self._take(size)
            self._taken += len(data)
        self.offset += len(data)
        return data

    def exactly(self, size: int) -> bytes:
        data = self.read(size)
        require(len(data) == size, "the archive is cut short")
        return data

    def find(self, patterns: tuple[bytes, ...]) -> int | None:
        """Read on until one of the patterns, and return its offset. None at the end."""
        overlap = max(map(len, patterns)) - 1
        window = b""
        while chunk := self.read(CHUNK // 16):
            window = window[-overlap:] + chunk
            if found := [at for pattern in patterns if (at := window.find(pattern)) >= 0]:
                return self.offset - len(window) + min(found)
        return None

    def close(self) -> None:
        if self._spool:
            self._spool.close()
