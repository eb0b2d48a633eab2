"""Noticing where one file's last line runs into the next file's first."""

from collections.abc import Callable

from ..inputs import Input

_KEPT = 4
"""Bytes in the widest line end, that of UTF-32."""


class LineEndCheck:
    """Sees all the bytes that go to one output. It gives one note at most."""

    def __init__(self, notify: Callable[[str], None]) -> None:
        self._notify = notify
        self._source: Input | None = None
        self._name = ""
        self._ending: Callable[[], bytes] = bytes
        self._noted = False

    def follow(self, archive: str, ending: Callable[[], bytes]) -> None:
        """Begin after an archive. Its last bytes are asked for only if more come."""
        if not self._source:
            self._name, self._ending = archive, ending

    def forget(self) -> None:
        """What was seen has been undone."""
        self._source, self._ending = None, bytes

    def see(self, source: Input, chunk: bytes) -> None:
        if not chunk or self._noted:
            return
        ending = self._ending()[-_KEPT:]
        if source is not self._source and ending and not ending.rstrip(b"\0").endswith((b"\n", b"\r")):
            self._noted = True
            fault = f"has no last line end, so when unpacked it runs into the first line of {source.name}"
            self._notify(f"{self._name}: {fault}")
        ending = ending + chunk[-_KEPT:] if source is self._source else chunk[-_KEPT:]
        self._source, self._name, self._ending = source, source.name, lambda: ending
