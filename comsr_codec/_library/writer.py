"""The archive that open() returns for writing."""

import warnings
from collections.abc import Iterable, Mapping
from typing import Any, Self

from .. import _kernels
from .._container.segments import SegmentWriter
from .._files.outputs import Output
from .._items import values
from .._items.spelling import Item
from .._writing.packing import Before, Packer, Settings

_BATCH = 1 << 18
"""Bytes of lines that are written at once."""


class Writer:
    """Takes sequences, or the bytes of a file. Made by open().

    Nothing shows at a path until close(). If a `with` block ends in an exception, the path
    stays as it was. A forked child's copy takes nothing, and closing it changes nothing.
    """

    def __init__(self, output: Output, settings: Settings, before: Before = lambda: None) -> None:
        self._output = output
        segment = SegmentWriter(output.file, pending=output.pending, modified_before=output.time_to_record)
        self._open: Packer | None = Packer(segment, settings, before=before)
        self._count = 0
        self._lines = bytearray()
        """Those that extend() has spelled and not yet written. Its iterable may call this writer too."""

    @property
    def _packer(self) -> Packer:
        if self._open is None:
            raise ValueError("the archive is closed")
        if self._output.inherited:
            raise ValueError("the archive is being written by the process that this one was forked from")
        return self._open

    def _write(self, data: bytes | memoryview, *, as_values: bool) -> None:
        packer = self._packer
        try:
            packer.write(data, values=as_values)
        except BaseException:  # a block may be lost, so what remains must not be committed
            self._discard()
            raise

    def _write_lines(self) -> None:
        if lines := bytes(self._lines):
            self._lines.clear()
            self._write(lines, as_values=True)
            self._count += lines.count(b"\n")

    def append(self, sequence: Any, label: Item | None = None) -> None:
        """Add one sequence. A sequence that is refused leaves the archive open and unchanged."""
        self._write_lines()
        if label is not None:
            label = values.check_label(label, self._count)
        name = self._count if label is None else label
        self._write(values.to_line(values.check_sequence(sequence, name), label, name), as_values=True)
        self._count += 1

    def extend(self, sequences: Iterable[Any] | Mapping[Any, Any]) -> None:
        """Add sequences from any iterable, or from a mapping of label to sequence."""
        self._write_lines()
        labelled, entries, first = isinstance(sequences, Mapping), values.entries(sequences), self._count
        if labelled and not sequences:
            self._packer.write_empty_mapping()
        while True:
            try:
                left = _kernels.spell_lines(entries, labelled, self._lines, _BATCH, values.spell)
            finally:
                self._write_lines()
            if left is None:
                return
            label, sequence = left[0] if labelled else (None, left[0])
            self.append(sequence, values.check_label(label, self._count - first) if labelled else None)

    def write(self, data: bytes | bytearray | memoryview) -> int:
        """Add more of a file's bytes, as comsr-pack would read them. Return how many."""
        if isinstance(data, str):
            raise TypeError("write() takes bytes; for text, open the archive in a mode such as 'wt'")
        view = memoryview(data)
        view = view.cast("B") if view.c_contiguous and view.nbytes else memoryview(view.tobytes())
        self._write_lines()
        self._write(view, as_values=False)
        return len(view)

    def close(self) -> None:
        """Finish the archive and make it durable."""
        self._write_lines()
        packer, self._open = self._open, None
        if packer:
            with self._output:
                if not self._output.inherited:
                    packer.finish()
                    self._output.commit()

    def _discard(self) -> None:
        if self._open:
            self._open = None
            self._output.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error_type: type[BaseException] | None, *_: object) -> None:
        if error_type:
            self._discard()
        self.close()

    def __del__(self) -> None:
        lost = self._open and not self._output.inherited
        self._discard()
        if lost:
            warnings.warn(
                "an archive was never closed, so what was added to it is lost", RuntimeWarning, stacklevel=1
            )
