"""An archive's original bytes, block by block."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial

from .._coding.block import Block, BlockDecoder
from .._container.frames import Head, read_body
from .._container.parts import read_parts
from .._container.salvage import salvage
from .._container.segments import check_cap
from .._container.stream import Stream
from .._errors import ComsrError
from .._layout.content import render
from .._layout.parsed_block import ParsedBlock
from .._tasks import as_they_arrive, in_order


def decode_block(block: Block) -> ParsedBlock:
    decoder = BlockDecoder(block)
    content = decoder.content()
    _ = decoder.rules  # not needed for the bytes, but a block that unpacks must be sound throughout
    return ParsedBlock(render(content), content)


def _decode(block: Block) -> bytes:
    return decode_block(block).data


def unpack(stream: Stream, heads: Iterable[Head], threads: int, *, live: bool = False) -> Iterator[bytes]:
    """If `live`, a pipe is read on another thread, so that no block waits for the next to arrive."""
    works = (partial(_decode, read_body(stream, head)) for head in heads)
    return as_they_arrive(works, threads) if live and not stream.seekable else in_order(works, threads)


def without_parts(stream: Stream, head: Head, complain: Callable[[str], None]) -> Head:
    """Check a block's parts. Its bytes need none of them, so a fault there is only a complaint."""
    try:
        read_parts(stream, head.parts, head.number)
    except ComsrError as error:
        complain(str(error))
    return head._replace(parts=())


def _decode_or_complain(head: Head, block: Block) -> bytes | str:
    try:
        return _decode(block)
    except ComsrError as error:
        return _lost(head, error)


def _lost(head: Head, error: ComsrError) -> str:
    summary = head.summary
    held = f"{summary.source.size} bytes, {summary.sequences} sequences"
    return f"block {head.number} is missing ({held}): {error}"


def unpack_damaged(
    stream: Stream, threads: int, max_size: int | None, notify: Callable[[str], None] = lambda _: None
) -> Iterator[bytes | str]:
    """Yield the bytes of every intact block, and a complaint in the place of whatever is lost."""

    def works() -> Iterator[Callable[[], bytes | str]]:
        size = 0
        for found in salvage(stream, notify):
            if isinstance(found, str):
                yield partial(str, found)
                continue
            size += found.summary.source.size
            check_cap(size, max_size)
            complaints: list[str] = []
            found = without_parts(stream, found, complaints.append)
            yield from (partial(str, complaint) for complaint in complaints)
            try:
                yield partial(_decode_or_complain, found, read_body(stream, found))
            except ComsrError as error:
                yield partial(_lost, found, error)

    return in_order(works(), threads)
