"""What one block may hold. The decoder checks the limits before it allocates."""

from . import _kernels

MIB = 1 << 20

DEFAULT_BLOCK_SIZE, MAX_BLOCK_SIZE = 4 * MIB, 32 * MIB
"""Bytes of input that the encoder aims to put in a block."""

MAX_TEXT = 64 * MIB
"""Bytes of a block's text, as its layout sees it."""

MAX_SIZE = 4 * MAX_TEXT
"""Bytes that a block unpacks to: UTF-32 takes four for each one of the text."""

MAX_BODY = 1024 * MIB
"""Stored bytes of a block. Written-out records can be much larger than their text."""

MAX_PART = 64 * MIB
"""Bytes of one of a block's parts, when it is not compressed."""

MAX_COLUMNS = _kernels.MAX_COLUMNS
MAX_CELLS = 4 * MIB
"""Rows * (columns + 4) in a table's block."""

MAX_SLOTS = _kernels.MAX_SLOTS
"""Numbers taken out of one cell."""

MAX_RULE_SIZE = _kernels.WINDOW
"""Items in a rule, which is also the window that a cover works in."""
