"""A block's text, in the rows that packing found."""

from array import array
from collections.abc import Sequence
from typing import NamedTuple

from ... import _kernels
from ..._arrays import NO_NUMBERS, Numbers, Strings, numbers_view
from ..._layout.content import Content, checked_bytes, syntax_of
from ..._layout.log.saved import Manner, restored
from ..._tasks import interruptibly
from ..block_sequences import BlockSequences


class Rows(NamedTuple):
    content: Content
    text: bytes
    bounds: Sequence[int]
    """Where each row starts in the text, and where the last ends. A layout without entries has no rows."""

    @classmethod
    def of(cls, block: BlockSequences) -> "Rows":
        return cls.of_content(interruptibly(block.decoder.content))

    @classmethod
    def of_content(cls, content: Content) -> "Rows":
        syntax = syntax_of(content.source.layout)
        text, ends = syntax.rows(content) if syntax.rows else (syntax.render(content), NO_NUMBERS)
        checked_bytes(text, content.source)
        return cls(content, text, array("I", [0, *numbers_view(ends)]))

    @property
    def is_log(self) -> bool:
        return self.content.source.layout.traits.has_templates

    @property
    def manner(self) -> Manner:
        return restored(self.content.details.saved_dialect) or Manner()

    @property
    def has_habits(self) -> bool:
        """Whether it is read by those that it has saved."""
        return self.is_log and self.manner.frames(len(self.text))

    @property
    def strings(self) -> Strings:
        return b"".join(
            [array("I", [len(self.bounds) - 1]), array("I", self.bounds[1:]), self.text[: self.bounds[-1]]]
        )

    @property
    def cases(self) -> Sequence[int]:
        """By row: 1 + its fragment, or 0 if it is no event."""
        return numbers_view(self.content.details.cases)

    @property
    def events(self) -> Numbers:
        """By row: the symbol of its item, or 0."""
        return _kernels.table_events(self.content.database.symbols, self.content.details.cases)

    def between(self, first: int, end: int) -> bytes:
        return self.text[self.bounds[first] : self.bounds[end]]
