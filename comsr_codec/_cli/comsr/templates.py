"""comsr templates."""

from collections.abc import Iterator
from typing import Any

import click

from ..._layout.log.severities import SEVERITIES
from ..._reading.entries.columns import as_datetime, as_iso
from ..._search.filters import Filters
from ..._search.templates import Tally, add_templates
from .. import options
from ..inputs import Input, archive_at
from ..printing.listings import json_line, print_lines
from ..running import example, visible
from ..voice import Voice

_Listed = list[tuple[str | None, Tally]]


def _times(tally: Tally) -> tuple[int | None, int | None]:
    return (tally.first, tally.last) if tally.first <= tally.last else (None, None)


def _objects(listed: _Listed) -> Iterator[str]:
    for template, tally in listed:
        first, last = map(as_iso, _times(tally))
        facts = {"count": tally.entries, "first": first, "last": last, "severity": SEVERITIES[tally.severity]}
        yield json_line({"template": template, **facts})


def _local(time: int | None) -> str:
    try:
        return moment.astimezone().isoformat(" ", "seconds")[:19] if (moment := as_datetime(time)) else "-"
    except (OverflowError, ValueError):  # at the calendar's very ends
        return str(as_iso(time))[:19]


def _table(listed: _Listed) -> Iterator[str]:
    rows = [("count", "first", "last", "severity", "template")] * bool(listed)
    for template, tally in listed:
        first, last = map(_local, _times(tally))
        rows.append(
            (f"{tally.entries:,}", first, last, SEVERITIES[tally.severity] or "-", visible(template or ""))
        )
    width, times = (
        max((len(row[0]) for row in rows), default=0),
        max((len(row[1]) for row in rows), default=0),
    )
    for count, first, last, severity, text in rows:
        yield f"{count:>{width}}  {first:{times}}  {last:{times}}  {severity:8}  {text}"


@click.command(epilog=example("templates app.log.csr --since yesterday --severity warning"))
@options.archives_argument
@options.filter_options
@options.json_option
@options.max_size_option
@options.threads_option
def templates(
    archives: tuple[str, ...], as_json: bool, max_size: int | None, threads: int, **given: Any
) -> None:
    """Print what is in a log: each template, the commonest first.

    Each has its count of entries, its first and last time, and its worst severity. Times are in TZ, and in
    JSON in UTC.
    """
    filters, tallies = Filters.checked(**given), dict[str | None, Tally]()
    for source in [Input.at(path) for path in archives]:
        with archive_at(source.path, max_size, threads) as contents:
            add_templates(tallies, contents, filters, threads, Voice(False, False).about(source))
    listed = sorted(tallies.items(), key=lambda own: (-own[1].entries, own[0] or ""))
    print_lines(_objects(listed) if as_json else _table(listed))
