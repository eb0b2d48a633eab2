"""Finding the intact blocks of a damaged archive, and saying what is missing."""

from collections.abc import Callable, Iterator
from contextlib import suppress

from .._errors import ComsrError, DamagedError
from .frames import (
    BLOCK_MARK,
    HEADERS,
    PENDING_HEADERS,
    TRAILER_MARK,
    Head,
    Header,
    Trailer,
    read_body,
    read_frame,
)
from .segments import PADDED, pass_padding
from .stream import Stream

_MARKS = (*HEADERS, *PENDING_HEADERS, BLOCK_MARK, TRAILER_MARK)


def _frame_at(stream: Stream, offset: int) -> Header | Head | Trailer | ComsrError | None:
    stream.seek(offset)
    try:
        return read_frame(stream)
    except ComsrError as error:
        return error


def _frames(stream: Stream, notify: Callable[[str], None]) -> Iterator[Header | Head | Trailer | str]:
    """Yield each frame that can be read, and a complaint for each stretch that cannot."""
    offset = segment_start = 0
    padded = False
    while frame := _frame_at(stream, offset):
        if isinstance(frame, ComsrError):
            stream.seek(start := offset + 1)
            offset = stream.find(_MARKS) or stream.offset
            reason = "" if isinstance(frame, DamagedError) else f": {frame}"
            yield f"archive bytes {start - 1} to {offset - 1} are unreadable{reason}"
        else:
            segment_start = offset if isinstance(frame, Header) else segment_start
            offset = _after_block(stream, frame) if isinstance(frame, Head) else stream.offset
            if isinstance(frame, Trailer) and pass_padding(stream, segment_start) and stream.offset > offset:
                offset, padded = stream.offset, True
            yield frame
    if padded:
        notify(PADDED)


def _after_block(stream: Stream, head: Head) -> int:
    """Return where to go on: after the body, unless bytes were lost and a later frame lies within it.

    A body is searched only then, since a stored file may itself be an archive.
    """
    end = head.body_offset + head.body_size
    if isinstance(_frame_at(stream, end), Head | Trailer):
        return end
    with suppress(DamagedError):
        read_body(stream, head._replace(parts=()))
        return end
    stream.seek(head.parts[0].offset if head.parts else head.body_offset)
    while (found := stream.find(_MARKS)) and found < end:
        frame = _frame_at(stream, found)
        if isinstance(frame, Head) and frame.number > head.number + (
            frame.previous_checksum != head.checksum
        ):
            return found
        if frame == Trailer(head.number + 1, head.checksum):
            return found
        stream.seek(found + 1)
    return end


def _in_order(heads: list[Head], trailer: Trailer | None) -> Iterator[Head | str]:
    if [head.number for head in heads] != sorted({head.number for head in heads}):
        yield "blocks were doubled or out of order"
    expected = head_checksum = 0
    for number, head in sorted({head.number: head for head in reversed(heads)}.items()):
        if number > expected:
            yield _missing(expected, number)
        elif head.previous_checksum != head_checksum:
            yield f"block {number} or the one before it belongs to another archive"
        yield head
        expected, head_checksum = number + 1, head.checksum
    if trailer is None:
        yield f"the trailer is missing, so any blocks from block {expected} on are lost"
    elif trailer.blocks > expected:
        yield _missing(expected, trailer.blocks)
    elif trailer != Trailer(expected, head_checksum):
        yield "the trailer does not match the blocks"


def _missing(first: int, end: int) -> str:
    return f"block {first} is missing" if end == first + 1 else f"blocks {first} to {end - 1} are missing"


def salvage(stream: Stream, notify: Callable[[str], None]) -> Iterator[Head | str]:
    """Yield heads in the order of the data, with a complaint wherever something is wrong."""
    heads: list[Head] = []
    begun = disturbed = False
    for frame in _frames(stream, notify):
        if isinstance(frame, str):
            disturbed = True
            yield frame
            continue
        if not begun and not isinstance(frame, Header):
            yield "a header is missing"
        # Numbers that start again after damage mean that a trailer and a header were lost.
        restarts = isinstance(frame, Head) and disturbed and heads and frame.number <= heads[-1].number
        if isinstance(frame, Trailer) or ((isinstance(frame, Header) or restarts) and (heads or begun)):
            yield from _in_order(heads, frame if isinstance(frame, Trailer) else None)
            heads = []
        if isinstance(frame, Head):
            heads.append(frame)
        elif isinstance(frame, Header) and frame.pending:
            yield "an append was not finished"
        begun, disturbed = not isinstance(frame, Trailer), False
    if begun:
        yield from _in_order(heads, None)
