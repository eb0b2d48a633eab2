"""-l: a line for each archive, from its block heads alone."""

from collections.abc import Iterable
from contextlib import closing
from functools import partial
from typing import NamedTuple

from ..._coding.block import one_or_mixed
from ..._container.segments import Walk
from ..._container.stream import Stream
from ..inputs import Input
from ..printing.listings import print_lines
from ..running import Failure, blaming, each, visible
from ..voice import Voice
from .transfers import source_at

_LINE = "{:>6} {:>12} {:>14} {:>8}  {:<11} {:<7}  {}"


class Sizes(NamedTuple):
    blocks: int
    packed: int
    original: int
    layouts: frozenset[str]
    levels: frozenset[str]

    def line(self, name: str) -> str:
        ratio = f"{self.original / self.packed:.3f}"
        layout, level = (one_or_mixed(titles) or "-" for titles in (self.layouts, self.levels))
        return _LINE.format(*self[:3], ratio, layout, level, visible(name))


def _total(parts: Iterable[Sizes]) -> Sizes:
    blocks, packed, original, layouts, levels = zip(*parts, strict=True)
    return Sizes(
        sum(blocks), sum(packed), sum(original), frozenset().union(*layouts), frozenset().union(*levels)
    )


def _sizes(source: Input, voice: Voice, max_size: int | None) -> Sizes:
    with source.opened() as file, closing(Stream(file)) as stream:
        walk = Walk(stream, max_size)
        summaries = [head.summary for head in walk.complete()]
    for note in walk.notes:
        voice.note(f"{source.name}: {note}")
    return Sizes(
        len(summaries),
        walk.end,
        sum(summary.source.size for summary in summaries),
        frozenset(summary.source.layout.title for summary in summaries),
        frozenset(summary.coding.title for summary in summaries),
    )


def list_sizes(paths: list[str | Failure], voice: Voice, max_size: int | None) -> None:
    listed: list[Sizes] = []

    def show(line: str) -> None:
        with blaming("standard output"):
            print_lines([line])

    def add(path: str | Failure) -> None:
        source = source_at(path)
        listed.append(_sizes(source, voice, max_size))
        if len(listed) == 1:
            show(_LINE.format("Blocks", "Compressed", "Uncompressed", "Ratio", "Layout", "Level", "Filename"))
        show(listed[-1].line(source.name))

    def add_total() -> None:
        if len(listed) > 1:
            show(_total(listed).line(f"{len(listed)} files"))

    each([*(partial(add, path) for path in paths), add_total])
