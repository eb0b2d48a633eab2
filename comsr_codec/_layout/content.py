"""What a layout makes of one block's bytes, and the way back."""

import zlib
from collections.abc import Callable
from typing import Any, NamedTuple

from .. import _kernels
from .._arrays import NO_NUMBERS, NO_STRINGS, Database, Numbers, Strings
from .._errors import require
from .._items import charset
from .._items.spelling import Item
from .._lazy import load
from .layouts import Layout
from .parts import NO_PARTS, Parts

__all__ = [
    "LABEL_FIRST",
    "LABEL_LAST",
    "NO_LABEL",
    "Content",
    "Layout",
    "Source",
    "Syntax",
    "checked_bytes",
    "checksum_of",
    "raw_content",
    "render",
    "syntax_of",
]

NO_LABEL, LABEL_FIRST, LABEL_LAST = _kernels.NO_LABEL, _kernels.LABEL_FIRST, _kernels.LABEL_LAST


class Source(NamedTuple):
    """The facts about a block's bytes."""

    layout: Layout
    encoding: str
    continues: bool
    """Whether the first sequence carries on from the previous block's last."""
    size: int
    text_size: int
    checksum: int


class Content(NamedTuple):
    source: Source
    details: Any
    """All else that it takes to write the bytes. Each layout has its own type for them."""
    database: Database = Database(b"", 0, 0)
    alphabet: Strings = NO_STRINGS
    labels: Strings = NO_STRINGS
    places: Numbers = NO_NUMBERS
    """By sequence: whether it has a label, and where."""
    parts: Parts = NO_PARTS


class Syntax(NamedTuple):
    """What a layout does with content that was parsed or decoded. Parsing is up to its Dialect."""

    render: Callable[[Content], bytes]
    """Returns the block's text."""
    read_item: Callable[[bytes, str], Item]
    """Given a spelling and the block's encoding."""
    read_label: Callable[[bytes, str], Item | None]
    """Likewise. None means that the spelling stands for no label."""
    rows: Callable[[Content], tuple[bytes, Numbers]] | None = None
    """As `render`, and where each row ends in the text. Only a layout whose rows can be entries has it."""


def syntax_of(layout: Layout) -> Syntax:
    syntax: Syntax = load("_layout", layout.traits.syntax)
    return syntax


def checksum_of(data: bytes) -> int:
    return zlib.crc32(_kernels.checksum_fold(data) or data)


def raw_content(data: bytes) -> Content:
    return Content(Source(Layout.RAW, "", False, len(data), len(data), checksum_of(data)), data)


def checked_bytes(text: bytes, source: Source) -> bytes:
    """Return the original bytes of a block's text, checked against their size and checksum."""
    data = charset.from_text(text, source.encoding)
    require(
        len(data) == source.size and checksum_of(data) == source.checksum,
        "the decoded bytes do not match their checksum",
    )
    return data


def render(content: Content) -> bytes:
    return checked_bytes(syntax_of(content.source.layout).render(content), content.source)
