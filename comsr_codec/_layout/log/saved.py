"""How a log is read, as each block saves it for whoever appends."""

import re
from typing import NamedTuple

from ..._limits import MIB
from ..forms import read_saved_dialect, save_dialect

SETTLED = 1000
"""Rows of evidence. A log often starts unlike it goes on, so what fewer have shown is judged again."""

FRAMED_ALONE = MIB // 4
"""Bytes of a block that show its habits well enough, however few rows they are."""

PATTERN_SIGN = re.compile(r"[\\^*(\[]").search
"""Shows that a --case may be a regular expression, and not only the name of a key or a column."""


class Manner(NamedTuple):
    case: str | None = None
    """Empty for none, and None while it is still to be found."""
    is_key: bool = False
    """Whether the case is a key, and not a regular expression."""
    is_given: bool = False
    """Whether the user named the case."""
    label: str = ""
    """Of the last entry, which the next block's first lines may continue."""
    silence: int | None = None
    """The unit of time for the uses of an id, as a power of two seconds. 0 if ids are not reused."""
    is_json: bool = False
    """Whether the rows are JSON objects."""
    records: str | None = None
    """In a JSON document, the path of the array of records. "" if they are in no other object."""
    message: str = ""
    """The path of the message in a record that is an object."""
    names_kind: bool = False
    """Whether that is rather the name of a kind of event."""
    evidence: int = 0
    habits: bytes = b""
    """The FieldReader's."""

    def saved(self) -> bytes:
        return save_dialect(*self)

    @property
    def is_settled(self) -> bool:
        return self.evidence >= SETTLED

    def frames(self, size: int) -> bool:
        """Whether a block of this size is read by these habits, and not by what its archive shows."""
        return bool(self.habits) and self.records is None and (self.is_settled or size >= FRAMED_ALONE)


def restored(saved: bytes) -> Manner | None:
    """Release 1.1 saved the case, the label, and between them a number or the path of the message."""
    if members := read_saved_dialect(saved, *Manner.__annotations__.values()):
        return Manner(*members)
    if not (members := read_saved_dialect(saved, str | None, int | str, str)):
        return None
    case, message, label = members
    manner = Manner(case, label=label, evidence=0 if case is None else SETTLED)
    if isinstance(message, int):
        return manner
    return manner._replace(is_key=not PATTERN_SIGN(case or ""), is_json=True, message=message)
