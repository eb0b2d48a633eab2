"""The layout of bytes that hold no sequences. Its details are the bytes."""

from .._items import charset
from .content import Syntax

RAW = Syntax(lambda content: bytes(content.details), charset.decode, charset.decode)
