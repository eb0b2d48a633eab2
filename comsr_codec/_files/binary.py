"""Reading and writing binary files of any kind: with short reads and writes, or non-blocking."""

import io
import os
import stat
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import IO

from .._limits import MIB

CHUNK = MIB
_RETRY_SECONDS = 0.01
_PLAIN_FILES = (io.FileIO, io.BufferedReader, io.BufferedRandom)
"""Others may give different bytes from their descriptor's, as a GzipFile does."""


def is_seekable(file: IO[bytes]) -> bool:
    return hasattr(file, "seekable") and file.seekable()


def modification_time(file: IO[bytes]) -> float:
    """In POSIX seconds. For a pipe, or a file that is not on a disk, it is now."""
    with suppress(AttributeError, OSError):
        if stat.S_ISREG((status := os.fstat(file.fileno())).st_mode):
            return status.st_mtime
    return time.time()


def named(descriptor: int, mode: str, name: str, *, closefd: bool = True) -> IO[bytes]:
    """Return an unbuffered file whose errors carry `name`."""
    file = io.FileIO(descriptor, mode, closefd)
    file.name = name
    return file


def _wait(file: IO[bytes], *, to_write: bool, seconds: float | None = None) -> bool:
    """Return whether the file is ready. A non-blocking one stays so, as other processes share its mode."""
    import select

    poll = select.poll()
    try:
        poll.register(file.fileno(), select.POLLOUT if to_write else select.POLLIN)
    except (AttributeError, io.UnsupportedOperation):
        time.sleep(_RETRY_SECONDS)
        return True
    return bool(poll.poll(None if seconds is None else max(0, seconds) * 1000))


def is_readable(file: IO[bytes], seconds: float) -> bool:
    """Wait at most so long for an unbuffered file to have more, or to end."""
    return holds_more(file) or _wait(file, to_write=False, seconds=seconds)


def holds_more(file: IO[bytes]) -> bool:
    """Whether a file that unpacks another has bytes that its descriptor no longer shows."""
    return getattr(file, "holds_more", False)


def read_some(file: IO[bytes], size: int = CHUNK) -> bytes:
    """Return up to `size` bytes, and none only at the end of the file."""
    while True:
        try:
            data: bytes | None = file.read(size)
        except BlockingIOError:
            data = None
        if data is not None:
            return data
        _wait(file, to_write=False)


def read_up_to(file: IO[bytes], size: int) -> bytes:
    """Return `size` bytes, or all that are left. A size claimed by the input allocates nothing by itself."""
    chunks = []
    while size > 0 and (chunk := read_some(file, min(size, CHUNK))):
        chunks.append(chunk)
        size -= len(chunk)
    return b"".join(chunks)


def temporary_file() -> IO[bytes]:
    """Return an unbuffered file without a name, whose errors say where it is."""
    import tempfile

    with tempfile.TemporaryFile(buffering=0) as file:
        return named(os.dup(file.fileno()), "r+", f"a temporary file in {tempfile.gettempdir()}")


def read_at(file: IO[bytes], offset: int, size: int) -> bytes:
    """Read from a seekable file. A real one's position is not used, since forked processes share it."""
    raw: object = getattr(file, "raw", file)
    if type(file) not in _PLAIN_FILES or type(raw) is not io.FileIO:
        file.seek(offset)
        return read_up_to(file, size)
    chunks = []
    while size > 0 and (chunk := os.pread(file.fileno(), min(size, CHUNK), offset)):
        chunks.append(chunk)
        offset, size = offset + len(chunk), size - len(chunk)
    return b"".join(chunks)


@contextmanager
def _naming(file: IO[bytes]) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if error.errno and not error.filename:  # else the input would get the blame
            error.filename = getattr(file, "name", None)
        raise


def write_all(file: IO[bytes], data: bytes) -> None:
    rest: bytes | memoryview = data
    with _naming(file):
        while rest:
            try:
                written: int | None = file.write(rest)
            except BlockingIOError as error:
                written = getattr(error, "characters_written", 0)
            if written is None:  # a raw file is full; other objects just do not count what they take
                written = 0 if isinstance(file, io.RawIOBase) else len(rest)
            if not written:
                _wait(file, to_write=True)
            rest = memoryview(rest)[written:]


def flush(file: IO[bytes]) -> None:
    with _naming(file):
        while hasattr(file, "flush"):
            try:
                file.flush()
                return
            except BlockingIOError:
                _wait(file, to_write=True)
