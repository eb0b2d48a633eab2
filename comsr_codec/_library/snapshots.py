"""What a pickled reader holds: enough to open its archive again, and to tell that it is the same."""

import io
import zlib
from contextlib import ExitStack
from typing import IO, NamedTuple, cast

from .._errors import ComsrError, DamagedError
from .._files.binary import read_at
from .._reading.contents import Contents


class _Prefix(io.RawIOBase):
    """The first bytes of a file, so that later appends are left out. It closes the file, even if dropped."""

    def __init__(self, file: IO[bytes], size: int) -> None:
        self._file, self._size, self._at = file, size, 0

    def seekable(self) -> bool:
        return True

    def fileno(self) -> int:
        return self._file.fileno()

    def tell(self) -> int:
        return self._at

    def seek(self, offset: int, _: int = io.SEEK_SET, /) -> int:
        self._at = offset
        return offset

    def read(self, size: int = -1, /) -> bytes:
        data = read_at(self._file, self._at, min(size, self._size - self._at))
        self._at += len(data)
        return data

    def close(self) -> None:
        self._file.close()
        super().close()


class Snapshot(NamedTuple):
    path: str
    size: int
    checksum: int
    """Of the heads' checksums, which also cover those of the bodies."""

    @classmethod
    def of(cls, path: str, contents: Contents) -> "Snapshot":
        checksums = b"".join(head.checksum.to_bytes(4, "big") for head in contents.heads)
        return cls(path, contents.walk.end, zlib.crc32(checksums))

    def reopen(self) -> tuple[IO[bytes], Contents]:
        changed = f"{self.path} is damaged, or was replaced after the reader was opened"
        with ExitStack() as undo:
            file = undo.enter_context(cast(IO[bytes], _Prefix(io.FileIO(self.path), self.size)))
            try:
                contents = Contents(file)
            except ComsrError as error:
                raise DamagedError(changed) from error
            if self.of(self.path, contents) != self:
                raise DamagedError(changed)
            undo.pop_all()
        return file, contents
