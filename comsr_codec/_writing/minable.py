"""The part of a log's block in which rules are worth seeking."""

import re

from .. import _kernels
from .._arrays import Database, numbers_view, strings_list, to_numbers, to_strings
from .._comsr.cover import sequence_starts
from .._layout.content import Content

_FRAME = re.compile(rb'at \S+ ?\(|File "|\.\.\. <\*> |Caused by: |Traceback \(|#<\*> ')
_FEWEST_CASES, _SHORTEST_CASES = 16, 2
"""The second is a mean length."""


def minable(content: Content) -> Database:
    """Leave out the frames of stack traces, and the lines without a case if the cases are enough.

    Either would fill the table with rules that tell nothing.
    """
    database = content.database
    for stray in numbers_view(_kernels.strings_find(content.labels, to_strings([b""])))[:1]:
        start, end = sequence_starts(database)[stray : stray + 2]
        symbols = database.symbols[: 4 * start] + database.symbols[4 * end :]
        cases = Database(symbols, database.sequences - 1, database.alphabet_size)
        if cases.sequences >= _FEWEST_CASES and cases.items >= _SHORTEST_CASES * cases.sequences:
            database = cases
    if frames := [item for item, own in enumerate(strings_list(content.alphabet)) if _FRAME.match(own)]:
        symbols = _kernels.symbols_filter(database.symbols, database.alphabet_size, to_numbers(frames), True)
        database = database._replace(symbols=symbols)
    return database if database.items else content.database
