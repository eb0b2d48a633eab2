"""Cutting a stream of bytes into blocks, and parsing each.

The parser is shown a block's worth of text and some more, and says where it stopped. What it
is shown never depends on how the bytes arrived, so a file and a pipe give the same archive.
"""

import zlib
from collections.abc import Callable, Iterator
from typing import NamedTuple

from .._arrays import NO_STRINGS, strings_data, to_numbers
from .._errors import DamagedError
from .._limits import MAX_TEXT, MIB
from . import charset
from .content import Content, Layout, Source, raw_content, render
from .detect import Hints, detect, looks_binary, looks_like_noise
from .dialect import Parsed, Reading, Resume, View
from .lines import Gaps, LineDialect

LOOKAHEAD = MIB
"""A line that ends within this much past the block size is never cut."""

NOT_UTF8 = "the text is not UTF-8, so items are shown as Windows-1252; pass --encoding if that is wrong"
NO_BREAK_SPACE = "some items contain no-break spaces, which do not separate items as spaces do"
UNREAD_LINE = "a line or row of over 1 MiB could not be read as sequences; its bytes are kept"

VALUES = Reading(LineDialect(Layout.VALUES))


class Cut(NamedTuple):
    data: bytes
    content: Content

    def trusted(self) -> Content:
        """Return the content if it gives the bytes back, else the bytes as raw content."""
        try:
            return self.content if render(self.content) == self.data else raw_content(self.data)
        except DamagedError:
            return raw_content(self.data)


NO_VALUES = Cut(b"", Content(Source(Layout.VALUES, "", False, 0, 0, 0), Gaps(to_numbers([0]), NO_STRINGS)))


class Splitter:
    """Takes bytes with feed(), and yields the blocks that they complete."""

    def __init__(
        self, hints: Hints, block_size: int, notify: Callable[[str], None], reading: Reading | None = None
    ) -> None:
        self._hints = hints
        self._block_size = block_size
        self._notify = notify
        self._reading = reading
        self._encoding = "" if reading else None
        self._unit = 1
        self._buffer = bytearray()
        self._lookahead = LOOKAHEAD
        self._resume = Resume.AT_LINE_START
        self._notes: set[str] = set()
        self._sequences = 0

    def feed(self, data: bytes | memoryview) -> Iterator[Cut]:
        self._buffer += data
        while len(self._buffer) > self._window():
            yield from self._cut()

    def finish(self) -> Iterator[Cut]:
        while self._buffer:
            yield from self._cut()
        if self._reading and not (self._sequences or self._notes or self._hints.format == "raw"):
            self._note("found no sequences")

    def _note(self, note: str) -> None:
        if note and note not in self._notes:
            self._notes.add(note)
            self._notify(note)

    def _window(self) -> int:
        return (self._block_size + self._lookahead) * self._unit

    def _cut(self) -> Iterator[Cut]:
        """Cut one block, or else widen the window and leave it to the caller's loop."""
        if self._encoding is None:
            self._encoding = charset.detect(bytes(self._buffer[:4096]), self._hints.encoding)
            self._unit = charset.UNIT_SIZES.get(self._encoding, 1)
            return
        view = self._view(self._encoding)
        if not self._reading or not self._reading.dialect:
            self._reading = self._detect(view.text, self._encoding)
            view = view._replace(preamble=self._reading.preamble)
        dialect, is_values = self._reading.dialect, self._reading is VALUES
        if not dialect or not view.text or (not is_values and self._is_no_text(view)):
            self._resume = Resume.AT_LINE_START
            data = self._take((view.target or self._block_size) * self._unit)
            yield Cut(data, raw_content(data))
            return
        parsed = dialect.parse(view)
        if not (is_values and parsed.resume is Resume.IN_ODD_LINE):
            yield self._accept(dialect.layout, self._encoding, view, parsed)
        elif len(view.text) < MAX_TEXT:  # values must be read whole, however large
            self._lookahead = min(2 * self._lookahead, MAX_TEXT - self._block_size)
        else:
            raise ValueError(f"a sequence goes on for {MAX_TEXT // MIB} MiB without an item")

    def _is_no_text(self, view: View) -> bool:
        size = max(view.target, 4096)
        return looks_binary(view.text[:size]) or looks_like_noise(self._buffer, min(size, len(self._buffer)))

    def _detect(self, text: bytes, encoding: str) -> Reading:
        """After raw blocks, text may still follow. The user's hints and the notes are about the start."""
        if self._reading and self._hints.format != "raw":
            return detect(text, Hints(encoding=encoding))
        reading = detect(text, self._hints._replace(encoding=encoding))
        self._note(reading.note)
        return reading

    def _view(self, encoding: str) -> View:
        window = self._window()
        text, faulty = charset.to_text(bytes(memoryview(self._buffer)[:window]), encoding)
        final = faulty or len(self._buffer) <= window
        end = self._block_size + self._lookahead
        if len(text) > end:  # it grew in becoming UTF-8
            while text[end] & 0xC0 == 0x80:
                end -= 1
            text, final = text[:end], False
        # A short remainder packs better with the block before it than alone.
        target = len(text) if final and len(text) <= self._block_size * 5 // 4 else self._block_size
        return View(text, 0, target, final, self._resume)

    def _take(self, size: int) -> bytes:
        data = bytes(memoryview(self._buffer)[:size])
        del self._buffer[:size]
        return data

    def _accept(self, layout: Layout, encoding: str, view: View, parsed: Parsed) -> Cut:
        text = view.text[: parsed.consumed]
        data = self._take(len(charset.from_text(text, encoding)))
        source = Source(
            layout, encoding, view.resume >= Resume.AFTER_ITEM, len(data), len(text), zlib.crc32(data)
        )
        content = Content(source, *parsed.fields)
        self._resume = parsed.resume
        self._sequences += content.database.sequences
        if parsed.resume is Resume.IN_ODD_LINE:
            self._note(UNREAD_LINE)
        if layout in (Layout.LINES, Layout.SPMF) and "\xa0".encode() in bytes(strings_data(content.alphabet)):
            self._note(NO_BREAK_SPACE)
        if not encoding and content.database.sequences and not charset.is_utf8(text):
            self._note(NOT_UTF8)
        return Cut(data, content)
