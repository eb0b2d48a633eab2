"""Segments, blocks and their heads (README.md, Container and Limits)."""

import zlib
from collections.abc import Iterator

from .codings import BY_COLUMNS, CODINGS
from .faults import Unsupported, check_limit, must
from .head import Head
from .layouts import LAYOUTS
from .objects import Objects
from .parts import WITH_PARTS, read_part_list, without_parts

VERSIONS = (1, 3)
MAGIC = b"\x92\xa5comsr"
UNFINISHED_MAGIC = b"\xc1\xa5comsr"
HEADER_SIZE = 8
BLOCK = b"\x94\xa2Bk\xc4"
TRAILER = b"\x93\xa2En"
UINT32 = b"\xce"
BIN32 = b"\xc6"
TAR_BLOCK = 512

MAX_TEXT_SIZE = 2**26
MAX_SIZE = 2**28
MAX_BODY_SIZE = 2**30


class Cursor:
    def __init__(self, archive: bytes) -> None:
        self.archive = archive
        self.at = 0

    def take(self, size: int) -> bytes:
        must(self.at + size <= len(self.archive), "the archive is cut short")
        self.at += size
        return self.archive[self.at - size : self.at]

    def sees(self, mark: bytes) -> bool:
        return self.archive.startswith(mark, self.at)

    def expect(self, mark: bytes, what: str) -> None:
        must(self.take(len(mark)) == mark, f"no {what} at byte {self.at - len(mark)}")

    def u32(self, mark: bytes, what: str) -> int:
        self.expect(mark, what)
        return int.from_bytes(self.take(4))


def read_blocks(archive: bytes) -> Iterator[tuple[Head, bytes]]:
    """Yield the head and body of each block, both checked."""
    cursor = Cursor(archive)
    yield from read_padded_segment(cursor)
    while cursor.at < len(archive):
        header, rest = archive[cursor.at : cursor.at + HEADER_SIZE], cursor.at + HEADER_SIZE
        if any((UNFINISHED_MAGIC + bytes([version])).startswith(header) for version in VERSIONS):
            joined_on = any(archive.find(MAGIC + bytes([version]) + BLOCK, rest) >= 0 for version in VERSIONS)
            must(not joined_on, "another archive follows an unfinished append")
            return
        yield from read_padded_segment(cursor)


def read_padded_segment(cursor: Cursor) -> Iterator[tuple[Head, bytes]]:
    start = cursor.at
    yield from read_segment(cursor)
    end = cursor.at
    while cursor.sees(b"\0"):
        cursor.at += 1
    if end < cursor.at < len(cursor.archive):
        must(cursor.at % TAR_BLOCK == 0 or (cursor.at - start) % TAR_BLOCK == 0, "zeros that are no padding")


def read_segment(cursor: Cursor) -> Iterator[tuple[Head, bytes]]:
    magic, [version] = cursor.take(len(MAGIC)), cursor.take(1)
    if magic in (MAGIC, UNFINISHED_MAGIC) and version not in (0, *VERSIONS):
        raise Unsupported(f"version {version}")
    must(magic == MAGIC and version in VERSIONS, f"no header at byte {cursor.at - HEADER_SIZE}")

    blocks = last_checksum = 0
    first_has_parts = False
    while cursor.sees(BLOCK):
        head, body, last_checksum = read_block(cursor, blocks, last_checksum)
        first_has_parts |= blocks == 0 and bool(head.parts)
        blocks += 1
        yield head, body

    must(version == (3 if first_has_parts else 1), "the header's version is wrong")
    cursor.expect(TRAILER, "block or trailer")
    must(cursor.u32(UINT32, "count of blocks") == blocks, "the trailer's count of blocks is wrong")
    must(cursor.u32(UINT32, "last checksum") == last_checksum, "the trailer's last checksum is wrong")


def read_block(cursor: Cursor, number: int, previous_checksum: int) -> tuple[Head, bytes, int]:
    cursor.expect(BLOCK, "block")
    [head_size] = cursor.take(1)
    packed_head = cursor.take(head_size)
    head_checksum = cursor.u32(UINT32, "head checksum")
    body_size = cursor.u32(BIN32, "body")
    must(head_checksum == zlib.crc32(packed_head + body_size.to_bytes(4)), "a block's head checksum is wrong")

    head = read_head(Objects(packed_head, "a head"))
    check_limit("text_size", head.text_size, MAX_TEXT_SIZE)
    check_limit("size", head.size, MAX_SIZE)
    check_limit("body_size", body_size, MAX_BODY_SIZE)
    check_counts(head)
    must((head.number, head.previous_checksum) == (number, previous_checksum), "a block is out of place")

    body = without_parts(cursor.take(body_size), head.parts)
    must(zlib.crc32(body) == head.body_checksum, "a body's checksum is wrong")
    return head, body, head_checksum


def read_head(fields: Objects) -> Head:
    number, previous_checksum, layout, coding = (fields.number() for _ in range(4))
    has_parts = WITH_PARTS <= layout < 2 * WITH_PARTS
    layout -= WITH_PARTS * has_parts
    if layout not in LAYOUTS:
        raise Unsupported(f"layout {layout}")
    if coding not in (*CODINGS, *BY_COLUMNS):
        raise Unsupported(f"coding {coding}")
    encoding = fields.blob()
    must(encoding.isascii() and len(encoding) <= 32, "a bad name for an encoding")
    continues = fields.number(1)
    size = fields.number()
    head = Head(
        number=number,
        previous_checksum=previous_checksum,
        layout=layout,
        coding=coding,
        encoding=encoding.decode(),
        continues=bool(continues),
        size=size,
        text_size=fields.number() or size,
        checksum=fields.number(),
        sequences=fields.number(),
        items=fields.number(),
        rules=fields.number(),
        body_checksum=fields.number(),
        parts=read_part_list(fields) if has_parts else (),
    )
    fields.finish()
    return head


def check_counts(head: Head) -> None:
    must(head.text_size <= 2 * head.size, "the text is too long for the block's size")
    must(head.sequences + head.items <= head.text_size + 1, "more sequences and items than the text can hold")
    must(head.rules <= head.items, "more rules than items")
    must(head.sequences > 0 or head.items == 0, "items without sequences")
    must(LAYOUTS[head.layout].has_sequences or head.sequences == 0, "sequences in a layout that has none")
