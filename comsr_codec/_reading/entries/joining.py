"""What a block's entries need from the blocks around it, worked out from the edges of all."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple, TypeVar

T = TypeVar("T")

BLANKS = b" \t\0\r\n"


class Edges(NamedTuple):
    kind: tuple[str, str]
    """Its layout and code page. No entry goes on into a block of another kind."""
    lines: int
    """How many end in it."""
    first_byte: bytes
    last_byte: bytes
    entries: int = 0
    before: bytes = b""
    """A first row that is no entry: blank lines, the rest of a long line, or a header."""
    lead: bytes = b""
    """The rows after that which continue an entry. With none to continue, they are the first entry."""
    is_open: bool = False
    """Whether nothing stands after the last entry, or after `before` if there is none."""


NO_EDGES = Edges(("", ""), 0, b"", b"")


class Place(NamedTuple):
    line: int
    """Of the block's first byte."""
    skipped: int
    """1 if its first entry has been joined to one before, else 0."""
    rest: list[bytes]
    """Of its last entry, from later blocks."""


def count_lines(text: bytes, start: int, end: int) -> int:
    """A line ends in LF, CR LF or CR."""
    return text.count(b"\n", start, end) + text.count(b"\r", start, end) - text.count(b"\r\n", start, end + 1)


def goes_on(previous: Edges, edges: Edges) -> bool:
    """Whether a block's first rows belong to the last entry of the block before."""
    is_mid_line = previous.last_byte not in b"\r\n"
    return (
        previous.is_open and edges.kind == previous.kind and (is_mid_line or not edges.before.strip(BLANKS))
    )


def placed(blocks: Iterable[tuple[T, Edges]]) -> Iterator[tuple[T, Place]]:
    """Yield the blocks in which entries begin, each as soon as its last entry is whole."""
    held: tuple[T, Place] | None = None
    line, previous = 1, NO_EDGES
    for block, edges in blocks:
        line -= previous.last_byte + edges.first_byte == b"\r\n"
        skipped, is_joined = 0, goes_on(previous, edges)
        if held and is_joined:
            skipped = int(bool(edges.lead))
            held[1].rest.extend([edges.before, edges.lead])
        if held and (not is_joined or edges.entries > skipped):
            yield held
            held = None
        if edges.entries > skipped:
            held = block, Place(line, skipped, [])
        line, previous = line + edges.lines, edges
    if held:
        yield held
