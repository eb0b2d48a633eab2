"""Packing a stream that may never end, as a segment every so often."""

from collections.abc import Callable
from contextlib import AbstractContextManager

from .._coding.block import Block
from .._container.segments import SegmentWriter
from .._files.outputs import Output
from .._items import charset
from .._layout.dialect import NO_SEQUENCES, Reading
from .._layout.splitter import LOOKAHEAD
from .packing import Before, Packer, Settings

_START = 4096
"""Bytes that tell the encoding, and that may hold no more than a header."""


class _Commits:
    """Keeps coded blocks until they are written, so that the output is open only for that moment."""

    def __init__(self, output: Callable[[], AbstractContextManager[Output]]) -> None:
        self._output = output
        self.blocks: list[Block] = []
        self.size = self.sequences = 0

    def add(self, block: Block) -> None:
        self.blocks.append(block)
        self.sequences += block.summary.sequences

    def finish(self) -> None:
        with self._output() as output:
            before = (lambda: None) if self.size else output.time_to_record
            segment = SegmentWriter(output.file, pending=output.pending, modified_before=before)
            for block in self.blocks:
                segment.add(block)
            segment.finish()
            output.commit()
        self.blocks.clear()
        self.size += segment.size


class Flusher:
    """Holds back an unfinished line, and commits the rest when it is told to or a block is done."""

    def __init__(
        self,
        output: Callable[[], AbstractContextManager[Output]],
        chosen: Settings,
        notify: Callable[[str], None],
        before: Before,
    ) -> None:
        self._settings = chosen
        self._commits = _Commits(output)
        self._packer = Packer(self._commits, chosen, self._note, before=before)
        self._notify = notify
        self._held_note = ""
        self._start = b""
        self._line = bytearray()
        self._given = 0
        self._mid_line = False
        """Whether the packer has the start of a line that was too long to hold."""
        self.waiting = False
        """Whether whole lines have arrived since the last flush."""

    @property
    def sizes(self) -> tuple[int, int]:
        """Of what has been committed, before and after packing."""
        return self._packer.packed, self._commits.size

    def date_by(self, modified: Callable[[], float]) -> None:
        self._packer.modified = modified

    def reading(self) -> Reading | None:
        return self._packer.reading()

    @property
    def _at_start(self) -> bool:
        """Whether there may have been only a header or a remark so far."""
        return not self._commits.sequences and self._given < _START

    def _note(self, note: str) -> None:
        if note.startswith(NO_SEQUENCES) and self._at_start:
            self._held_note = note
        else:
            self._notify(note)

    def write(self, data: bytes) -> None:
        self._start += data[: _START - len(self._start)]
        encoding = charset.detect(self._start, self._settings.hints.encoding)
        searched = len(self._line)
        self._line += data
        if whole := _after_last_line_end(self._line, searched, encoding):
            self._give(whole)
            self._mid_line, self.waiting = False, True
        unit = charset.UNIT_SIZES.get(encoding, 1)
        if len(self._line) > (self._settings.block_size + LOOKAHEAD) * unit:
            self._give(len(self._line) // unit * unit - unit)
            self._mid_line = self.waiting = True

    def _give(self, size: int) -> None:
        data = bytes(self._line[:size])
        del self._line[:size]
        self._given += size
        self._packer.write(data)

    def collect(self) -> None:
        """Commit the blocks that are done."""
        self._packer.collect()
        if self._commits.blocks:
            self._commits.finish()

    def flush(self) -> None:
        """Commit every whole line."""
        if not self._mid_line:  # else the packer has had to end a block before that line
            self._packer.end_block()
        self._packer.drain()
        if self._at_start:  # how to read the stream is still open
            self._packer.end_input()
        self.waiting = False
        self.collect()

    def finish(self) -> None:
        """Commit everything."""
        self._give(len(self._line))
        self._mid_line = False
        self.flush()
        if not self._commits.size:
            self._commits.finish()
        if self._held_note and not self._commits.sequences:
            self._notify(self._held_note)


def _after_last_line_end(data: bytearray, searched: int, encoding: str) -> int:
    """Return 0 if there is none. A CR at the very end may yet be followed by its LF."""
    for character in "\n\r":
        mark = charset.from_text(character.encode(), encoding)
        unit = len(mark)
        end = len(data) if character == "\n" else len(data) - unit
        while (at := data.rfind(mark, max(0, searched - 2 * unit), max(0, end))) >= 0:
            if at % unit == 0:
                return at + unit
            end = at + unit - 1
    return 0
