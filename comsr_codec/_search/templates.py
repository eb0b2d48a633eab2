"""What is in a log: each template, how often and when it occurs, and how grave it gets."""

from typing import NamedTuple

from .. import _kernels
from .._arrays import count_strings
from .._layout.log import clock
from .._reading.contents import Contents
from .._reading.entries.choosing import Chosen
from .._reading.entries.streaming import Notify, opened_entries
from .filters import Filters


class Tally(NamedTuple):
    entries: int = 0
    first: int = -clock.NO_TIME - 1
    last: int = clock.NO_TIME
    """It is before `first` if no entry has a time."""
    severity: int = 0

    def plus(self, entries: int, first: int, last: int, severity: int) -> "Tally":
        return Tally(
            self.entries + entries, min(self.first, first), max(self.last, last), max(self.severity, severity)
        )


def _tallies(chosen: Chosen) -> memoryview:
    block = chosen.block
    starts, said = (_kernels.numbers_take(own, chosen.entries) for own in (block.starts, block.said))
    events, items = _kernels.numbers_take(block.rows.events, said), count_strings(block.rows.content.alphabet)
    moments = clock.to_utc(block.written, chosen.end).tobytes()
    return memoryview(_kernels.entries_tally(starts, events, items, moments, block.severities)).cast("q")


def add_chosen(tallies: dict[str | None, Tally], chosen: Chosen, contents: Contents) -> None:
    if chosen.entries:
        own = _tallies(chosen)
        for at, template in enumerate([None, *chosen.block.templates(contents.folds)]):
            if own[4 * at]:
                tallies[template] = tallies.get(template, Tally()).plus(*own[4 * at : 4 * at + 4])


def add_templates(
    tallies: dict[str | None, Tally], contents: Contents, filters: Filters, threads: int, notify: Notify
) -> None:
    """None stands for the rows of a table that are no events."""
    archive, choice = opened_entries(contents, threads, notify), filters.choice_in(contents, notify)
    for chosen in archive.chosen(choice, archive.skipped(choice), dated=True):
        add_chosen(tallies, chosen, contents)
