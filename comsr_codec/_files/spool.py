"""Setting values aside in a temporary file, so that memory stays flat."""

from collections.abc import Callable
from typing import IO, TypeVar

from .binary import read_at, temporary_file, write_all

T = TypeVar("T")


class Spool:
    """The file is made when it is first needed, and has no name."""

    _file: IO[bytes] | None = None

    def put(self, value: T, *, keep: bool = False) -> Callable[[], T]:
        """Return a function that gives the value back. With `keep`, it simply stays in memory."""
        if keep:
            return lambda: value
        import pickle

        file = self._file = self._file or temporary_file()
        offset, data = file.tell(), pickle.dumps(value)
        size = len(data)
        try:
            write_all(file, data)
        except OSError as error:
            error.strerror = f"{error.strerror}; set TMPDIR to a folder with room"
            raise
        return lambda: pickle.loads(read_at(file, offset, size))

    def close(self) -> None:
        if self._file:
            self._file.close()

    __del__ = close
