"""Bytes or sequences in, one segment out."""

import time
from collections.abc import Callable, Iterable
from functools import partial
from typing import NamedTuple, Protocol, TypeAlias

from .._coding.block import Block
from .._coding.levels import LEVELS, Level
from .._comsr.mining import check_thresholds
from .._errors import OptionError
from .._files.binary import CHUNK
from .._items import charset
from .._layout.detect import Hints
from .._layout.dialect import Reading
from .._layout.layouts import FORMATS, FORMATS_WITH_CASE
from .._layout.parsed_block import ParsedBlock
from .._layout.parts import times_among
from .._layout.splitter import NO_VALUES, VALUES, Splitter
from .._limits import DEFAULT_BLOCK_SIZE, MAX_BLOCK_SIZE, MIB
from .._numbers import share, whole_number
from .._tasks import Pipeline, thread_count
from .dating import Dater
from .indexing import fitted
from .storing import stored

Before: TypeAlias = Callable[[], Reading | None]
"""Tells how the bytes before these were read, if there were any."""


class Settings(NamedTuple):
    level: Level
    minsup: float | None
    minconf: float | None
    block_size: int
    threads: int
    hints: Hints


def settings(
    level: str = "default",
    minsup: float | None = None,
    minconf: float | None = None,
    block_size: int = DEFAULT_BLOCK_SIZE,
    threads: int = 0,
    format: str = "auto",
    case: str | None = None,
    event: str | None = None,
    encoding: str | None = None,
) -> Settings:
    """Check the options that the library and the command share."""
    for name, value, choices in (("level", level, tuple(LEVELS)), ("format", format, FORMATS)):
        if value not in choices:
            raise OptionError(f"{name} must be one of {', '.join(choices)}, not {value!r}")
    minsup = None if minsup is None else share(minsup, "minsup")
    minconf = None if minconf is None else share(minconf, "minconf")
    check_thresholds(minsup, minconf)
    block_size = whole_number(block_size, "the block size")
    case, event = (None if column is None else str(column) for column in (case, event))
    if not 1 <= block_size <= MAX_BLOCK_SIZE:
        raise OptionError(
            f"the block size must be from 1 byte to {MAX_BLOCK_SIZE // MIB} MiB, not {block_size}"
        )
    if (case is not None or event is not None) and format not in ("auto", *FORMATS_WITH_CASE):
        raise OptionError(
            f"case and event columns belong to the {' or '.join(FORMATS_WITH_CASE)} format, not {format}"
        )
    hints = Hints(format, case, event, charset.canonical_name(encoding) if encoding else "")
    return Settings(LEVELS[level], minsup, minconf, block_size, thread_count(threads), hints)


def encode_parsed(parsed: ParsedBlock, chosen: Settings) -> Block:
    level = chosen.level._replace(keeps_pace=False) if chosen.hints.format == "raw" else chosen.level
    block = stored(parsed, level, chosen.minsup, chosen.minconf)
    block = block._replace(parts={**block.parts, **times_among(parsed.content.parts)})
    has_grams = parsed.of_long_input and not block.summary.source.encoding
    return fitted(block, chosen.block_size, parsed.data if has_grams else b"")


class Segment(Protocol):
    def add(self, block: Block) -> None: ...

    def finish(self) -> None: ...


class Packer:
    """Divides the input on the caller's thread, and codes on others. Most of a log is parsed there too.

    With `merge`, small inputs share blocks wherever that leaves their sequences as they are.
    """

    def __init__(
        self,
        segment: Segment,
        chosen: Settings,
        notify: Callable[[str], None] = lambda _: None,
        *,
        before: Before = lambda: None,
        merge: bool = False,
    ) -> None:
        self._segment = segment
        self._settings = chosen
        self.notify = notify
        """Is given the notes on the next input."""
        self.modified: Callable[[], float] = time.time
        """Gives its modification time, once it has been read."""
        self._dater = Dater()
        self._before = before
        self._pipeline: Pipeline[Block] = Pipeline(chosen.threads)
        self._splitter: Splitter | None = None
        self._values = False
        self._merger = None
        if merge:
            from .merging import Merger

            self._merger = Merger(chosen.block_size, chosen.hints)
        self.packed = 0
        """Bytes of input whose blocks have been written."""

    def write(self, data: bytes | memoryview, *, values: bool = False) -> None:
        """Take more of a file's bytes, or lines in the layout of values."""
        if self._splitter is None or values != self._values:
            self.end_input()
            self._values, self._dater = values, Dater()
            hints, block_size = self._settings.hints, self._settings.block_size
            self._splitter = Splitter(
                hints, block_size, self.notify, VALUES if values else None, self._before
            )
        later = None if self._merger else self._code_later
        for start in range(0, len(data), CHUNK):
            self._take(self._dater.seen(self._splitter.feed(memoryview(data)[start : start + CHUNK], later)))

    def write_empty_mapping(self) -> None:
        """Add an empty block of values, which is what tells {} from []."""
        self._take([NO_VALUES])

    def end_block(self) -> None:
        """End a block here. More bytes are read on in the same way."""
        if self._splitter:
            self._take(self._dater.ended(self._splitter.finish(), self.modified))

    def end_input(self) -> None:
        """Make the next bytes a piece of their own, which may have its own header or layout."""
        self.end_block()
        if self._splitter:
            reading = None if self._values else self._splitter.reading
            self._splitter, self._before = None, lambda: reading

    def reading(self) -> Reading | None:
        """End the input, and return how it was read."""
        self.end_input()
        return self._before()

    @property
    def busy(self) -> bool:
        return self._pipeline.busy

    def collect(self) -> None:
        """Write the blocks that are done."""
        self._store(self._pipeline.finished())

    def drain(self) -> None:
        """Write every block that has been parsed."""
        if self._merger:
            self._code(stretch.parsed for stretch in self._merger.finish())
        self._store(self._pipeline.drain())

    def finish(self) -> None:
        self.end_input()
        self.drain()
        self._segment.finish()

    def _take(self, blocks: Iterable[ParsedBlock]) -> None:
        self._code(self._merger.merge_parsed(blocks, self._settings.level) if self._merger else blocks)

    def _code(self, blocks: Iterable[ParsedBlock]) -> None:
        for parsed in blocks:
            self._store(self._pipeline.push(partial(encode_parsed, parsed, self._settings)))

    def _code_later(self, parse: Callable[[], ParsedBlock]) -> None:
        self._store(self._pipeline.push(lambda: encode_parsed(parse(), self._settings)))

    def _store(self, blocks: Iterable[Block]) -> None:
        for block in blocks:
            self._segment.add(block)
            self.packed += block.summary.source.size
