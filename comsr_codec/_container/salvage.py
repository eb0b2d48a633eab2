"""Finding the intact blocks of a damaged archive, and saying what is missing."""

from collections.abc import Iterator

from .._errors import ComsrError, DamagedError
from .frames import (
    BLOCK_MARK,
    HEADER,
    PENDING_HEADER,
    TRAILER_MARK,
    Head,
    Header,
    Trailer,
    read_body,
    read_frame,
)
from .stream import Stream

_MARKS = (HEADER, PENDING_HEADER, BLOCK_MARK, TRAILER_MARK)


def _frames(stream: Stream) -> Iterator[Header | Head | Trailer | str]:
    """Yield each frame that can be read, and a complaint for each stretch that cannot."""
    offset = 0
    while True:
        stream.seek(offset)
        try:
            frame: Header | Head | Trailer | str | None = read_frame(stream)
        except ComsrError:
            frame = _skip(stream, offset)
        if frame is None:
            return
        offset = _after_block(stream, frame) if isinstance(frame, Head) else stream.offset
        yield frame


def _skip(stream: Stream, offset: int) -> str:
    stream.seek(offset + 1)
    found = stream.find(_MARKS)
    stream.seek(stream.offset if found is None else found)
    return f"archive bytes {offset} to {stream.offset - 1} are unreadable"


def _after_block(stream: Stream, head: Head) -> int:
    """Return where to go on. Bytes may have been lost from the body, and then it ends early.

    Only the next block or the trailer is accepted there, since a stored file may itself be an archive.
    """
    end = head.body_offset + head.body_size
    try:
        read_body(stream, head)
    except DamagedError:
        stream.seek(head.body_offset)
        while (found := stream.find(_MARKS)) is not None and found < end:
            stream.seek(found)
            try:
                frame = read_frame(stream)
            except ComsrError:
                frame = None
            stream.seek(end - 1)
            if _follows(frame, head) or (
                isinstance(frame, Head | Trailer) and _number(frame) > head.number + 1 and stream.read(1)
            ):
                return found
            stream.seek(found + 1)
    return end


def _number(frame: Head | Trailer) -> int:
    return frame.number if isinstance(frame, Head) else frame.blocks


def _follows(frame: object, head: Head) -> bool:
    if isinstance(frame, Head):
        return frame.previous_seal == head.seal
    return frame == Trailer(head.number + 1, head.seal)


def _in_order(heads: list[Head], trailer: Trailer | None) -> Iterator[Head | str]:
    if [head.number for head in heads] != sorted({head.number for head in heads}):
        yield "blocks were doubled or out of order"
    expected = 0
    for number, head in sorted({head.number: head for head in reversed(heads)}.items()):
        if number > expected:
            yield _missing(expected, number)
        yield head
        expected = number + 1
    if trailer is None:
        yield f"the trailer is missing, so any blocks from block {expected} on are lost"
    elif trailer.blocks > expected:
        yield _missing(expected, trailer.blocks)


def _missing(first: int, end: int) -> str:
    return f"block {first} is missing" if end == first + 1 else f"blocks {first} to {end - 1} are missing"


def salvage(stream: Stream) -> Iterator[Head | str]:
    """Yield heads in the order of the data, with a complaint wherever something is wrong."""
    heads: list[Head] = []
    begun = disturbed = False
    for frame in _frames(stream):
        if isinstance(frame, str):
            disturbed = True
            yield frame
            continue
        # Numbers that start again after damage mean that a trailer and a header were lost.
        restarts = isinstance(frame, Head) and disturbed and heads and frame.number <= heads[-1].number
        if isinstance(frame, Trailer) or ((isinstance(frame, Header) or restarts) and (heads or begun)):
            yield from _in_order(heads, frame if isinstance(frame, Trailer) else None)
            heads = []
        if isinstance(frame, Head):
            heads.append(frame)
        elif frame == Header(pending=True):
            yield "an append was not finished"
        begun, disturbed = not isinstance(frame, Trailer), False
    if begun:
        yield from _in_order(heads, None)
