"""What an archive holds and where its bytes went, found without decoding any item; and a log's time span."""

from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

from .._coding.block import SECTIONS, one_or_mixed
from .._container.frames import version_for
from .._files.binary import modification_time
from .._reading.contents import Contents
from .rules import listed_rules


class Facts(NamedTuple):
    """Where blocks differ, a name is "mixed"."""

    version: int
    layout: str
    level: str | None
    encoding: str | None
    has_templates: bool
    case: str | None
    """For a log, the pattern or key that its last block took the case from."""
    blocks: int
    sequences: int
    items: int
    rules: int
    original_bytes: int
    packed_bytes: int
    spent: dict[str, int]
    """The packed bytes, by section and for the container, which has any parts."""


def log_blocks(contents: Contents) -> list[int]:
    return [at for at, head in enumerate(contents.heads) if head.summary.source.layout.traits.has_templates]


def _case(contents: Contents, block: int) -> str | None:
    from .._coding.details.forms import saved_dialect_of
    from .._layout.log.saved import restored

    manner = restored(saved_dialect_of(contents.decoder(block).sections["details"]))
    return (manner and manner.case) or None


def time_span(contents: Contents, notify: Callable[[str], None]) -> tuple[int | None, int | None]:
    """Return a log's earliest and latest time. Only the blocks at its two ends are read."""
    from .._layout.log.clock import summarize
    from .._reading.entries.readers import first_few
    from .._reading.entries.streaming import ArchiveEntries, ends_of

    logs = log_blocks(contents)
    read = sorted({*first_few(contents, logs), *first_few(contents, logs[::-1])})
    blocks = dict(ArchiveEntries(contents, notify).read(read))
    summaries = {number: summarize(block.written) for number, block in blocks.items()}
    ends = ends_of(summaries, contents.recorded_times, modification_time(contents.file), notify)
    if len(read) < len(logs) and any(summary.lacks for summary in summaries.values()):
        notify("the first time is too late if the log is longer than a year, or without dates than a day")
    times = [at for number, block in blocks.items() for at in block.times(ends[number]) if at is not None]
    return min(times, default=None), max(times, default=None)


def facts_of(contents: Contents) -> Facts:
    summaries = [head.summary for head in contents.heads]
    sections = Counter(dict.fromkeys(SECTIONS, 0))
    for number in range(len(summaries)):
        sections.update({name: len(data) for name, data in contents.decoder(number).sections.items()})
    logs = log_blocks(contents)
    return Facts(
        version=version_for(any(head.parts for head in contents.heads)),
        layout=one_or_mixed(summary.source.layout.title for summary in summaries) or "raw",
        level=one_or_mixed(summary.coding.title for summary in summaries),
        encoding=one_or_mixed(summary.source.encoding for summary in summaries),
        has_templates=bool(logs),
        case=_case(contents, logs[-1]) if logs else None,
        blocks=len(summaries),
        sequences=contents.index.count,
        items=sum(summary.items for summary in summaries),
        rules=len(listed_rules(contents)),
        original_bytes=sum(summary.source.size for summary in summaries),
        packed_bytes=contents.walk.end,
        spent={**sections, "container": contents.walk.end - sections.total()},
    )
