"""An archive's bytes by offset, whether they come from a file or a pipe."""

import io
import os
from typing import IO

from .._errors import require
from .._files.binary import CHUNK, is_seekable, read_at, read_up_to, temporary_file, write_all


class Stream:
    """Offsets count from where the file stood at first.

    A pipe can only be read onwards, unless `rewindable`: what is read from it is then kept in a
    temporary file. `taken` is what the caller has already read of the file.
    """

    def __init__(self, file: IO[bytes], *, rewindable: bool = False, taken: bytes = b"") -> None:
        self._file = file
        self._start = file.tell() - len(taken) if is_seekable(file) else None
        if isinstance(file, io.BufferedRandom):
            file.flush()
        self._ahead = taken
        self._taken = 0
        self._ended = False
        self._process = os.getpid()
        self._spool = temporary_file() if rewindable and self._start is None else None
        self.offset = 0

    @property
    def seekable(self) -> bool:
        """Whether the file itself is, so that all of it can be read without waiting."""
        return self._start is not None

    def seek(self, offset: int) -> None:
        self.offset = offset

    def _take(self, size: int) -> bytes:
        """Read on in a pipe."""
        if self._ended:
            return b""
        if self._process != os.getpid():
            raise ValueError("a forked process cannot read its parent's pipe; call len() before forking")
        data, self._ahead = self._ahead[:size], self._ahead[size:]
        data += read_up_to(self._file, size - len(data))
        if self._spool:
            write_all(self._spool, data)
        self._taken += len(data)
        self._ended = len(data) < size
        return data

    def _advance(self, end: int) -> None:
        while self._taken < end and self._take(min(end - self._taken, CHUNK)):
            pass

    def read(self, size: int) -> bytes:
        if self._start is not None:
            data = read_at(self._file, self._start + self.offset, size)
        elif self._spool:
            self._advance(self.offset + size)
            data = read_at(self._spool, self.offset, size)
        else:
            self._advance(self.offset)
            data = self._take(size)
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

    def skip_zeros(self) -> bool:
        """Read on to the next byte that is not zero. Return False if the end comes first."""
        size = 1  # there are hardly ever any, and a pipe must not be waited for
        while len(data := self.read(size)) == size and not data.strip(b"\0"):
            size = CHUNK // 16
        rest = data.lstrip(b"\0")
        self.offset -= len(rest)
        if rest and self._start is None and not self._spool:
            self._ahead, self._taken, self._ended = rest + self._ahead, self._taken - len(rest), False
        return bool(rest)

    def close(self) -> None:
        if self._spool:
            self._spool.close()
