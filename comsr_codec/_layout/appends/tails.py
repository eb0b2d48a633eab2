"""Trying dialects on the last lines of a block with a sequence to a line."""

from typing import NamedTuple

from ..._arrays import Database, Numbers, Strings, item_of, numbers_view, strings_list, symbols_view
from ..._comsr.cover import sequence_starts
from ..content import Content
from ..detect import Sample
from ..dialect import Dialect
from . import try_out

_TAIL_SIZE = 2048
_MOST_SEQUENCES, _MOST_ITEMS = 16, 64


class Held(NamedTuple):
    """A sequence as the text spells it."""

    label: bytes | None
    items: list[bytes]


def _last_sequences(database: Database, alphabet: Strings, labels: Strings, places: Numbers) -> list[Held]:
    """Return them from the last backwards, each cut to its last items."""
    symbols, starts = symbols_view(database.symbols), sequence_starts(database)
    spellings, names = strings_list(alphabet), strings_list(labels)
    found = []
    for index in reversed(range(database.sequences)[-_MOST_SEQUENCES:]):
        own = symbols[starts[index] : starts[index + 1] - 1][-_MOST_ITEMS:]
        label = names.pop() if numbers_view(places)[index] else None
        found.append(Held(label, [spellings[item_of(symbol)] for symbol in own]))
    return found


class Tail:
    def __init__(self, content: Content, sample: Sample) -> None:
        self.sequences = _last_sequences(*content[2:6])
        """What the block holds, from the last backwards."""
        text, self._encoding = sample.text, sample.hints.encoding
        last_item = next((items[-1] for _, items in self.sequences if items), b"")
        before = max(0, text.rfind(last_item) - _TAIL_SIZE)
        start = max(text.rfind(b"\n", 0, before), text.rfind(b"\r", 0, before)) + 1
        self.text = text[start:]
        self._cut = start > 0

    def read(self, dialect: Dialect) -> list[tuple[Held, Held]]:
        """Pair what the dialect finds with what the block holds. The tail may start in a quoted cell."""
        found = _last_sequences(*try_out(dialect, self.text, self._encoding).fields[1:])
        if self._cut and len(found) > 1:
            found.pop()
        elif not self._cut and len(found) < len(self.sequences):
            return []
        return list(zip(found, self.sequences, strict=False))

    def fits(self, dialect: Dialect) -> bool:
        pairs = self.read(dialect)
        return bool(pairs) and all(found == held for found, held in pairs)
