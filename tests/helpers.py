"""What many tests need: made-up logs, and archives taken apart."""

import io
import signal
import sys
from functools import cache
from pathlib import Path

import msgpack

import comsr_codec as csr
from comsr_codec._container.frames import read_body
from comsr_codec._container.segments import SegmentWriter
from comsr_codec._reading.contents import Contents
from comsr_codec._writing.packing import Packer, settings

ROOT = Path(__file__).resolve().parent.parent
sys.path += [str(ROOT / "tools"), str(ROOT / "spec")]

LEVELS = ["records", "fast", "default", "best"]


@cache
def sample(kind="shop", size=20_000, seed=0):
    from sample import generate

    return b"".join(generate(kind, size, seed))


def labelled(archive):
    with csr.open(io.BytesIO(archive)) as reader:
        return list(reader.items())


def understood(data, **options):
    """Pack, check the round trip, and return the layouts, the labelled sequences and the notes."""
    file, notes = io.BytesIO(), []
    packer = Packer(SegmentWriter(file), settings(**{"level": "fast", **options}), notes.append)
    packer.write(data)
    packer.finish()
    assert csr.decompress(file.getvalue()) == data
    layouts = {block.summary.source.layout.title for block in blocks(file.getvalue())}
    return "+".join(sorted(layouts)), labelled(file.getvalue()), notes


def blocks(archive):
    contents = Contents(io.BytesIO(archive))
    return [read_body(contents.stream, head) for head in contents.heads]


def joined(some_blocks):
    """Frame blocks, however wrong, with valid checksums."""
    file = io.BytesIO()
    segment = SegmentWriter(file)
    for block in some_blocks:
        segment.add(block)
    segment.finish()
    return file.getvalue()


def partless(archive):
    """As release 1.1 would have written it."""
    return joined(block._replace(parts={}) for block in blocks(archive))


def frames(archive):
    """Split an archive into the bytes of its msgpack objects."""
    unpacker = msgpack.Unpacker(io.BytesIO(archive))
    ends = [unpacker.tell() for _ in unpacker]
    return [archive[start:end] for start, end in zip([0, *ends], ends, strict=False)]


def flipped(data, offset, bit=0):
    return data[:offset] + bytes([data[offset] ^ 1 << bit]) + data[offset:][1:]


def heed_signals():
    """For preexec_fn: a test run in the background would pass on that it ignores Ctrl-C."""
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_DFL)


class Pipe(io.RawIOBase):
    """A file that cannot seek and gives short reads."""

    def __init__(self, data):
        self.source = io.BytesIO(data)

    def readable(self):
        return True

    def read(self, size=-1):
        return self.source.read(min(size, 1000))
