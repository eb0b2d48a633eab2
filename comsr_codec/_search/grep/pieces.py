"""A file as works that each search a piece of it. They need the file no more, and can run on any thread."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import chain
from typing import IO, NamedTuple, TypeAlias

from ... import _kernels
from ..._arrays import Numbers
from ..._coding.block import Block, BlockDecoder
from ..._container.frames import Head
from ..._errors import DamagedError
from ..._files.binary import read_some
from ..._items import charset
from ..._layout.content import Layout, Source, checked_bytes, syntax_of
from ..._layout.log.block_index import BlockIndex, read_index
from ..._layout.parts import Part
from ..._reading.contents import Contents
from .forms import may_match
from .patterns import Lines, Patterns


class Piece(NamedTuple):
    lines: Lines
    is_whole: bool
    """Whether the last line feed is its own. If not, the line goes on in the next piece."""
    encoding: str | None = None
    """That its text has been turned from. None if nothing is known of its bytes."""
    allowed: bytes | None = None
    """By line: whether a filter lets it be selected."""
    is_first: bool = False
    """Of a file, or of what was appended to one."""


class Passed(NamedTuple):
    """Whole lines, of which none is selected."""

    lines: int
    load: Callable[[], Piece]


class Lost(NamedTuple):
    complaint: str
    lines: int


Work: TypeAlias = Callable[[], Piece | Passed | Lost]


def piece_of(patterns: Patterns, text: bytes) -> Piece:
    is_whole = text.endswith(b"\n") or not text
    return Piece(patterns.lines(text if is_whole else text + b"\n"), is_whole)


def plain_works(file: IO[bytes], taken: bytes, patterns: Patterns) -> Iterator[Work]:
    """`taken` is what has been read of it already."""

    def search(text: bytes, is_first: bool) -> Piece:
        return piece_of(patterns, text)._replace(is_first=is_first)

    rest, is_first = b"", True
    for chunk in chain([taken], iter(partial(read_some, file), b"")):
        cut = chunk.rfind(b"\n") + 1 or len(chunk)
        yield partial(search, rest + chunk[:cut], is_first)
        rest, is_first = chunk[cut:], False
    yield partial(search, rest, is_first)


def piece_of_block(
    patterns: Patterns, text: bytes, source: Source, spans: tuple[Numbers, Numbers] | None = None
) -> Piece:
    allowed = spans and _kernels.lines_within(_kernels.line_ends(text), *spans)
    if charset.is_code_page(source.encoding):
        with suppress(ValueError, LookupError):
            own = text.decode(source.encoding, "surrogateescape").encode("utf-8", "surrogateescape")
            text = own if own.count(b"\n") == text.count(b"\n") else text
    elif source.encoding:
        text = text.removeprefix(charset.MARK)
    encoding = None if source.layout.parsed is Layout.RAW else source.encoding
    return piece_of(patterns, text)._replace(encoding=encoding, allowed=allowed)


def decoded(patterns: Patterns, decoder: BlockDecoder, head: Head) -> Piece:
    source = head.summary.source
    checked_bytes(text := syntax_of(source.layout).render(decoder.content()), source)
    return piece_of_block(patterns, text, source)._replace(is_first=not head.number)


def _index(contents: Contents, number: int) -> BlockIndex | None:
    return read_index(contents.optional_part(number, Part.INDEX))


def lost_block(number: int, head: Head, index: BlockIndex | None, error: DamagedError) -> Lost:
    held = (
        f"{index.feeds:,} lines"
        if index
        else f"{head.summary.source.size:,} bytes; later line numbers are too low"
    )
    return Lost(
        f"block {number} is damaged, and was not searched ({held}): {error}", index.feeds if index else 0
    )


def _searched(patterns: Patterns, number: int, head: Head, block: Block) -> Piece | Passed | Lost:
    index = read_index(block.parts.get(Part.INDEX))
    try:
        decoder = BlockDecoder(block)
        if index and not may_match(patterns, decoder, index):
            return Passed(index.feeds, lambda: decoded(patterns, BlockDecoder(block), head))
        return decoded(patterns, decoder, head)
    except DamagedError as error:
        return lost_block(number, head, index, error)


def archive_works(contents: Contents, patterns: Patterns) -> Iterator[Work]:
    for number, head in enumerate(contents.each_head()):
        try:
            yield partial(_searched, patterns, number, head, contents.stored(number))
        except DamagedError as error:
            yield partial(lost_block, number, head, _index(contents, number), error)
