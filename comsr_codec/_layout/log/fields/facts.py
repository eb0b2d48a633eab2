"""What the stages find, with one value for each row."""

from typing import NamedTuple

from .... import _kernels
from ...._arrays import Strings

BEGINS, CONTINUES = _kernels.ROLE_BEGINS, _kernels.ROLE_CONTINUES
REST = _kernels.ROLE_REST
"""Of a partial line. It continues the entry before it, and is joined to the record of its line's start."""
MESSAGE = _kernels.ROLE_MESSAGE
"""Continues an entry whose lines before it are all header, and so has its message."""
OUTSIDE = _kernels.ROLE_OUTSIDE
"""Part of no entry, such as a `#Fields` header."""

_IN_UTC = bytes(lacks & ~_kernels.LACKS_ZONE for lacks in range(256))


class Times(NamedTuple):
    """Times as they are written, for `clock` to convert."""

    written: bytes
    """Signed 64-bit microseconds from 1970 on the writer's clock. No year means 2000; no date, 1970-01-01."""
    lacks: bytes
    """A byte of the kernels' LACKS_ZONE, LACKS_YEAR and LACKS_DATE, or LACKS_TIME."""
    offsets: bytes
    """Signed 16-bit minutes east of UTC."""


class Fields(NamedTuple):
    """An entry's time and severity are those of the row that begins it."""

    facts: "Facts"
    rows: Strings
    spill: bytes
    """What the facts point into, where they cannot point into the rows."""
    notes: tuple[str, ...]
    """What had to be assumed, for the user."""
    is_utc: bool = False
    dates: tuple[str, ...] = ()
    """The patterns of those of its dates that others look like."""
    has_shared_zones: bool = False

    @property
    def read(self) -> tuple[Strings, bytes, bytes]:
        """As kernels take them."""
        return self.rows, self.spill, self.facts

    @property
    def records(self) -> Strings:
        """Each line with its envelopes off, unescaped."""
        return _kernels.log_texts(*self.read, False)

    @property
    def messages(self) -> Strings:
        """The message or the kind of event, where a record has it as a field. Else it is the record."""
        return _kernels.log_texts(*self.read, True)

    @property
    def roles(self) -> bytes:
        return self.facts.column("role")

    @property
    def times(self) -> Times:
        found = self.facts.times()
        return found._replace(lacks=found.lacks.translate(_IN_UTC)) if self.is_utc else found

    @property
    def severities(self) -> bytes:
        """Places in SEVERITIES."""
        return self.facts.column("severity")


class Facts(bytes):
    """The array of structs that the kernels hand on, as log/facts.h lays it out."""

    _SIZE = 48
    _PLACES = {"lacks": 10, "spelling": 11, "zone": 12, "severity": 20, "role": 21, "signs": 22, "place": 23}  # noqa: RUF012

    def column(self, name: str) -> bytes:
        return self[self._PLACES[name] :: self._SIZE]

    def first(self) -> "Facts":
        return Facts(self[: self._SIZE])

    def times(self) -> Times:
        written, offsets = memoryview(self).cast("q"), memoryview(self).cast("h")
        return Times(
            written[:: self._SIZE // 8].tobytes(),
            self.column("lacks"),
            offsets[4 :: self._SIZE // 2].tobytes(),
        )
