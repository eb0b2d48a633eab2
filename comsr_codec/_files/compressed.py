"""Reading what is inside gzip, bzip2, xz and zstd data, as a stream and in flat memory.

The kind is told by the first bytes. Members may follow one another, and zeros may follow the last.
Anything else is damage, so that no byte of a source is passed over.
"""

import io
import os
import zlib
from collections.abc import Callable, Generator, Iterator
from typing import IO, Any, NamedTuple

from .._errors import DamagedError, check_zstd_memory, require
from .binary import CHUNK, read_some

_INPUT = CHUNK // 16
"""Bytes read at once. The rest of them is copied at the end of each member."""
_ZSTD_STEP = 256
"""zstandard cannot be told to stop at a size. So many bytes of input give 8 MiB at most."""


class _Member(NamedTuple):
    decompressor: Any
    """Has `eof` and `unused_data`."""
    error: type[Exception]
    unpack: Callable[[Any, bytes], Generator[bytes, None, bytes]]
    """Yields all that some input gives, in chunks, and returns what the decompressor was not shown."""


def _unpack_gzip(decompressor: Any, data: bytes) -> Generator[bytes, None, bytes]:
    while not decompressor.eof and (chunk := decompressor.decompress(data, CHUNK)):
        yield chunk
        data = decompressor.unconsumed_tail
    return b""


def _unpack_buffered(decompressor: Any, data: bytes) -> Generator[bytes, None, bytes]:
    while not decompressor.eof and (chunk := decompressor.decompress(data, CHUNK)):
        yield chunk
        data = b""
    return b""


def _unpack_zstd(decompressor: Any, data: bytes) -> Generator[bytes, None, bytes]:
    at, chunk = 0, bytearray()
    while at < len(data) and not decompressor.eof:
        chunk += decompressor.decompress(data[at : at + _ZSTD_STEP])
        at += _ZSTD_STEP
        if len(chunk) >= CHUNK:
            yield bytes(chunk)
            chunk.clear()
    if chunk:
        yield bytes(chunk)
    return data[at:]


def _gzip() -> _Member:
    return _Member(zlib.decompressobj(16 + zlib.MAX_WBITS), zlib.error, _unpack_gzip)


def _bzip2() -> _Member:
    import bz2

    return _Member(bz2.BZ2Decompressor(), OSError, _unpack_buffered)


def _xz() -> _Member:
    import lzma

    return _Member(lzma.LZMADecompressor(lzma.FORMAT_XZ), lzma.LZMAError, _unpack_buffered)


def _zstd() -> _Member:
    import zstandard

    decompressor = zstandard.ZstdDecompressor(max_window_size=1 << zstandard.WINDOWLOG_MAX)
    return _Member(decompressor.decompressobj(), zstandard.ZstdError, _unpack_zstd)


class Compression(NamedTuple):
    tool: str
    magics: tuple[bytes, ...]
    member: Callable[[], _Member]
    padding_unit: int = 0
    """Zeros may stand between members in multiples of this."""


_BZIP2_STARTS = (b"1AY&SY", b"\x17rE8P\x90")
"""A block, or the end of a stream that is empty."""
_SKIPPABLE_FRAMES = (bytes([first]) + b"\x2a\x4d\x18" for first in range(0x50, 0x60))
_COMPRESSIONS = (
    Compression("gzip", (b"\x1f\x8b\x08",), _gzip),
    Compression(
        "bzip2", tuple(b"BZh%d%b" % (n, start) for n in range(1, 10) for start in _BZIP2_STARTS), _bzip2
    ),
    Compression("xz", (b"\xfd7zXZ\x00",), _xz, padding_unit=4),
    Compression("zstd", (b"\x28\xb5\x2f\xfd", *_SKIPPABLE_FRAMES), _zstd),
)
MAGIC_SIZE = max(len(magic) for each in _COMPRESSIONS for magic in each.magics)
_SUFFIXES = {
    **dict.fromkeys((".gz", ".gzip", ".bz2", ".bz", ".xz", ".zst", ".zstd"), ""),
    **dict.fromkeys((".tgz", ".tbz2", ".tbz", ".txz", ".tzst"), ".tar"),
}


def compression_of(start: bytes) -> Compression | None:
    return next((each for each in _COMPRESSIONS if start.startswith(each.magics)), None)


def _begun(start: bytes) -> Compression | None:
    """Return a kind whose magic number these bytes are too few to be."""
    if len(start) >= MAGIC_SIZE or compression_of(start):
        return None
    return next((each for each in _COMPRESSIONS for magic in each.magics if magic.startswith(start)), None)


def unzipped_name(path: str) -> str:
    """Return the name for what a compressed file holds."""
    stem, suffix = os.path.splitext(path)
    return stem + _SUFFIXES.get(suffix.lower(), suffix)


class UnzippedFile(io.RawIOBase):
    """What a compressed file holds, or any other file's own bytes. Closing it leaves that file open.

    One read() reads the file once at most, and gives None if that brought too little. So a caller that
    waits with is_readable() is never held up by a pipe. read_some() waits for bytes.
    """

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self.compression: Compression | None = None
        """Of the latest member."""
        self.consumed = 0
        """Bytes that have been read from the file."""
        self._input, self._output = b"", io.BytesIO()
        self._fault: BaseException | None = None
        self._chunks = self._content()
        """Yields None before each read of the file."""
        next(self._chunks)
        self.holds_more = False
        """Whether read() can go on without the file."""

    def readable(self) -> bool:
        return True

    def fileno(self) -> int:
        return self._file.fileno()

    def read(self, size: int = -1, /) -> bytes | None:
        if size < 0:
            return b"".join(iter(lambda: read_some(self), b""))  # type: ignore[arg-type]
        if (data := self._output.read(size)) or not size:
            return data
        if self._fault:  # it must not seem to have ended well
            raise self._fault
        try:
            chunk = next(self._chunks, b"")
        except BaseException as error:
            self._fault = error
            raise
        self.holds_more = bool(chunk)
        self._output = io.BytesIO(chunk or b"")
        return chunk and self._output.read(size)

    def _read_on(self) -> Generator[None, None, bool]:
        """Add to the input, and return False at its end."""
        yield None
        data = read_some(self._file, _INPUT)
        self.consumed += len(data)
        self._input += data
        return bool(data)

    def _next_kind(self) -> Generator[None, None, Compression | None]:
        while (begun := _begun(self._input)) and (yield from self._read_on()):
            pass
        is_text = not self.compression and self._input.isascii() and len(self._input) <= len(b"BZh")
        if begun and not is_text:
            raise DamagedError(f"the {begun.tool} data is cut short")
        return compression_of(self._input)

    def _content(self) -> Iterator[bytes | None]:
        if not (kind := (yield from self._next_kind())):
            while self._input or (yield from self._read_on()):
                data, self._input = self._input, b""
                yield data
        while kind:
            self.compression = kind
            yield from self._member(kind)
            end = self.consumed - len(self._input)
            while not (rest := self._input.lstrip(b"\0")):
                self._input = b""
                if not (yield from self._read_on()):
                    return
            self._input, zeros = rest, self.consumed - len(rest) - end
            stray = f"the {kind.tool} data ends at byte {end}, and other data follows it"
            require(not zeros or (kind.padding_unit and zeros % kind.padding_unit == 0), stray)
            require(kind := (yield from self._next_kind()), stray)

    def _member(self, kind: Compression) -> Iterator[bytes | None]:
        decompressor, error_type, unpack = kind.member()
        while not decompressor.eof:
            require(self._input or (yield from self._read_on()), f"the {kind.tool} data is cut short")
            try:
                self._input = yield from unpack(decompressor, self._input)
            except error_type as error:
                check_zstd_memory(error)
                cause = str(error).rpartition(": ")[2].lower()
                raise DamagedError(f"the {kind.tool} data is damaged: {cause}") from None
        self._input = decompressor.unused_data + self._input
