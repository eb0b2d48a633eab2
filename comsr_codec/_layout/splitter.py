"""Splitting a stream of bytes into blocks, and parsing each.

The parser is shown a block's worth of text and some more, and says where it stopped. What it
is shown never depends on how the bytes arrived, so a file and a pipe give the same archive.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import TypeAlias

from .._arrays import NO_STRINGS, strings_data, to_numbers
from .._items import charset
from .._limits import DEFAULT_BLOCK_SIZE, MAX_TEXT, MIB
from .content import Content, Layout, Source, checksum_of, raw_content
from .detect import Hints, Sample, detect, is_named_log, looks_binary, looks_like_noise
from .dialect import (
    NO_SEQUENCES,
    STORED_PLAIN,
    Dialect,
    Parsed,
    ParseLater,
    Reading,
    Resume,
    View,
    example_of,
)
from .lines import Gaps, LineDialect
from .nul_runs import LONG_RUN, leading_nuls, place_among_runs, without_runs
from .parsed_block import ParsedBlock

_PLAIN_TEXT_BLOCK_SIZE = 16 * MIB

LOOKAHEAD = MIB
"""A line that ends within this much past the block size is never cut."""

_LONG_INPUT = DEFAULT_BLOCK_SIZE + LOOKAHEAD - 1
"""Bytes beyond which an input is long. The first block's view shows whether it is."""

NOT_UTF8 = "the text is not UTF-8, so items are shown as Windows-1252; pass --encoding if that is wrong"
NO_BREAK_SPACE = "some items contain no-break spaces, which do not separate items as spaces do"
UNREAD_LINE = "a line or row of over 1 MiB could not be read as sequences; its bytes are kept"
LEFT_OUT_SHARE, LEFT_OUT_ROWS = 0.1, 5
"""Rows that are no events get a note from this share and number on, or if they are most."""

VALUES = Reading(LineDialect(Layout.VALUES))


def plain_text_block_size(asked: int) -> int:
    """Only long matches help text with no sequences, so by default it gets larger blocks."""
    return _PLAIN_TEXT_BLOCK_SIZE if asked == DEFAULT_BLOCK_SIZE else asked


NO_VALUES = ParsedBlock(
    b"", Content(Source(Layout.VALUES, "", False, 0, 0, 0), Gaps(to_numbers([0]), NO_STRINGS))
)


Later: TypeAlias = Callable[[Callable[[], ParsedBlock]], None]


def _parsed_alone(
    dialect: Dialect, text: bytes, size: int, parse: Callable[[View], Parsed], of_long_input: bool
) -> ParsedBlock:
    data = text[:size]
    parsed = parse(View(data, 0, size, True, Resume.AT_LINE_START))
    source = Source(dialect.layout, "", False, size, size, checksum_of(data))
    return ParsedBlock(
        data, Content(source, *parsed.fields, parts=parsed.parts), dialect, of_long_input=of_long_input
    )


class Splitter:
    """Takes bytes with feed(), and yields the blocks that they complete.

    A `reading` is used as it is. Otherwise the bytes are detected, as a piece that follows whatever
    `before` returns. After finish(), feed() goes on with the same reading.
    """

    def __init__(
        self,
        hints: Hints,
        block_size: int,
        notify: Callable[[str], None],
        reading: Reading | None = None,
        before: Callable[[], Reading | None] = lambda: None,
    ) -> None:
        self._hints = hints
        self._block_size = self._asked_size = block_size
        self._notify = notify
        self._reading = reading
        self._before = cache(before)
        self._encoding = reading.encoding if reading else None
        self._buffer = bytearray()
        self._lookahead = LOOKAHEAD
        self._resume = Resume.AT_LINE_START
        self._notes: set[str | bytes] = set()
        self._taken = self._sequences = self._items = 0
        self._left_out = Counter[bytes]()
        self._example = b""
        self._started = False
        self._is_first = True

    @property
    def reading(self) -> Reading | None:
        """The reading in use, as `before` should return it for the next piece."""
        if not self._reading:
            return self._before()
        example = self._example or self._reading.example
        return self._reading._replace(preamble=0, note="", encoding=self._encoding or "", example=example)

    @property
    def _unit(self) -> int:
        return charset.UNIT_SIZES.get(self._encoding or "", 1)

    def feed(self, data: bytes | memoryview, later: Later | None = None) -> Iterator[ParsedBlock]:
        """A block that can be parsed on another thread is given to `later` instead, in its turn."""
        self._buffer += data
        while len(self._buffer) > self._window():
            yield from self._next_block(later)

    def finish(self) -> Iterator[ParsedBlock]:
        while self._buffer:
            yield from self._next_block()
        self._note_left_out()
        if self._taken and not (self._sequences or self._notes or self._hints.format == "raw"):
            self._note(NO_SEQUENCES if self._reading else NO_SEQUENCES + STORED_PLAIN)

    def _note_left_out(self) -> None:
        for cause, count in self._left_out.items():
            rows = self._items + count
            if cause not in self._notes and (
                2 * count > rows or count >= max(LEFT_OUT_ROWS, LEFT_OUT_SHARE * rows)
            ):
                self._notes.add(cause)
                start = (
                    f"{count:,} of {rows:,} rows are no events"
                    if self._items
                    else f"{NO_SEQUENCES} in the rows"
                )
                self._notify(f"{start}: {charset.decode(cause, self._encoding or '')}")

    def _note(self, note: str) -> None:
        if note and note not in self._notes:
            self._notes.add(note)
            self._notify(note)

    def _window(self) -> int:
        return (self._block_size + self._lookahead) * self._unit

    def _next_block(self, later: Later | None = None) -> Iterator[ParsedBlock]:
        """Parse one block, or else widen the window and leave it to the caller's loop."""
        if not self._reading and (count := self._leading_run()):
            data = self._take(count)
            yield ParsedBlock(data, raw_content(data))
            return
        if self._encoding is None:
            self._encoding = self._detect_encoding(bytes(self._buffer[: 1 << 16]))
            return
        view = self._view(self._encoding)
        if not self._reading or not self._reading.dialect:
            self._reading, size = self._detect(view.text, self._encoding), self._block_size
            self._encoding = self._encoding or self._reading.encoding
            self._block_size, self._started = self._size_for(self._reading), False
            if self._block_size > size:
                return
            if self._block_size < size:
                view = self._view(self._encoding)
        if not self._started:
            view, self._started = view._replace(preamble=self._reading.preamble), True
        self._is_first = False
        dialect, is_values = self._reading.dialect, self._reading is VALUES
        if not dialect or not view.text or (not is_values and self._is_no_text(view, dialect)):
            self._resume = Resume.AT_LINE_START
            data = self._take((view.target or self._block_size) * self._unit)
            yield ParsedBlock(data, raw_content(data), of_long_input=self._taken > _LONG_INPUT)
            return
        view = view.scanned_as(self._encoding)
        if later and self._defers(dialect, view, later):
            return
        parsed = dialect.parse(view)
        if not (is_values and parsed.resume is Resume.IN_ODD_LINE):
            yield self._accept(dialect, self._encoding, view, parsed)
        elif len(view.text) < MAX_TEXT:  # values must be read whole, however large
            self._lookahead = min(2 * self._lookahead, MAX_TEXT - self._block_size)
        else:
            raise ValueError(f"a sequence goes on for {MAX_TEXT // MIB} MiB without an item")

    def _defers(self, dialect: Dialect, view: View, later: Later) -> bool:
        parse_later: ParseLater | None = getattr(dialect, "parse_later", None)
        is_plain = self._sequences and not (view.encoding or view.masked or view.resume)
        if not (is_plain and parse_later and (found := parse_later(view))):
            return False
        in_view = self._taken + len(view.text)
        del self._buffer[: found[0]]
        self._taken += found[0]
        if not charset.is_utf8(view.text):
            self._note(NOT_UTF8)
        later(partial(_parsed_alone, dialect, view.text, *found, in_view > _LONG_INPUT))
        return True

    def _leading_run(self) -> int:
        """Return how many NULs to store by themselves, so that the text is judged from its own start."""
        count = leading_nuls(self._buffer, 0, self._window())
        if count < (1 if self._taken else LONG_RUN):
            return 0
        for unit in (4, 2):  # in UTF-32 and UTF-16, the last few may be part of a character
            start = count - count % unit
            encoding = charset.detect(bytes(self._buffer[start : start + 4096]), self._hints.encoding)
            if charset.UNIT_SIZES.get(encoding) == unit:
                return start
        return count

    def _is_no_text(self, view: View, dialect: Dialect) -> bool:
        size = max(view.target, 4096)
        if dialect.layout is Layout.XES and not without_runs(view.text[:size]).strip(b"\0\n"):
            return False  # a raw block would part the open trace
        is_binary = not is_named_log(view.text, self._hints) and looks_binary(view.text, size=size)
        return is_binary or looks_like_noise(self._buffer, min(size, len(self._buffer)))

    def _detect_encoding(self, start: bytes) -> str:
        encoding = charset.detect(start, self._hints.encoding)
        if encoding or self._hints.format == "raw" or not (previous := self._before()):
            return encoding
        return previous.encoding if previous.encoding and charset.carries_on(start, previous.encoding) else ""

    def _detect(self, text: bytes, encoding: str) -> Reading:
        """After raw blocks, text may still follow. The user's hints and the notes are about the start."""
        if self._hints.format != "raw" and not self._is_first:
            reading = detect(Sample(without_runs(text), Hints(encoding=encoding)))
        else:
            reading = self._detect_start(Sample(without_runs(text), self._hints._replace(encoding=encoding)))
            self._note(reading.note)
        return reading._replace(preamble=place_among_runs(text, reading.preamble))

    def _detect_start(self, sample: Sample) -> Reading:
        if self._hints.format == "raw" or not (previous := self._before()):
            return detect(sample)
        from .appends import read_piece

        return read_piece(sample, previous)

    def _size_for(self, reading: Reading) -> int:
        plain_text = not reading.dialect and not reading.sure
        return plain_text_block_size(self._asked_size) if plain_text else self._asked_size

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
        self._taken += len(data)
        return data

    def _accept(self, dialect: Dialect, encoding: str, view: View, parsed: Parsed) -> ParsedBlock:
        layout, text = dialect.layout, view.text[: parsed.consumed]
        in_view = self._taken + len(view.text)
        if encoding in charset.UNIT_SIZES:
            data = self._take(len(charset.from_text(text, encoding)))
        else:
            data = text
            del self._buffer[: len(text)]
            self._taken += len(text)
        continues = view.resume >= Resume.AFTER_ITEM or parsed.continues
        source = Source(layout, encoding, continues, len(data), len(text), checksum_of(data))
        content = Content(source, *parsed.fields, parsed.parts)
        self._resume = parsed.resume
        if not self._sequences and layout.traits.appends:
            self._example = example_of(self._example + without_runs(text))
        self._sequences += content.database.sequences
        self._items += content.database.items
        self._left_out.update(dict(parsed.left_out))
        self._note(parsed.note)
        if parsed.resume is Resume.IN_ODD_LINE:
            self._note(UNREAD_LINE)
        if layout in (Layout.LINES, Layout.SPMF) and "\xa0".encode() in bytes(strings_data(content.alphabet)):
            self._note(NO_BREAK_SPACE)
        if not encoding and content.database.sequences and not charset.is_utf8(text):
            self._note(NOT_UTF8)
        return ParsedBlock(data, content, dialect, parsed.row_ends, in_view > _LONG_INPUT)
