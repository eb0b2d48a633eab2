"""The labelled sequences of a file that may or may not be an archive."""

import pickle
from collections.abc import Callable, Iterator
from contextlib import closing
from functools import lru_cache
from typing import IO

from .._container.frames import HEADER, MAGIC
from .._container.segments import UNFINISHED, check_cap
from .._files.binary import read_at, read_some, read_up_to, temporary_file, write_all
from .._layout.content import Content, Layout
from .._layout.detect import Hints
from .._layout.parsed_block import ParsedBlock
from .._layout.splitter import Splitter
from .._limits import DEFAULT_BLOCK_SIZE
from .batches import Labelled
from .block_sequences import SequencePieces, Uncoded
from .contents import Blocks, Contents
from .index import Outline


class _ParsedFile(Blocks):
    """Blocks as they are parsed. Once cases may come back, they are set aside in a temporary file."""

    def __init__(self, cuts: Iterator[ParsedBlock]) -> None:
        super().__init__()
        self._cuts = cuts
        self._outlines: list[Outline] = []
        self._latest: Content | None = None
        self._spool: IO[bytes] | None = None
        self._spooled: dict[int, tuple[int, int]] = {}
        self._cached = lru_cache(maxsize=1)(self._load)

    def each_outline(self) -> Iterator[Outline]:
        number = 0
        while number < len(self._outlines) or self._parse():
            yield self._outlines[number]
            number += 1

    def _parse(self) -> bool:
        if (cut := next(self._cuts, None)) is None:
            return False
        content = self._latest = cut.trusted()._replace(details=None)
        if self._spool or content.source.layout.traits.merges_cases:
            self._spool, data = self._spool or temporary_file(), pickle.dumps(content)
            self._spooled[len(self._outlines)] = self._spool.tell(), len(data)
            write_all(self._spool, data)
        self._outlines.append(Outline(content.source, content.database.sequences, content.database.items))
        return True

    def _load(self, number: int) -> SequencePieces:
        if self._spool and number in self._spooled:
            return SequencePieces(Uncoded(pickle.loads(read_at(self._spool, *self._spooled[number]))))
        if not self._latest or number != len(self._outlines) - 1:
            raise LookupError(f"block {number} was not kept")
        return SequencePieces(Uncoded(self._latest))

    def block(self, number: int) -> SequencePieces:
        return self._cached(number)

    def close(self) -> None:
        super().close()
        self._cached.cache_clear()
        if self._spool:
            self._spool.close()


def _cuts(file: IO[bytes], chunk: bytes, splitter: Splitter, max_size: int | None) -> Iterator[ParsedBlock]:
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
) -> Iterator[Labelled]:
    """Yield an archive's sequences, or those that another file would have as one, a block at a time.

    After the last one, the layouts that they came from are added to `layouts`.
    """
    start = read_up_to(file, len(HEADER))
    blocks: Blocks
    if start.startswith(MAGIC):
        blocks = Contents(file, max_size, taken=start)
    else:
        blocks = _ParsedFile(_cuts(file, start, Splitter(hints, DEFAULT_BLOCK_SIZE, notify), max_size))
    with closing(blocks):
        yield from blocks.all_sequences()
        if layouts is not None:
            layouts.update(outline.source.layout for outline in blocks.each_outline())
        if isinstance(blocks, Contents) and blocks.walk.unfinished:
            notify(UNFINISHED)
