"""Whole blocks through the decoder, which may raise only ComsrError.

An input is a summary and five sections. It has no checksums, which would stop every mutation.
"""

import io
import zlib
from contextlib import suppress
from functools import partial

import msgpack
import reference_decoder
from fuzz_inputs import SEPARATOR, Seeds, Target, check, fields_of, read_size, vector_blocks, write_size
from reference.faults import Fault

from comsr_codec import ComsrError
from comsr_codec._coding.block import SECTIONS, Block, BlockDecoder, Summary
from comsr_codec._coding.codings import CODINGS, Coding
from comsr_codec._container.segments import SegmentWriter
from comsr_codec._layout.appends import reading_of, try_out
from comsr_codec._layout.content import Source, syntax_of
from comsr_codec._layout.layouts import LAYOUTS, Layout
from comsr_codec._reading.contents import Contents
from comsr_codec._reading.covers import Covers
from comsr_codec._reading.scanning import Scan

_ENCODINGS = ("", "cp1251", "cp932", "unicode_escape", "hex")
_SUMMARY_SIZE = 11
_pack = msgpack.Packer().pack
"""A new packer takes a large buffer, which is slow under AddressSanitizer."""
_FOR_THE_REFERENCE = 2500
"""Bytes of text. The reference decoder is slow."""


def _block(data: bytes) -> Block:
    head, *sections = fields_of(data, 1 + len(SECTIONS))
    layout, coding, encoding = head.ljust(_SUMMARY_SIZE, b"\0")[:3]
    size, sequences, items, rules = (read_size(head[at:]) for at in range(3, _SUMMARY_SIZE, 2))
    source = Source(
        LAYOUTS.get(layout, Layout.LOG), _ENCODINGS[encoding % len(_ENCODINGS)], False, size, size, 0
    )
    summary = Summary(source, CODINGS.get(coding, Coding.RULES), sequences, items, rules)
    return Block(summary, b"".join(map(_pack, sections)))


def _framed(block: Block) -> bytes:
    segment = SegmentWriter(file := io.BytesIO())
    segment.add(block)
    segment.finish()
    return file.getvalue()


def _use(data: bytes) -> None:
    """Decode it once, and then do what readers and appends do with it."""
    block = _block(data)
    with suppress(ComsrError):
        block.summary.check()
        contents = Contents(io.BytesIO(_framed(block)))
        last = range(contents.index.count)[-1:]
        list(Scan(contents, last).labelled())
        list(Covers(contents).of(last))
        reading = reading_of([contents.decoder(0).content()])
        if reading and reading.dialect:
            try_out(reading.dialect, reading.example, reading.encoding)


def _text(block: Block) -> bytes | None:
    """Return None if the library refuses the block, its checksum apart."""
    with suppress(ComsrError):
        block.summary.check()
        decoder = BlockDecoder(block)
        _ = decoder.rules
        text = syntax_of(block.summary.source.layout).render(decoder.content())
        return text if len(text) == block.summary.source.size else None
    return None


def _compare(data: bytes) -> None:
    block = _block(data)
    if block.summary.source.size > _FOR_THE_REFERENCE:
        return
    ours = _text(block)
    source = block.summary.source._replace(checksum=zlib.crc32(ours or b""))
    try:
        theirs = reference_decoder.decode(
            _framed(block._replace(summary=block.summary._replace(source=source)))
        )
    except Fault as fault:
        check(ours is None, f"only the reference decoder refuses it: {fault}")
        check("wrong checksum" not in str(fault), "only the library refuses it")
    else:
        check(ours == theirs, "the decoders give different bytes")


def _seeds(most_bytes: int) -> Seeds:
    for name, block in vector_blocks(most_bytes):
        source, coding, *counts = block.summary
        head = bytes([source.layout, coding, 0]) + b"".join(map(write_size, [source.text_size, *counts]))
        yield name, SEPARATOR.join([head, *BlockDecoder(block).sections.values()])


BLOCK = Target(_use, partial(_seeds, 20_000))
REFERENCE = Target(_compare, partial(_seeds, _FOR_THE_REFERENCE))
