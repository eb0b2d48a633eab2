"""The exclusive lock under which an archive is appended to, repacked or removed."""

import errno
import fcntl
import os
import stat
from contextlib import closing, suppress
from typing import IO
from weakref import WeakSet

from .locations import Location, os_error
from .permissions import UNSUPPORTED

_HELD: WeakSet["LockedFile"] = WeakSet()


def _leave_to_parent() -> None:
    """A lock lasts while any copy of its descriptor is open, so a forked child keeps none."""
    for locked in _HELD:
        locked.file.close()


os.register_at_fork(after_in_child=_leave_to_parent)


class LockedFile:
    """The file that a path leads to once the lock is had. With a `mode`, it is created if need be."""

    def __init__(self, path: str, *, mode: int | None = None) -> None:
        self.location = Location(path)
        self._process = os.getpid()
        self.created = False
        try:
            while not self._lock(mode):
                self._unlock()
        except BaseException:
            self.close()
            raise

    def _open(self, mode: int | None) -> IO[bytes]:
        location, status = self.location, self.location.status()
        if status and stat.S_ISDIR(status.st_mode):
            raise os_error(errno.EISDIR, location.path)
        if status and not stat.S_ISREG(status.st_mode):
            raise os_error(errno.EINVAL, location.path, "is not a regular file, so it cannot be changed")
        self.created = status is None
        return location.open(os.O_RDWR) if mode is None else location.open(os.O_RDWR | os.O_CREAT, mode)

    def _lock(self, mode: int | None) -> bool:
        """Return False if whoever held the lock has removed or replaced the file."""
        self.file = self._open(mode)
        _HELD.add(self)
        fcntl.flock(self.file, fcntl.LOCK_EX)
        self.created &= not os.fstat(self.file.fileno()).st_size
        return self.location.holds(self.file)

    def _unlock(self) -> None:
        if self in _HELD:
            _HELD.remove(self)
            with closing(self.file):
                if self._process == os.getpid():  # a child forked by C code may still have a copy
                    with suppress(OSError):
                        fcntl.flock(self.file, fcntl.LOCK_UN)

    def close(self) -> None:
        with closing(self.location):
            self._unlock()


def try_lock(file: IO[bytes]) -> bool:
    """Keep appends out until the file, open for reading, is closed. Return False if one has the lock."""
    try:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:
            if error.errno != errno.EBADF:
                raise
            fcntl.flock(file, fcntl.LOCK_SH | fcntl.LOCK_NB)  # all that NFS grants to a reader
    except (BlockingIOError, PermissionError):
        return False
    except OSError as error:
        if error.errno not in UNSUPPORTED:  # where there are no locks, there are no appends
            raise
    return True
