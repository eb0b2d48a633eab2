"""The three msgpack objects that an archive is made of: header, block and trailer.

A block's head says how long its body is and has a checksum of its own. So a reader can hop
from head to head, which makes the heads the archive's index. Each head names the checksum of
the one before it and the trailer names the last, which fixes the blocks' order.
"""

import struct
import zlib
from typing import NamedTuple

import msgpack

from .. import _kernels
from .._coding.block import Block, Summary
from .._coding.codings import CODINGS
from .._coding.streams import Objects
from .._errors import DamagedError, LimitError, from_newer_version, require
from .._items.charset import MAX_NAME
from .._layout.content import Source
from .._layout.layouts import LAYOUTS
from .._limits import MAX_BODY
from .parts import PartPlace, parts_in, read_places, store_parts
from .stream import Stream

PLAIN_VERSION, PARTS_VERSION = _kernels.PLAIN_VERSION, _kernels.PARTS_VERSION
MAGIC = b"\x92\xa5comsr"
HEADER = MAGIC + bytes([PLAIN_VERSION])
HEADERS = (HEADER, MAGIC + bytes([PARTS_VERSION]))
PENDING_HEADER = b"\xc1" + HEADER[1:]
"""Begins an append that is not complete. msgpack never uses that first byte."""
PENDING_HEADERS = tuple(PENDING_HEADER[:1] + header[1:] for header in HEADERS)
BLOCK_MARK = b"\x94\xa2Bk\xc4"
TRAILER_MARK = b"\x93\xa2En\xce"

_AFTER_HEAD = struct.Struct(">BIBI")
_AFTER_TRAILER_MARK = struct.Struct(">IBI")
_UINT32, _BIN32 = 0xCE, 0xC6
_WITH_PARTS = _kernels.WITH_PARTS
"""Is added to the layout. So the releases before parts refuse the block as newer, under any header."""


class Header(NamedTuple):
    pending: bool
    version: int


class Head(NamedTuple):
    number: int
    previous_checksum: int
    checksum: int
    summary: Summary
    body_offset: int
    body_size: int
    body_checksum: int
    parts: tuple[PartPlace, ...]


class Trailer(NamedTuple):
    blocks: int
    last_checksum: int


def version_for(has_parts: object) -> int:
    return PARTS_VERSION if has_parts else PLAIN_VERSION


def frame_header(header: Header) -> bytes:
    return (PENDING_HEADER if header.pending else HEADER)[:-1] + bytes([header.version])


def frame_block(block: Block, number: int, previous_checksum: int) -> tuple[bytes, int]:
    """Return what goes before the block's body, and its head's checksum."""
    (layout, encoding, continues, size, text_size, checksum), coding, sequences, items, rules = block.summary
    listed, parts = store_parts(block.parts)
    fields = (
        *(
            number,
            previous_checksum,
            layout + _WITH_PARTS * bool(listed),
            int(coding),
            encoding.encode(),
            int(continues),
        ),
        *(
            size,
            0 if text_size == size else text_size,
            checksum,
            sequences,
            items,
            rules,
            zlib.crc32(block.body),
        ),
        *listed,
    )
    head = b"".join(map(msgpack.packb, fields))
    head_checksum = _head_checksum(head, body_size := len(parts) + len(block.body))
    after = _AFTER_HEAD.pack(_UINT32, head_checksum, _BIN32, body_size)
    return BLOCK_MARK + bytes([len(head)]) + head + after + parts, head_checksum


def frame_trailer(trailer: Trailer) -> bytes:
    return TRAILER_MARK + _AFTER_TRAILER_MARK.pack(trailer.blocks, _UINT32, trailer.last_checksum)


def _head_checksum(head: bytes, body_size: int) -> int:
    return zlib.crc32(head + body_size.to_bytes(4, "big"))


def _read_head(stream: Stream) -> Head:
    head = stream.exactly(stream.exactly(1)[0])
    first_tag, head_checksum, second_tag, body_size = _AFTER_HEAD.unpack(stream.exactly(_AFTER_HEAD.size))
    require(
        (first_tag, head_checksum, second_tag) == (_UINT32, _head_checksum(head, body_size), _BIN32),
        "a block's head is damaged",
    )
    fields = Objects(head)
    number, previous_checksum, layout, coding = (fields.number() for _ in range(4))
    has_parts, layout = layout & _WITH_PARTS, layout & ~_WITH_PARTS
    if layout not in LAYOUTS or coding not in CODINGS:
        raise from_newer_version(f"layout {layout}, coding {coding}")
    encoding, continues = fields.blob(), fields.number(1)
    size, text_size, checksum, sequences, items, rules, body_checksum = (fields.number() for _ in range(7))
    parts = tuple(read_places(fields, stream.offset)) if has_parts else ()
    fields.finish()
    require(len(encoding) <= MAX_NAME and encoding.isascii(), "an encoding's name is malformed")
    source = Source(LAYOUTS[layout], encoding.decode(), bool(continues), size, text_size or size, checksum)
    summary = Summary(source, CODINGS[coding], sequences, items, rules)
    summary.check()
    if body_size > MAX_BODY:
        raise LimitError(f"a block body of {body_size} bytes is beyond the format's limit")
    taken = sum(place.size for place in parts)
    require(taken <= body_size, "a block's parts are larger than the block")
    body = stream.offset + taken, body_size - taken, body_checksum
    return Head(number, previous_checksum, head_checksum, summary, *body, parts)


def read_frame(stream: Stream) -> Header | Head | Trailer | None:
    """Read the frame that starts here, but not a block's body. Return None at the end."""
    start = stream.offset
    mark = stream.read(len(BLOCK_MARK))
    if mark == BLOCK_MARK:
        return _read_head(stream)
    if mark == TRAILER_MARK:
        blocks, tag, last_checksum = _AFTER_TRAILER_MARK.unpack(stream.exactly(_AFTER_TRAILER_MARK.size))
        require(tag == _UINT32, "a trailer is damaged")
        return Trailer(blocks, last_checksum)
    if not mark:
        return None
    mark += stream.read(len(HEADER) - len(mark))
    if mark in HEADERS or mark in PENDING_HEADERS:
        return Header(mark not in HEADERS, mark[-1])
    if PENDING_HEADER.startswith(mark):
        return Header(True, PLAIN_VERSION)
    if (
        len(mark) == len(HEADER)
        and mark[1:-1] == MAGIC[1:]
        and mark[0] in (HEADER[0], PENDING_HEADER[0])
        and mark[-1]
    ):
        raise from_newer_version(
            f"format {mark[-1]}, where this one reads {PLAIN_VERSION} and {PARTS_VERSION}"
        )
    require(
        not any(known.startswith(mark) for known in (HEADER, BLOCK_MARK, TRAILER_MARK)),
        "the archive is cut short",
    )
    raise DamagedError(f"unexpected data at byte {start}" if start else "not a .csr archive")


def read_body(stream: Stream, head: Head) -> Block:
    """With its parts, in one read."""
    before = sum(place.size for place in head.parts)
    stream.seek(head.body_offset - before)
    data = stream.exactly(before + head.body_size)
    parts, body = parts_in(data, head.parts, head.number), data[before:]
    require(
        zlib.crc32(body) == head.body_checksum, f"block {head.number} is damaged: its checksum does not match"
    )
    return Block(head.summary, body, parts)
