"""The labelled sequences of a file that may or may not be an archive."""

from collections.abc import Callable, Iterator
from contextlib import closing
from typing import IO

from .._arrays import NO_STRINGS
from .._container.frames import HEADER, MAGIC
from .._container.segments import check_cap
from .._files.binary import read_some, read_up_to
from .._files.spool import Spool
from .._layout.content import Content, Layout
from .._layout.detect import Hints
from .._layout.parsed_block import ParsedBlock
from .._layout.splitter import Splitter
from .._layout.tables import TableCells
from .._limits import DEFAULT_BLOCK_SIZE
from .batches import Labelled
from .block_sequences import BlockSequences, Uncoded
from .blocks import Blocks
from .contents import Contents
from .index import Outline
from .scanning import Scan


class _ParsedFile(Blocks):
    """Blocks as they are parsed. Once cases may come back they are set aside, and until then not kept."""

    def __init__(self, parsed: Iterator[ParsedBlock], keeps_logs: bool) -> None:
        super().__init__()
        self._parsed, self._keeps_logs = parsed, keeps_logs
        self._outlines: list[Outline] = []
        self._contents: dict[int, Callable[[], Content]] = {}
        self._spool = Spool()
        self._has_cases = False

    def outline(self, number: int) -> Outline | None:
        while number >= len(self._outlines):
            if (parsed := next(self._parsed, None)) is None:
                return None
            content = parsed.trusted()
            outline = Uncoded(content).summary
            if not (
                self._keeps_logs and outline.is_log
            ):  # of the details, sequences need only the rows' order
                order = TableCells(content.details.cases, NO_STRINGS, ()) if outline.has_cases else None
                content = content._replace(details=order)
            if not self._has_cases:
                self._contents.clear()
            self._has_cases |= outline.has_cases
            self._contents[len(self._outlines)] = self._spool.put(content, keep=not self._has_cases)
            self._outlines.append(outline)
        return self._outlines[number]

    def _load(self, number: int) -> BlockSequences:
        return BlockSequences(Uncoded(self._contents[number]()))

    def close(self) -> None:
        super().close()
        self._spool.close()


def _parse(file: IO[bytes], chunk: bytes, splitter: Splitter, max_size: int | None) -> Iterator[ParsedBlock]:
    size = 0
    while chunk:
        check_cap(size := size + len(chunk), max_size, "the file holds")
        yield from splitter.feed(chunk)
        chunk = read_some(file)
    yield from splitter.finish()


def read_sequences(
    file: IO[bytes],
    hints: Hints,
    notify: Callable[[str], None] = lambda _: None,
    max_size: int | None = None,
    layouts: set[Layout] | None = None,
    then: Callable[[Blocks], None] | None = None,
) -> Iterator[Labelled]:
    """Yield an archive's sequences, or those that another file would have as one, a block at a time.

    After the last one, their layouts are added to `layouts`, and `then` is given the blocks.
    """
    start = read_up_to(file, len(HEADER))
    blocks: Blocks
    if start.startswith(MAGIC):
        blocks = Contents(file, max_size, taken=start)
    else:
        parsed = _parse(file, start, Splitter(hints, DEFAULT_BLOCK_SIZE, notify), max_size)
        blocks = _ParsedFile(parsed, keeps_logs=bool(then))
    with closing(blocks):
        yield from Scan(blocks).labelled()
        if layouts is not None:
            layouts.update(outline.source.layout for outline in blocks.outlines())
        if then:
            then(blocks)
        for note in blocks.walk.notes if isinstance(blocks, Contents) else ():
            notify(note)
