"""Reading as much of an archive as it takes to say which block has which sequences."""

from collections.abc import Iterator
from contextlib import closing, suppress
from functools import partial
from itertools import pairwise
from typing import IO

import msgpack

from ..._coding.block import SECTIONS, Block, BlockDecoder
from ..._container.frames import Head
from ..._container.parts import read_parts
from ..._errors import ComsrError, require
from ..._files.folders import Address
from ..._layout.layouts import Layout
from ..._layout.parts import Part, Parts
from ..._reading.block_sequences import BlockSequences
from ..._reading.contents import Contents
from ..._reading.index import Outline
from ..addresses import opened
from .routing import Graph, Key, Routes, Source, even_bounds
from .sources import Wanted, decode

_LENGTH_SIZES = {b"\xc4": 1, b"\xc5": 2, b"\xc6": 4}
"""By the first byte of msgpack's bin, which each section of a body is."""


class _LabelsOnly(Contents):
    """Fetches only the labels of a block's body, and any folded templates. Its checksum must then wait."""

    def __init__(self, file: IO[bytes], max_size: int | None) -> None:
        self._bodies: dict[int, bytes] = {}
        self._parts: dict[int, Parts] = {}
        super().__init__(file, max_size)

    def each_head(self) -> Iterator[Head]:
        """Labels and parts are fetched on the way, since they lie close behind their head."""
        for number, head in enumerate(super().each_head()):
            if Outline.of(head.summary).has_cases and not head.summary.coding.by_columns:
                parts = self._parts[number] = read_parts(self.stream, head.parts, head.number)
                names = ("alphabet", "labels") if Part.FOLDS in parts else ("labels",)
                sections = (self._section(head, name) if name in names else b"" for name in SECTIONS)
                self._bodies[number] = b"".join(map(msgpack.packb, sections))
            yield head

    def _section(self, head: Head, name: str) -> bytes:
        stream, end, size = self.stream, head.body_offset, 0
        for _ in range(SECTIONS.index(name) + 1):
            stream.seek(end)
            width = _LENGTH_SIZES.get(stream.exactly(1), 0)
            size = int.from_bytes(stream.exactly(width), "big")
            end = stream.offset + size
            require(width and end <= head.body_offset + head.body_size, "a section is malformed")
        return stream.exactly(size)

    def part(self, number: int, part: Part) -> bytes | None:
        return self._parts[number].get(part) if number in self._parts else super().part(number, part)

    def _load(self, number: int) -> BlockSequences:
        if number not in self._bodies:
            return super()._load(number)
        return BlockSequences(BlockDecoder(Block(self.heads[number].summary, self._bodies[number])))


def _graph(address: Address, contents: Contents, name: str) -> tuple[Graph, list[Key]]:
    index, heads, routes = contents.index, contents.heads, Routes(name)
    sources, weights, has_cases = list[Source](), list[int](), False
    for block, (first, end) in enumerate(pairwise(index.starts)):
        outline = Outline.of(heads[block].summary)
        has_cases |= outline.has_cases
        if outline.source.layout is Layout.VALUES:  # only its text can join a long line of values
            located = list(index.locate(range(first, end)))
        else:
            located = [index.fragments(block)] if outline.sequences else []
        if located:
            wanted = [Wanted.of(heads[found.block], found) for found in located]
            task = partial(decode, address, wanted, contents.folds if outline.is_log else None)
            sources.append(Source(routes.add("decode", task), located[0].numbers))
            weights.append(outline.items + outline.sequences)
    bounds = even_bounds(sources, weights, len(heads), index.count) if has_cases else index.starts
    return routes.graph, routes.divide(sources, bounds)


def survey(address: Address, max_size: int | None, name: str) -> tuple[Graph, list[Key]]:
    """Return the tasks, and among them those of the partitions: as many as there are blocks."""
    if not address.is_local:
        # After a fault, the whole bodies are read, as only their checksums can tell its true cause.
        with suppress(ComsrError), address.open(ahead=True) as file:  # noqa: SIM117
            with closing(_LabelsOnly(file, max_size)) as contents:
                return _graph(address, contents, name)
    with opened(address, max_size) as contents:
        return _graph(address, contents, name)
