"""Adding a segment to an archive on disk."""

import errno
import os
from collections.abc import Sequence
from contextlib import closing

from .._container.frames import HEADER, Trailer, frame_trailer, read_body
from .._container.segments import Walk
from .._container.stream import Stream
from .._container.tail import find_end, known_tail, leave_bookmark
from .._errors import DamagedError
from .._files.binary import modification_time, read_at
from .._files.locations import os_error
from .._files.locks import LockedFile
from .._files.outputs import Output
from .._files.permissions import ORDINARY, PRIVATE, Access, take_after, where_possible
from .._layout.dialect import Reading
from .last_blocks import LastBlocks, look_into

_EMPTY_SEGMENT = len(HEADER + frame_trailer(Trailer(0, 0)))


class CallersFile(Output):
    """One more segment in a file that the caller has opened, and that stands at its end."""

    def reading(self) -> Reading | None:
        return look_into(self.file, LastBlocks.reading)

    def time_to_record(self) -> int | None:
        return look_into(self.file, lambda last: last.time_to_record(modification_time(self.file)))


class Appendix(Output):
    """One more segment at the end of an archive, under an exclusive lock.

    The segment is written as pending, and one byte makes it part of the archive once it is on
    disk. Readers pass over a pending segment, and the next append removes it, as it does padding.

    Every frame must be sound, and the last block's stored bytes must match their checksum. If
    `thorough`, every block's must.

    Unless a block is added, the archive keeps its modification time, which may be all that tells its year.
    """

    pending = durable = True

    def __init__(self, path: str, sources: Sequence[Access] = (), *, thorough: bool = False) -> None:
        self._locked = LockedFile(path, mode=PRIVATE if sources else ORDINARY)
        self._undo_to: int | None = None
        super().__init__(self._locked.file)
        try:
            self._status = os.fstat(self.file.fileno())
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
            self._keep_time()

    def _keep_time(self) -> None:
        with where_possible():
            os.utime(self.file.fileno(), ns=(self._status.st_atime_ns, self._status.st_mtime_ns))

    def time_to_record(self) -> int | None:
        return self.last_blocks.time_to_record(self._status.st_mtime)

    def commit(self) -> None:
        location, descriptor = self._locked.location, self.file.fileno()
        with location.naming():
            os.fsync(descriptor)
            if not os.fstat(descriptor).st_nlink:
                raise os_error(errno.ENOENT, location.path, "was removed or replaced during the append")
            os.pwrite(descriptor, HEADER[:1], self._start)
            if self._start and os.fstat(descriptor).st_size == self._start + _EMPTY_SEGMENT:
                self._keep_time()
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
