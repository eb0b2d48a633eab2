"""The details section: all that a layout needs, beyond sequences and labels, to write its bytes.

Each kind of details has a module here. A layout's row in _layout/layouts.py names its coder.
"""

from collections.abc import Callable
from typing import NamedTuple

from ..._layout.content import Content, Layout
from ..._lazy import load
from ..levels import Level
from ..streams import Draft, Section


class DetailsCoder(NamedTuple):
    write: Callable[[Content, Level], Draft]
    read: Callable[[Section, Content], object]
    """Is given all of the content but its details, and returns those."""


def details_coder(layout: Layout) -> DetailsCoder:
    coder: DetailsCoder = load("_coding.details", layout.traits.details)
    return coder
