"""Where output goes. Each kind takes effect whole at commit(), or as far as it can not at all."""

import errno
import fcntl
import os
import stat
from collections.abc import Sequence
from contextlib import suppress
from typing import IO, Self

from .._container.frames import HEADER
from .._container.segments import Walk
from .._container.stream import Stream, named
from .._errors import DamagedError

_PRIVATE, _ORDINARY = 0o600, 0o666
_NAME_KEPT = 100
"""Bytes of the output's name in its temporary file's, which must not grow too long."""


class Output:
    """A file that is simply written to: a pipe, a device, or the caller's own."""

    pending = False
    """Whether a segment written to it must be marked as not yet complete."""
    durable = False
    """Whether it can be read back, and is on disk once committed."""

    def __init__(self, file: IO[bytes]) -> None:
        self.file = file

    def commit(self) -> None:
        if hasattr(self.file, "flush"):
            self.file.flush()

    def close(self) -> None:
        """Undo whatever was not committed."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


class Device(Output):
    """A path such as /dev/null or a named pipe, which must not be renamed over."""

    def __init__(self, path: str) -> None:
        super().__init__(open(path, "wb", buffering=0))  # noqa: SIM115 (closed by close())

    def close(self) -> None:
        self.file.close()


def _sync_folder(path: str) -> None:
    """Make a new name durable, where the folder can be opened and its file system can sync it."""
    try:
        folder = os.open(os.path.dirname(path) or ".", os.O_RDONLY)
    except PermissionError:
        return
    try:
        os.fsync(folder)
    except OSError as error:
        if error.errno not in (errno.EINVAL, errno.ENOTSUP):
            raise
    finally:
        os.close(folder)


def _take_after(descriptor: int, sources: Sequence[os.stat_result]) -> None:
    """Give the sources' owner and mode, letting in nobody whom any of them kept out."""
    mode = 0o777
    for owner in (sources[0].st_uid, -1):
        with suppress(OSError):
            os.fchown(descriptor, owner, sources[0].st_gid)
            break
    for source in sources:
        mode &= source.st_mode
        if source.st_gid != os.fstat(descriptor).st_gid:
            mode &= ~0o070 | (mode & 0o007) << 3
    with suppress(PermissionError):  # some file systems have no modes
        os.fchmod(descriptor, mode)


def _exists(path: str) -> FileExistsError:
    return FileExistsError(errno.EEXIST, "already exists; use -f to overwrite it", path)


class NewFile(Output):
    """Written beside its final name, synced, and then renamed."""

    durable = True

    def __init__(self, path: str, *, overwrite: bool, sources: Sequence[os.stat_result] = ()) -> None:
        if os.path.isdir(path):
            raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR), path)
        if not overwrite and os.path.lexists(path):
            raise _exists(path)
        folder, name = os.path.split(os.fsencode(path))
        self._path, self._overwrite, self._sources = path, overwrite, sources
        self._temporary = os.path.join(
            folder, b".%s.%s.tmp" % (name[:_NAME_KEPT], os.urandom(6).hex().encode())
        )
        mode = _PRIVATE & sources[0].st_mode if sources else _ORDINARY
        with suppress(FileNotFoundError):
            mode = mode if sources else os.stat(path).st_mode & 0o777
        try:
            descriptor = os.open(self._temporary, os.O_RDWR | os.O_CREAT | os.O_EXCL, mode)
        except OSError as error:
            raise OSError(error.errno, error.strerror, path) from None
        super().__init__(named(descriptor, "r+", path))

    def commit(self) -> None:
        descriptor = self.file.fileno()
        if self._sources:
            _take_after(descriptor, self._sources)
        if len(self._sources) == 1:
            with suppress(PermissionError):
                os.utime(descriptor, ns=(self._sources[0].st_atime_ns, self._sources[0].st_mtime_ns))
        os.fsync(descriptor)
        if self._overwrite or not self._link():
            os.replace(self._temporary, self._path)
        _sync_folder(self._path)

    def _link(self) -> bool:
        """Take the name only if it is still free. Return False where there are no hard links."""
        try:
            os.link(self._temporary, self._path)
        except OSError:
            if os.path.lexists(self._path):
                raise _exists(self._path) from None
            return False
        os.unlink(self._temporary)
        return True

    def close(self) -> None:
        self.file.close()
        with suppress(FileNotFoundError):
            os.unlink(self._temporary)


class Appendix(Output):
    """One more segment at the end of an archive, under an exclusive lock.

    The segment is written as pending, and one byte makes it part of the archive once it is on
    disk. Readers pass over a pending segment, and the next append removes it.
    """

    pending = durable = True

    def __init__(self, path: str, sources: Sequence[os.stat_result] = ()) -> None:
        self._path = path
        self._committed = False
        file, self._created = self._open_locked(_PRIVATE if sources else _ORDINARY)
        super().__init__(file)
        try:
            walk = Walk(Stream(file))
            for _ in walk:
                pass
            self.start = walk.end
            if self._created and sources:
                _take_after(file.fileno(), sources)
            file.truncate(self.start)
            file.seek(self.start)
        except BaseException as error:
            file.close()
            if isinstance(error, DamagedError):
                raise DamagedError(f"cannot append to {path}: {error}") from None
            raise

    def _open_locked(self, mode: int) -> tuple[IO[bytes], bool]:
        while True:
            created = not os.path.exists(self._path)
            file = named(os.open(self._path, os.O_RDWR | os.O_CREAT, mode), "r+", self._path)
            fcntl.flock(file, fcntl.LOCK_EX)
            # Whoever held the lock may have removed or replaced the file.
            with suppress(FileNotFoundError):
                status = os.fstat(file.fileno())
                if os.path.samestat(status, os.stat(self._path)):
                    return file, created and not status.st_size
            file.close()

    def commit(self) -> None:
        descriptor = self.file.fileno()
        os.fsync(descriptor)
        if not os.fstat(descriptor).st_nlink:
            raise OSError(errno.ENOENT, "was removed or replaced during the append", self._path)
        os.pwrite(descriptor, HEADER[:1], self.start)
        os.fsync(descriptor)
        _sync_folder(self._path)
        self._committed = True

    def close(self) -> None:
        with self.file:
            if not self._committed:
                self.file.truncate(self.start)
                if self._created:
                    os.unlink(self._path)


def open_output(path: str, *, overwrite: bool, sources: Sequence[os.stat_result] = ()) -> Output:
    with suppress(FileNotFoundError):
        mode = os.stat(path).st_mode
        if not (stat.S_ISREG(mode) or stat.S_ISDIR(mode)) or path.startswith(("/dev/std", "/dev/fd/")):
            return Device(path)
    return NewFile(path, overwrite=overwrite, sources=sources)
