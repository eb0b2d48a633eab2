"""A block's bytes together with what they were parsed into, or decoded from."""

from contextlib import suppress
from typing import TYPE_CHECKING, NamedTuple

from .._arrays import NO_NUMBERS, Numbers
from .._errors import DamagedError
from .content import Content, raw_content, render
from .parts import times_among

if TYPE_CHECKING:
    from .dialect import Dialect


class ParsedBlock(NamedTuple):
    data: bytes
    content: Content
    dialect: "Dialect | None" = None
    row_ends: Numbers = NO_NUMBERS
    """With the dialect, what it takes to store a table in another way."""
    of_long_input: bool = False
    """Whether its input is known to be longer than one block of the default size."""

    def trusted(self) -> Content:
        """Return the content if it gives the bytes back, else the bytes as raw content."""
        with suppress(DamagedError):
            if render(self.content) == self.data:
                return self.content
        return raw_content(self.data)._replace(parts=times_among(self.content.parts))
