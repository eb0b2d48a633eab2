"""Streams: the numbers and texts that everything in a block comes down to.

A section is a run of msgpack objects, one per parameter or stream. An object's type says how
its stream is held, so reading does not depend on the effort. Contexts help only the models.
"""

import struct
import sys
from collections.abc import Callable
from typing import NamedTuple

import msgpack
import zstandard

from .. import _kernels
from .._arrays import LARGEST_NUMBER, NO_NUMBERS, Numbers, count_numbers, numbers_view, repeat_number
from .._errors import DamagedError, check_zstd_memory, from_newer_version, require
from .._limits import MIB
from .allowance import suits_model

ZSTD, MODELLED, PLANES, STORED_ROWS = 1, 2, 6, 7
"""msgpack extension types."""

_ESTIMATE_COUNT, _ESTIMATE_BYTES = 2048, 16_384
_LONGEST_VARINT = 10
_LONG_ARRAYS = {0xDC: struct.Struct(">H"), 0xDD: struct.Struct(">I")}
_PLANES = range(8) if sys.byteorder == "little" else range(7, -1, -1)
"""Where a number's bytes lie, from the lowest."""


class Effort(NamedTuple):
    """How streams are stored."""

    zstd: int
    zstd_of_long: int
    """The zstd level for a stream of more than a MiB."""
    modelled: bool = False
    """Whether streams of numbers and text go through their models, and not zstd."""
    planes: bool = False
    """Whether streams of large numbers are also tried as byte planes."""
    may_model: Callable[[bytes], bool] = suits_model
    """Is asked of each text. One that it refuses goes through zstd."""


def zstd_frame(data: bytes, level: int) -> bytes:
    try:
        return zstandard.compress(data, level)
    except zstandard.ZstdError as error:
        check_zstd_memory(error)
        raise


def _compress(data: bytes, effort: Effort) -> bytes | msgpack.ExtType:
    zstd = effort.zstd_of_long if len(data) > MIB else effort.zstd
    packed = zstd_frame(data, zstd) if len(data) > 32 else data
    return _smaller(data, ZSTD, packed)


def _smaller(plain: bytes, method: int, packed: bytes) -> bytes | msgpack.ExtType:
    return msgpack.ExtType(method, packed) if len(packed) + 1 < len(plain) else plain


def _decompress(packed: bytes, limit: int) -> bytes:
    """zstandard ignores max_output_size when a frame states its size, and does not read an empty frame."""
    try:
        require(
            0 < zstandard.frame_content_size(packed) <= limit,
            "a zstd frame is empty, or larger than its block allows",
        )
        return zstandard.ZstdDecompressor().decompress(packed, allow_extra_data=False)
    except zstandard.ZstdError as error:
        check_zstd_memory(error)
        raise DamagedError(f"zstd: {error}") from None


def _size(stored: bytes | msgpack.ExtType) -> int:
    return len(stored) if isinstance(stored, bytes) else len(stored.data)


def _to_planes(values: Numbers, effort: Effort) -> msgpack.ExtType:
    """All the lowest bytes, then all the next, and so on. Varints make random ids an eighth longer."""
    planes = [values[place::8] for place in _PLANES]
    while not planes[-1].strip(b"\0"):
        planes.pop()
    return msgpack.ExtType(PLANES, zstd_frame(b"".join(planes), effort.zstd_of_long))


def _from_planes(packed: bytes, count: int) -> Numbers:
    planes = _decompress(packed, 8 * count)
    require(len(planes) % count == 0, "a stream has the wrong size")
    values = bytearray(8 * count)
    for place, start in zip(_PLANES, range(0, len(planes), count), strict=False):
        values[place::8] = planes[start : start + count]
    return bytes(values)


def middle(values: Numbers, count: int) -> Numbers:
    """Return the part of a stream of `count` numbers that estimates are made on."""
    start = max(0, count - _ESTIMATE_COUNT) // 2
    return values[8 * start : 8 * (start + _ESTIMATE_COUNT)]


def estimate(values: Numbers, context: Numbers = NO_NUMBERS) -> int:
    """Return roughly the bits that a stream will take."""
    count = count_numbers(values)
    bits = _kernels.estimate_bits(middle(values, count), middle(context, count))
    return bits * count // max(1, min(count, _ESTIMATE_COUNT))


class _Step(NamedTuple):
    bits: Callable[[], int]
    store: Callable[[Effort], object]


class Draft:
    """Parameters and streams still to be stored, so that ways of writing can be compared."""

    def __init__(self) -> None:
        self._steps: list[_Step] = []

    def number(self, value: int) -> None:
        self._steps.append(_Step(lambda: 8, lambda _: value))

    def blob(self, data: bytes) -> None:
        """Add bytes that are stored as they are."""
        self._steps.append(_Step(lambda: 8 * len(data), lambda _: data))

    def compressed(self, data: bytes) -> None:
        """Add bytes that are stored through zstd at every effort."""
        self._steps.append(_Step(lambda: 8 * len(data), lambda effort: _compress(data, effort)))

    def numbers(self, values: Numbers, first: Numbers = NO_NUMBERS, second: Numbers = NO_NUMBERS) -> None:
        """Add a stream whose length the reader will know."""

        def store(effort: Effort) -> object:
            plain = _kernels.varints_write(values)
            if effort.modelled:
                return _smaller(plain, MODELLED, _kernels.numbers_encode(values, first, second))
            stored = _compress(plain, effort)
            if effort.planes and _size(stored) > 2 * count_numbers(values):
                return min(stored, _to_planes(values, effort), key=_size)
            return stored

        if values and values[8:] == values[:-8]:
            self.number(numbers_view(values)[0])
        elif values:
            self._steps.append(
                _Step(lambda: 32 + min(estimate(values, first), estimate(values, second)), store)
            )

    def text(self, text: bytes, *, modelled: bool = True) -> None:
        """Add a text. If it may be `modelled`, it is expected to take an eighth less than through zstd."""

        def bits() -> int:
            sample = text[:_ESTIMATE_BYTES]
            return (8 - modelled) * len(zstd_frame(sample, 1)) * len(text) // max(1, len(sample))

        def store(effort: Effort) -> object:
            if effort.modelled and effort.may_model(text):
                return _smaller(text, MODELLED, _kernels.text_encode(text))
            return _compress(text, effort)

        self.number(len(text))
        self._steps.append(_Step(bits, store))

    def stored_rows(self, inner: "Draft") -> None:
        """Add another draft as one object. It stands for a text, where older releases look at the type."""
        self.number(0)
        self._steps.append(
            _Step(inner.bits, lambda effort: msgpack.ExtType(STORED_ROWS, inner.store(effort)))
        )

    def extend(self, other: "Draft") -> None:
        self._steps += other._steps

    def bits(self) -> int:
        return sum(step.bits() for step in self._steps)

    def store(self, effort: Effort) -> bytes:
        return b"".join(msgpack.packb(step.store(effort)) for step in self._steps)


def cheapest(drafts: list[Draft]) -> Draft:
    return drafts[0] if len(drafts) == 1 else min(drafts, key=Draft.bits)


class Objects:
    """Reads msgpack objects one by one. Containers are never built, so nesting cannot occur."""

    def __init__(self, data: bytes) -> None:
        self._size = len(data)
        self._unpacker = msgpack.Unpacker(max_buffer_size=max(1, len(data)), max_array_len=0, max_map_len=0)
        self._unpacker.feed(data)

    def next(self) -> object:
        try:
            return self._unpacker.unpack()
        except (ValueError, msgpack.UnpackException):
            raise DamagedError("a msgpack object is missing or malformed") from None

    def array(self, most: int) -> int:
        """Read the header of an array, and return its length.

        msgpack's own way to do so is bound, in its pure Python version, by the limit that keeps arrays out.
        """
        try:
            [tag] = self._unpacker.read_bytes(1)
            length: int = tag - 0x90
            if not 0 <= length < 16:
                header = _LONG_ARRAYS[tag]
                [length] = header.unpack(self._unpacker.read_bytes(header.size))
        except (ValueError, KeyError, struct.error, msgpack.UnpackException):
            raise DamagedError("a msgpack array is missing or malformed") from None
        require(length <= most, "an array is too long")
        return length

    def number(self, most: int = LARGEST_NUMBER) -> int:
        value = self.next()
        if type(value) is not int or not 0 <= value <= most:
            raise DamagedError("a number is missing or out of range")
        return value

    def blob(self) -> bytes:
        value = self.next()
        if not isinstance(value, bytes):
            raise DamagedError("bytes are missing")
        return value

    def at_end(self) -> bool:
        return bool(self._unpacker.tell() == self._size)

    def finish(self) -> None:
        require(self.at_end(), "there are bytes left over")


class Section(Objects):
    """Reads what a Draft stored."""

    def compressed(self, limit: int) -> bytes:
        return self._plain(self.next(), limit)

    def numbers(self, count: int, first: Numbers = NO_NUMBERS, second: Numbers = NO_NUMBERS) -> Numbers:
        if not count:
            return NO_NUMBERS
        stored = self.next()
        if type(stored) is int and stored >= 0:
            return repeat_number(stored, count)
        if isinstance(stored, msgpack.ExtType) and stored.code == MODELLED:
            return _kernels.numbers_decode(stored.data, first, second, count)
        if isinstance(stored, msgpack.ExtType) and stored.code == PLANES:
            return _from_planes(stored.data, count)
        return _kernels.varints_read(self._plain(stored, _LONGEST_VARINT * count), count)

    def text(self, limit: int) -> bytes:
        return self._text(self.number(limit), self.next())

    def text_or_stored_rows(self, limit: int) -> "bytes | Section":
        size, stored = self.number(limit), self.next()
        if isinstance(stored, msgpack.ExtType) and stored.code == STORED_ROWS and not size:
            return Section(stored.data)
        return self._text(size, stored)

    def _text(self, size: int, stored: object) -> bytes:
        if isinstance(stored, msgpack.ExtType) and stored.code == MODELLED:
            return _kernels.text_decode(stored.data, size)
        text = self._plain(stored, size)
        require(len(text) == size, "a text has the wrong size")
        return text

    @staticmethod
    def _plain(stored: object, limit: int) -> bytes:
        if isinstance(stored, msgpack.ExtType):
            if stored.code > MODELLED and stored.code not in (PLANES, STORED_ROWS):
                raise from_newer_version(f"stream type {stored.code}")
            require(stored.code == ZSTD, "a stream has the wrong type")
            return _decompress(stored.data, limit)
        if not isinstance(stored, bytes) or len(stored) > limit:
            raise DamagedError("a stream has the wrong type or size")
        return stored
