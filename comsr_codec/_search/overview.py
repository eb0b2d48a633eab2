"""When a log's entries were written and which errors they have, from a bounded number of its blocks."""

from array import array
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from .. import _kernels
from .._arrays import numbers_view
from .._layout.log import clock
from .._layout.log.severities import SEVERITIES
from .._limits import MIB
from .._reading.contents import Contents
from .._reading.entries.choosing import Choice, Chooser
from .._reading.entries.streaming import ArchiveEntries, ends_of
from .facts import log_blocks
from .templates import Tally, add_chosen

BUDGET = 64 * MIB
"""Bytes of text."""


class Stretch(NamedTuple):
    """The entries of one block."""

    times: Sequence[int]
    severities: bytes
    items: int
    unread: int
    """Items in the blocks between it and the next stretch."""


class Overview(NamedTuple):
    stretches: list[Stretch]
    errors: dict[str | None, Tally]
    blocks: int
    """How many the log has."""
    notes: list[str]


def _spread(sizes: Sequence[int]) -> list[int]:
    """Return evenly spaced places that fit the budget, with the first and the last."""
    count = len(sizes)
    while True:
        places = sorted({(len(sizes) - 1) * nth // max(1, count - 1) for nth in range(count)})
        if count <= 2 or (size := sum(sizes[place] for place in places)) <= BUDGET:
            return places
        count = max(2, count * BUDGET // size)


def _ends(
    contents: Contents, archive: ArchiveEntries, read: list[int], notes: list[str]
) -> dict[int, clock.End]:
    """Find the missing years and dates. Of the blocks without an index, only those to be read count."""
    known = {number: index.summary for number, index in enumerate(archive.indexes) if index}
    for number, block in archive.read([number for number in read if number not in known]):
        known[number] = clock.summarize(block.written)
    if not known.keys() >= set(log_blocks(contents)):
        notes.append("no year, or without dates no day, passed between two blocks that were read")
    return ends_of(dict(sorted(known.items())), contents.recorded_times, archive.modified, notes.append)


def overview_of(contents: Contents) -> Overview:
    logs = log_blocks(contents)
    summaries, found = [contents.heads[number].summary for number in logs], Overview([], {}, len(logs), [])
    places = _spread([summary.source.text_size for summary in summaries])
    archive, read = ArchiveEntries(contents, found.notes.append), [logs[place] for place in places]
    every, grave = Chooser(Choice()), Chooser(Choice(severity=SEVERITIES.index("error")))
    ends: dict[int, clock.End] = {}
    for (number, block), (place, after) in zip(
        archive.read(read), pairwise([*places, len(logs)]), strict=True
    ):
        if not ends and clock.needs_end(block.written):
            ends = _ends(contents, archive, read, found.notes)
        end = ends.get(number)
        add_chosen(found.errors, grave.choose(number, block, end), contents)
        rows = numbers_view(_kernels.numbers_take(block.starts, every.choose(number, block, end).entries))
        times = array("q", map(clock.to_utc(block.written, end).__getitem__, rows))
        severities = bytes(map(block.severities.__getitem__, rows))
        unread = sum(own.items for own in summaries[place + 1 : after])
        found.stretches.append(Stretch(times, severities, summaries[place].items, unread))
    return found
