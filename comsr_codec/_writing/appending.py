"""Adding a segment to an archive on disk."""

import errno
import os
from collections.abc import Sequence
from contextlib import closing

from .._container.frames import HEADER, read_body
from .._container.segments import Walk
from .._container.stream import Stream
from .._container.tail import find_end, known_tail, leave_bookmark
from .._errors import DamagedError
from .._files.binary import read_at
from .._files.locations import os_error
from .._files.locks import LockedFile
from .._files.outputs import Output
from .._files.permissions import ORDINARY, PRIVATE, Access, take_after
from .last_blocks import LastBlocks


class Appendix(Output):
    """One more segment at the end of an archive, under an exclusive lock.

    The segment is written as pending, and one byte makes it part of the archive once it is on
    disk. Readers pass over a pending segment, and the next append removes it, as it does padding.

    Every frame must be sound, and the last block's stored bytes must match their checksum. If
    `thorough`, every block's must.
    """

    pending = durable = True

    def __init__(self, path: str, sources: Sequence[Access] = (), *, thorough: bool = False) -> None:
        self._locked = LockedFile(path, mode=PRIVATE if sources else ORDINARY)
        self._undo_to: int | None = None
        super().__init__(self._locked.file)
        try:
            self._undo_to = self._start = self._find_end(thorough)
            if self._locked.created and sources:
                take_after(self.file.fileno(), sources)
            self.was_padded = read_at(self.file, self._start, 1) == b"\0"
            self._cut(self._start)
            self.file.seek(self._start)
        except BaseException as error:
            self.close()
            if isinstance(error, DamagedError):
                raise DamagedError(f"cannot append to {path}: {error}") from None
            raise

    def _find_end(self, thorough: bool) -> int:
        stream = Stream(self.file)
        for head in Walk(stream) if thorough else ():
            read_body(stream, head)
        self._known = known_tail(self.file.fileno())
        end, heads = find_end(stream, self._known)
        self.last_blocks = LastBlocks(stream, heads)
        return end

    def _cut(self, size: int) -> None:
        if os.fstat(self.file.fileno()).st_size > size:
            self.file.truncate(size)

    def commit(self) -> None:
        location, descriptor = self._locked.location, self.file.fileno()
        with location.naming():
            os.fsync(descriptor)
            if not os.fstat(descriptor).st_nlink:
                raise os_error(errno.ENOENT, location.path, "was removed or replaced during the append")
            os.pwrite(descriptor, HEADER[:1], self._start)
            os.fsync(descriptor)
            location.sync()
        self._undo_to = None
        leave_bookmark(descriptor, self._known)

    def close(self) -> None:
        size, self._undo_to = self._undo_to, None
        with closing(self._locked) as locked:
            if size is not None and not self.inherited:
                self._cut(size)
                if locked.created and locked.location.holds(self.file):
                    locked.location.remove()
