"""Bytes, numbers and text, in each of the forms that a section can hold them (blocks.md, 1)."""

from collections.abc import Sequence

import msgpack
import zstandard

from .faults import Damaged, Unsupported, must
from .models.predictor import decode_numbers, decode_text
from .objects import Objects

ZSTD = 1
MODELLED = 2
PLANES = 6
STORED_ROWS = 7
STREAM_TYPES = (ZSTD, MODELLED, PLANES, STORED_ROWS)


class Section(Objects):
    def plain(self, limit: int) -> bytes:
        return as_plain(self.read(), limit)

    def numbers(self, count: int, first: Sequence[int] = (), second: Sequence[int] = ()) -> list[int]:
        if count == 0:
            return []
        stream = self.read()
        if type(stream) is int and stream >= 0:
            return [stream] * count
        if (data := extension(stream, MODELLED)) is not None:
            return decode_numbers(data, count, first, second)
        if (frame := extension(stream, PLANES)) is not None:
            planes = frame_content(frame, 8 * count)
            must(len(planes) % count == 0, "a plane is cut short")
            return [int.from_bytes(planes[i::count], "little") for i in range(count)]
        return varints(as_plain(stream, 10 * count), count)

    def text(self, limit: int) -> bytes:
        return as_text(self.number(limit), self.read())


def as_text(size: int, stream: object) -> bytes:
    if (data := extension(stream, MODELLED)) is not None:
        return decode_text(data, size)
    text = as_plain(stream, size)
    must(len(text) == size, "a text is shorter than it says")
    return text


def extension(stream: object, code: int) -> bytes | None:
    """Return the stream's data if it is of this extension type."""
    if not isinstance(stream, msgpack.ExtType):
        return None
    if stream.code > 0 and stream.code not in STREAM_TYPES:
        raise Unsupported(f"stream type {stream.code}")
    return bytes(stream.data) if stream.code == code else None


def as_plain(stream: object, limit: int) -> bytes:
    if (frame := extension(stream, ZSTD)) is not None:
        return frame_content(frame, limit)
    if not isinstance(stream, bytes):
        raise Damaged("a stream of the wrong type")
    must(len(stream) <= limit, "a stream is too long")
    return stream


def frame_content(frame: bytes, limit: int) -> bytes:
    must(frame.startswith(zstandard.FRAME_HEADER), "not a zstd frame")
    try:
        size = zstandard.get_frame_parameters(frame).content_size
        must(0 < size <= limit, "a zstd frame is empty, too long, or does not state its size")
        return zstandard.ZstdDecompressor().decompress(frame, allow_extra_data=False)
    except zstandard.ZstdError as error:
        raise Damaged("a bad zstd frame") from error


def varints(data: bytes, count: int) -> list[int]:
    values = []
    value = length = 0
    for byte in data:
        value |= (byte & 0x7F) << (7 * length)
        length += 1
        if byte < 0x80:
            values.append(value % 2**64)
            value = length = 0
        must(length < 10, "a varint is longer than ten bytes")
    must(length == 0 and len(values) == count, "the wrong number of varints")
    return values


def split(text: bytes) -> list[bytes]:
    strings = []
    string = bytearray()
    escaped = False
    for byte in text:
        if escaped:
            string.append(byte)
            escaped = False
        elif byte == 0x02:
            escaped = True
        elif byte == 0x0A:
            strings.append(bytes(string))
            string.clear()
        else:
            string.append(byte)
    must(not string and not escaped, "a text ends within a string")
    return strings
