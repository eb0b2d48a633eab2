"""Recording a source's modification time, where its times lack their year or date and so go by it.

It is a part of a piece's last block, and holds for all the blocks back to the last that has one.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import accumulate, chain, pairwise
from typing import TYPE_CHECKING

from .._arrays import to_strings
from .._items import charset
from .._layout.content import syntax_of
from .._layout.parsed_block import ParsedBlock
from .._layout.parts import Part, Parts, recorded_times, time_part

if TYPE_CHECKING:  # these are slow to import, and plain sequences need neither
    from .._layout.log.clock import Summary
    from .._layout.log.fields import FieldReader

_SAMPLED = 4096
"""Bytes at each end of a block."""
_CLOCK, _YEAR = rb"\d:\d\d?:\d", rb"(?:19|20)\d\d(?:[-/.]\w|\d{4})|\w[-/., ]+(?:19|20)\d\d\b"


def _lines(data: bytes, parsed: ParsedBlock) -> list[bytes]:
    return charset.to_text(data, parsed.content.source.encoding)[0].splitlines(keepends=True)


def _sample(parsed: ParsedBlock) -> list[bytes]:
    """Return the first lines and the last. A line that is longer than the sample is taken whole."""
    data, size = parsed.data, _SAMPLED
    while len(data) > 2 * size:
        first, last = _lines(data[:size], parsed)[:-1], _lines(data[-size:], parsed)[1:]
        if len(first) > 1 < len(last):
            return first + last
        size *= 4
    return _lines(data, parsed)


def _reader(parsed: ParsedBlock) -> "FieldReader | None":
    """A table's column of times is slow to find, so a glance at its rows must first give cause."""
    content = parsed.content
    if content.source.layout.traits.has_templates:
        from .._layout.log.fields import FieldReader
        from .._layout.log.saved import Manner, restored

        manner = restored(content.details.saved_dialect) or Manner()
        return FieldReader.of_log(manner, content.source.encoding) if manner.records is None else None
    rows = _sample(parsed)[-8:] if syntax_of(content.source.layout).rows else []
    if not any(re.search(_CLOCK, row) and not re.search(_YEAR, row) for row in rows):
        return None
    from .._reading.entries.rows import Rows
    from .._reading.entries.time_columns import table_reader

    return table_reader(Rows.of_content(content))[0]


def _lacking(parsed: ParsedBlock) -> "Summary | None":
    """Return those of a sample's times that lack their year or date, if any do."""
    if not (reader := _reader(parsed)):
        return None
    from .._layout.log.clock import summarize

    summary = summarize(reader.read(to_strings(_sample(parsed))).times)
    return summary if summary.lacks else None


def _recorded(lacking: "Summary", modified: float) -> int:
    from .._layout.log.clock import rounded

    return rounded(lacking, modified)


def time_to_record(parsed: ParsedBlock, modified: float) -> int | None:
    """Return None if the block's times need none."""
    lacking = _lacking(parsed)
    return lacking and _recorded(lacking, modified)


def _with_parts(parsed: ParsedBlock, parts: Parts) -> ParsedBlock:
    return parsed._replace(content=parsed.content._replace(parts={**parsed.content.parts, **parts}))


class Dater:
    """Sees the blocks of one input. It looks at the first that can have entries, and at each piece's last."""

    def __init__(self) -> None:
        self._looked = False
        self._lacking: Summary | None = None

    def seen(self, blocks: Iterable[ParsedBlock]) -> Iterator[ParsedBlock]:
        for parsed in blocks:
            if not self._looked and syntax_of(parsed.content.source.layout).rows:
                self._looked, self._lacking = True, _lacking(parsed)
            yield parsed

    def ended(self, blocks: Iterable[ParsedBlock], modified: Callable[[], float]) -> Iterator[ParsedBlock]:
        """These end a piece."""
        for parsed, following in pairwise(chain(blocks, [None])):
            if parsed and following:
                yield from self.seen([parsed])
            elif parsed:
                lacking = self._lacking = _lacking(parsed) or self._lacking
                seconds = lacking and _recorded(lacking, modified())
                yield _with_parts(parsed, time_part(Part.MODIFIED, seconds))


def _summaries(run: Sequence[ParsedBlock], reader: "FieldReader | None") -> "list[Summary]":
    from .._layout.log.clock import summarize
    from .._layout.log.fields import Times

    lines = [_lines(parsed.data, parsed) if reader else [] for parsed in run]
    written, lacks, offsets = reader.read(to_strings(chain(*lines))).times if reader else (b"", b"", b"")
    return [
        summarize(Times(written[8 * start : 8 * end], lacks[start:end], offsets[2 * start : 2 * end]))
        for start, end in pairwise([0, *accumulate(map(len, lines))])
    ]


def redated(run: Sequence[ParsedBlock], merged: Sequence[ParsedBlock]) -> list[ParsedBlock] | None:
    """Give the blocks that a run was merged into its recorded times. None if a line's time would change."""
    recorded = recorded_times(len(run), lambda number, part: run[number].content.parts.get(part))
    before, after = recorded.pop(-1, None), recorded.get(len(run) - 1)
    if recorded.keys() - {len(run) - 1}:
        from .._layout.log.clock import completed, piece_ends

        summaries = _summaries(run, _reader(merged[0]))
        lacking = {number: own for number, own in enumerate(summaries) if own.lacks}
        if before is None and min(recorded) < min(lacking, default=len(run)):  # it is for blocks further back
            before = recorded[min(recorded)]
        after = next((own for at, own in recorded.items() if at >= max(lacking, default=len(run))), None)
        if after is not None:
            apart, whole = piece_ends(lacking, recorded, after), piece_ends(lacking, {}, after)
            if any(completed(own, apart[at]) != completed(own, whole[at]) for at, own in lacking.items()):
                return None
        elif lacking and min(lacking) <= max(recorded):  # the last lines go by a time that is still to come
            return None
    blocks = [_with_parts(merged[0], time_part(Part.MODIFIED_BEFORE, before)), *merged[1:]]
    return [*blocks[:-1], _with_parts(blocks[-1], time_part(Part.MODIFIED, after))]
