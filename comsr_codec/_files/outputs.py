"""Where output goes. Each kind takes effect whole at commit(), or as far as it can not at all."""

import errno
import os
import re
import stat
from collections.abc import Sequence
from contextlib import ExitStack, closing, suppress
from typing import IO, Self

from .binary import flush, named
from .locations import Location, os_error
from .permissions import ORDINARY, PRIVATE, Access, succeed, take_after, where_possible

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
        self._process = os.getpid()

    @property
    def inherited(self) -> bool:
        """Whether this is a forked child's copy, which must leave the file to its parent."""
        return self._process != os.getpid()

    def time_to_record(self) -> int | None:
        """Return the file's modification time if what it holds depends on that, as writing will change it."""
        return None

    def commit(self) -> None:
        flush(self.file)

    def close(self) -> None:
        """Undo whatever was not committed."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


class Device(Output):
    """What a path such as /dev/null, /dev/stdout or a named pipe leads to, and is not renamed over."""

    def close(self) -> None:
        self.file.close()


def is_temporary(name: str) -> bool:
    """Whether it is the name of a NewFile that is being written, or was left by a kill."""
    return bool(re.fullmatch(r"\..+\.[0-9a-f]{12}\.tmp", name, re.DOTALL))


class NewFile(Output):
    """Written beside its final name, synced, and then renamed.

    It takes the owner and rights of its sources, or with none those of the file that it replaces.
    """

    durable = True
    taken = "already exists; use -f to overwrite it"

    def __init__(self, location: Location, *, overwrite: bool, sources: Sequence[Access] = ()) -> None:
        self._location, self._overwrite, self._sources = location, overwrite, sources
        kept = os.fsdecode(os.fsencode(location.name)[:_NAME_KEPT])
        self._temporary = f".{kept}.{os.urandom(6).hex()}.tmp"
        old = self._replaced()
        mode = PRIVATE & sources[0].status.st_mode if sources else PRIVATE if old else ORDINARY
        super().__init__(location.open(os.O_RDWR | os.O_CREAT | os.O_EXCL, mode, name=self._temporary))

    def _replaced(self) -> os.stat_result | None:
        status = self._location.status(follow=False)
        return status if status and stat.S_ISREG(status.st_mode) else None

    def set_permissions(self) -> None:
        descriptor = self.file.fileno()
        if self._sources:
            take_after(descriptor, self._sources)
        elif old := self._replaced():
            try:
                file = self._location.open(os.O_RDONLY | os.O_NONBLOCK)
            except OSError:
                take_after(descriptor, [Access(old, access_list=None)])
                return
            with file:
                succeed(descriptor, file.fileno())

    def commit(self) -> None:
        location, descriptor = self._location, self.file.fileno()
        with location.naming():
            self.set_permissions()
            if len(self._sources) == 1:
                status = self._sources[0].status
                with where_possible():
                    os.utime(descriptor, ns=(status.st_atime_ns, status.st_mtime_ns))
            os.fsync(descriptor)
            if self._overwrite or not self._link():
                folder = location.folder
                os.replace(self._temporary, location.name, src_dir_fd=folder, dst_dir_fd=folder)
            location.sync()

    def _link(self) -> bool:
        """Take the name only if it is still free. Return False where there are no hard links."""
        location = self._location
        try:
            os.link(self._temporary, location.name, src_dir_fd=location.folder, dst_dir_fd=location.folder)
        except OSError:
            if location.status(follow=False):
                raise os_error(errno.EEXIST, location.path, self.taken) from None
            return False
        location.remove(self._temporary)
        return True

    def close(self) -> None:
        with closing(self._location), closing(self.file):
            if not self.inherited and not self.file.closed:
                self._location.remove(self._temporary)


class ExclusiveFile(NewFile):
    """Needs a name that nothing has, not even a device or a link, both now and at commit()."""

    taken = os.strerror(errno.EEXIST)

    def __init__(self, path: str) -> None:
        with ExitStack() as undo:
            location = undo.enter_context(closing(Location(path, follow=False)))
            if location.status(follow=False):
                raise os_error(errno.EEXIST, path)
            super().__init__(location, overwrite=False)
            undo.pop_all()


def open_output(path: str, *, overwrite: bool, sources: Sequence[Access] = (), follow: bool = True) -> Output:
    """Unless `follow`, a symbolic link to a file is itself replaced."""
    with suppress(FileNotFoundError):
        if stat.S_ISDIR(mode := os.stat(path).st_mode):
            raise os_error(errno.EISDIR, path)
        with closing(Location(path)) as location, location.naming():
            # Opened anew, a descriptor's file would lose its place and its mode of appending.
            if (descriptor := location.descriptor) is not None:
                return Device(named(os.dup(descriptor), "w", path))
        if not stat.S_ISREG(mode):
            return Device(named(os.open(path, os.O_WRONLY), "w", path))
    if not overwrite and os.path.lexists(path):
        raise os_error(errno.EEXIST, path, NewFile.taken)
    with ExitStack() as undo:
        location = undo.enter_context(closing(Location(path, follow=follow)))
        output = NewFile(location, overwrite=overwrite, sources=sources)
        undo.pop_all()
    return output
