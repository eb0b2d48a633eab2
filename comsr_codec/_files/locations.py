"""Where a path leads, fixed once, so that a later os.chdir cannot send it elsewhere."""

import errno
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import IO

from .binary import named
from .permissions import UNSUPPORTED

SUFFIX = ".csr"

_FOLDER = os.O_DIRECTORY | getattr(os, "O_PATH", os.O_RDONLY)
"""O_PATH needs no right to list the folder."""
_MOST_LINKS = 40


def os_error(number: int, path: str, message: str | None = None) -> OSError:
    return OSError(number, message or os.strerror(number), path)


class Location:
    """An open folder and a name in it. With `follow`, that of the file that symbolic links lead to."""

    def __init__(self, path: str, *, follow: bool = True) -> None:
        self.path = path
        """As it was given, for messages."""
        self.folder = -1
        try:
            with self.naming():
                self._enter(path)
                if follow:
                    self._follow()
        except BaseException:
            self.close()
            raise

    def _enter(self, path: str) -> None:
        if not path:
            raise os_error(errno.ENOENT, path)
        folder, name = os.path.split(path)
        opened = os.open(folder or ".", _FOLDER, dir_fd=None if self.folder < 0 else self.folder)
        self.close()
        self.folder, self.name = opened, name or "."

    def _follow(self) -> None:
        self.status()  # the system refuses loops, and links planted by others in shared folders
        for _ in range(_MOST_LINKS):
            if self.descriptor is not None:
                return
            try:
                target = os.readlink(self.name, dir_fd=self.folder)
            except OSError:
                return
            self._enter(target)
        raise os_error(errno.ELOOP, self.path)

    @contextmanager
    def naming(self) -> Iterator[None]:
        """Make errors name the path that was given."""
        try:
            yield
        except OSError as error:
            if not error.errno:
                raise
            raise os_error(error.errno, self.path, error.strerror) from None

    @property
    def descriptor(self) -> int | None:
        """The open file of this process that the name stands for, as in /dev/fd/1."""
        for folder in ("/dev/fd", "/proc/self/fd") if self.name.isascii() and self.name.isdigit() else ():
            with suppress(OSError):
                if os.path.samestat(os.fstat(self.folder), os.stat(folder)):
                    return int(self.name)
        return None

    def status(self, *, follow: bool = True) -> os.stat_result | None:
        with self.naming(), suppress(FileNotFoundError):
            return os.stat(self.name, dir_fd=self.folder, follow_symlinks=follow)
        return None

    def holds(self, file: IO[bytes]) -> bool:
        """Whether the name still leads to this open file."""
        status = self.status()
        return status is not None and os.path.samestat(status, os.fstat(file.fileno()))

    def open(self, flags: int, mode: int = 0o666, *, name: str | None = None) -> IO[bytes]:
        """Open the file, or another in its folder."""
        with self.naming():
            descriptor = os.open(name or self.name, flags, mode, dir_fd=self.folder)
        return named(descriptor, "r+" if flags & os.O_RDWR else "r", self.path)

    def remove(self, name: str | None = None) -> None:
        with self.naming(), suppress(FileNotFoundError):
            os.unlink(name or self.name, dir_fd=self.folder)

    def sync(self) -> None:
        """Make a new name durable, where the folder can be opened and its file system can sync it."""
        try:
            folder = os.open(".", os.O_RDONLY, dir_fd=self.folder)
        except PermissionError:
            return
        try:
            os.fsync(folder)
        except OSError as error:
            if error.errno not in UNSUPPORTED:
                raise
        finally:
            os.close(folder)

    def close(self) -> None:
        folder, self.folder = self.folder, -1
        if folder >= 0:
            os.close(folder)
