"""Rewriting an archive in place, with full blocks."""

import errno
import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from functools import partial
from hashlib import sha256
from typing import IO, NamedTuple

from .._coding.block import Block
from .._coding.levels import LEVELS, Level
from .._container.frames import Head, read_body
from .._container.segments import SegmentWriter, Walk
from .._container.stream import Stream
from .._errors import ComsrError
from .._files.locations import os_error
from .._files.locks import LockedFile
from .._files.outputs import NewFile
from .._files.permissions import same_owner
from .._layout.parts import PARTS, Part, time_part
from .._reading.contents import Contents
from .._reading.unpacking import decode_block
from .._tasks import in_order
from .indexing import indexed
from .last_blocks import LastBlocks
from .merging import Merger, Stretch, sequences_of
from .packing import Settings, encode_parsed

_LEFT = "the archive is left as it was"


class Repacked(NamedTuple):
    old_size: int
    new_size: int
    had_unfinished_append: bool
    was_padded: bool
    had_unknown_parts: bool
    other_names: int
    """Hard links, which still lead to the old file."""


class _Tally:
    """What a run of blocks adds up to."""

    def __init__(self) -> None:
        self.size = self.items = 0
        self.digest = sha256()

    def counted(self, blocks: Iterable[Block]) -> Iterator[Block]:
        for block in blocks:
            self.size += block.summary.source.size
            self.items += block.summary.items
            self.digest.update(repr((block.summary, sorted(block.parts.items()))).encode() + block.body)
            yield block


def _dated_blocks(stream: Stream, heads: list[Head], modified: float) -> Iterator[Block]:
    """The last block records the archive's modification time, if any go by that."""
    seconds = LastBlocks(stream, reversed(heads)).time_to_record(modified)
    for head in heads:
        block = read_body(stream, head)
        own = time_part(Part.MODIFIED, seconds if head is heads[-1] else None)
        yield block._replace(parts={**block.parts, **own})


def _stretches(blocks: Iterable[Block], chosen: Settings, level: Level | None) -> Iterator[Stretch]:
    merger = Merger(chosen.block_size, chosen.hints)

    def prepared(block: Block) -> Stretch:
        stretch = Stretch(level or LEVELS[block.summary.coding.title], block)
        if not merger.is_full(stretch.size):
            _ = stretch.parsed  # decoded here, on a thread; a full block may never need it
        return stretch

    for stretch in in_order((partial(prepared, block) for block in blocks), chosen.threads):
        yield from merger.add(stretch)
    yield from merger.finish()


def _checked_block(stretch: Stretch, chosen: Settings, level: Level | None) -> Block:
    """Copy a block that needs no change. Any other must decode to the bytes and sequences that it is for."""
    if stretch.stored and (level is None or stretch.stored.summary.coding.title == level.title):
        return stretch.stored
    block = encode_parsed(stretch.parsed, chosen._replace(level=stretch.level))
    decoded = decode_block(block)
    if decoded.data != stretch.parsed.data or sequences_of([decoded]) != sequences_of([stretch.parsed]):
        raise ComsrError(f"a block was packed wrongly; {_LEFT}")
    return block


def _check_written(file: IO[bytes], old: _Tally, written: _Tally) -> None:
    file.seek(0)
    stream, found = Stream(file), _Tally()
    for _ in found.counted(read_body(stream, head) for head in Walk(stream).complete()):
        pass
    if (found.digest.digest(), found.size, found.items) != (written.digest.digest(), old.size, old.items):
        raise ComsrError(f"the new file does not hold what the old one does; {_LEFT}")


def repack(
    path: str,
    chosen: Settings,
    level: Level | None,
    max_size: int | None = None,
    report: Callable[[int], None] = lambda _: None,
) -> Repacked:
    """Without a `level`, blocks keep theirs. `report` is told how much of the archive has been read.

    Appends wait for the lock and then find the new file. Readers go on with the old one.
    """
    with closing(LockedFile(path)) as locked:
        location, status = locked.location, os.fstat(locked.file.fileno())
        if location.descriptor is not None:
            raise os_error(errno.EINVAL, path, "names an open file; give the archive's own path")
        with NewFile(location, overwrite=True) as output:
            output.set_permissions()
            if not same_owner(os.fstat(output.file.fileno()), status):
                raise os_error(
                    errno.EPERM, path, "its owner and group cannot be kept; repack it as its owner"
                )
            stream, segment = Stream(locked.file), SegmentWriter(output.file)
            walk, old, written = Walk(stream, max_size), _Tally(), _Tally()
            heads = [*walk.complete()]
            blocks = old.counted(_dated_blocks(stream, heads, status.st_mtime))
            if any(head.summary.source.layout.traits.has_templates for head in heads):
                blocks = indexed(blocks, Contents(locked.file), chosen.block_size, chosen.threads)
            works = (
                partial(_checked_block, each, chosen, level) for each in _stretches(blocks, chosen, level)
            )
            for block in written.counted(in_order(works, chosen.threads)):
                segment.add(block)
                report(stream.offset)
            segment.finish()
            _check_written(output.file, old, written)
            os.fsync(output.file.fileno())  # now, so that the last look comes just before the renaming
            now = os.fstat(locked.file.fileno())
            unchanged = (now.st_size, now.st_mtime_ns) == (status.st_size, status.st_mtime_ns)
            if not (unchanged and location.holds(locked.file)):
                raise os_error(
                    errno.EBUSY, path, "another program changed it meanwhile, so it was not repacked"
                )
            output.commit()
    unknown = any(place.id not in PARTS for head in heads for place in head.parts)
    return Repacked(status.st_size, segment.size, walk.unfinished, walk.padded, unknown, now.st_nlink - 1)
