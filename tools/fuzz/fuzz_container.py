"""Frames and parts through every reader of the container, which must agree with the reference decoder.

An input is a header's version, a head and a body. The head's checksum is made to fit, and so is each number
in it that stands for the checksum of a part or of the body.
"""

import io
import os
import zlib
from collections import deque
from contextlib import suppress

import msgpack
import reference_decoder
from fuzz_inputs import SEPARATOR, Seeds, Target, check, fields_of
from reference.faults import Fault

import comsr_codec as csr
from comsr_codec._container.frames import BLOCK_MARK, MAGIC, Trailer, frame_trailer
from comsr_codec._container.segments import Walk
from comsr_codec._container.stream import Stream
from comsr_codec._container.tail import Tail
from comsr_codec._reading.unpacking import unpack_damaged

_FIT = b"\xceCRC?"
_FIELDS = 13
_FILE = os.memfd_create("archive")


def _fitted(head: bytes, body: bytes) -> bytes:
    with suppress(ValueError, TypeError, msgpack.UnpackException):
        checksums = []
        for size in [*msgpack.Unpacker(io.BytesIO(head), max_buffer_size=256)][_FIELDS + 1 :: 3]:
            checksums.append(zlib.crc32(body[:size]))
            body = body[size:]
        for checksum in (zlib.crc32(body), *checksums):
            head = head.replace(_FIT, _FIT[:1] + checksum.to_bytes(4), 1)
    return head


def _archive(data: bytes) -> bytes:
    version, head, body = fields_of(data, 3)
    head, size = _fitted(head[:255], body), len(body).to_bytes(4)
    checksum = zlib.crc32(head + size)
    block = BLOCK_MARK + bytes([len(head)]) + head + b"\xce" + checksum.to_bytes(4) + b"\xc6" + size + body
    return MAGIC + version[:1] + block + frame_trailer(Trailer(1, checksum))


def _read(data: bytes) -> None:
    archive, ours, theirs = _archive(data), None, None
    with suppress(csr.ComsrError):
        ours = csr.decompress(archive, max_size=1000)
        deque(csr.open(io.BytesIO(archive)).entries(), maxlen=0)
    with suppress(csr.LimitError):
        deque(unpack_damaged(Stream(io.BytesIO(archive)), 1, 1000), maxlen=0)
    os.ftruncate(_FILE, os.pwrite(_FILE, archive, 0))
    end = Tail().advanced(_FILE).end
    with suppress(csr.ComsrError):
        deque(walk := Walk(Stream(io.BytesIO(archive)), 1000), maxlen=0)
        check(end in (0, walk.end), "the kernel finds another end")
        with suppress(Fault):
            theirs = reference_decoder.decode(archive)
        check(ours == theirs, "the decoders disagree")


def _seeds() -> Seeds:
    for name, text in (("raw", b"\0\1\2"), ("log", b"Jan  5 01:02:03 gate door[7]: opened\n")):
        [_, version], [_, head, _, body], _ = msgpack.Unpacker(
            io.BytesIO(csr.compress(text, level="fast", format=name))
        )
        fields = [*map(msgpack.packb, msgpack.Unpacker(io.BytesIO(head)))]
        fields[_FIELDS - 1 :: 3] = [_FIT] * len(fields[_FIELDS - 1 :: 3])
        yield name, SEPARATOR.join([bytes([version]), b"".join(fields), body])


CONTAINER = Target(_read, _seeds)
