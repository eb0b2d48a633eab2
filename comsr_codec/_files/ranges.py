"""Reading an object in a store by ranges, each of which is one request.

fsspec's own files read up to 50 MiB ahead, take their size from a cached listing, and fail once the
object's ETag changes, even by an append. This asks only for bytes, and leaves it to checksums to judge them.
"""

import io
from typing import Any

from .._limits import MIB

_LEAST_AHEAD, _MOST_AHEAD = 256, 8 * MIB
_NEAR = 2048
"""A gap of so many bytes costs about as much as the headers of one more request."""
_NEAR_BY_REQUEST = 32
"""Each request made widens that, so that thousands of small blocks do not take a round trip each."""


class Ranges(io.RawIOBase):
    """With `ahead`, a request takes more than is read: twice as much each time, while reads lie near."""

    def __init__(self, system: Any, path: str, *, ahead: bool) -> None:
        self._system, self._path = system, path
        self._ahead = self._least = _LEAST_AHEAD if ahead else 0
        self._at = self._last_end = self._requests = 0
        self._start, self._held, self._ends = 0, b"", False

    def seekable(self) -> bool:
        return True

    def tell(self) -> int:
        return self._at

    def seek(self, offset: int, _: int = io.SEEK_SET, /) -> int:
        self._at = offset
        return offset

    def _fetch(self, size: int) -> None:
        start, size = self._at, max(size, self._ahead)
        self._ahead, self._requests = min(2 * self._ahead, _MOST_AHEAD), self._requests + 1
        try:
            data = self._system.cat_file(self._path, start=start, end=start + size)
        except FileNotFoundError:
            raise
        except Exception:  # a range past the end is an error, and each store has its own
            self._system.invalidate_cache(self._path)
            known = self._system.size(self._path)
            if known is None or known > start:
                raise
            data = b""
        # A web server may ignore the range, and send the whole file.
        self._start, self._held, self._ends = start if len(data) <= size else 0, data, len(data) != size

    def read(self, size: int = -1, /) -> bytes:
        if abs(self._at - self._last_end) > max(_NEAR, _NEAR_BY_REQUEST * self._requests):
            self._ahead = self._least
        if self._at < self._start or (self._at >= self._start + len(self._held) and not self._ends):
            self._fetch(size)
        first = self._at - self._start
        data = self._held[first : first + size]
        self._at = self._last_end = self._at + len(data)
        return data
