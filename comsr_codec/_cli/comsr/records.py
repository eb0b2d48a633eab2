"""comsr records."""

import click

from ..._reading.covers import Covers
from .. import options
from ..inputs import archive_at
from ..printing.listings import cover_json, cover_text, json_line, print_lines
from ..running import example


@click.command(epilog=example("records log.csr --sequences 10:12"))
@options.archive_argument
@options.json_option
@options.sequences_option
@options.max_size_option
def records(archive: str, as_json: bool, wanted: slice | None, max_size: int | None) -> None:
    """Print sequences as (rule|positions) records and leftovers."""
    with archive_at(archive, max_size) as contents:
        numbers = range(contents.index.count)[wanted or slice(None)]
        covers = (
            (number, *found) for number, found in zip(numbers, Covers(contents).of(numbers), strict=True)
        )
        print_lines(json_line(cover_json(*cover)) if as_json else cover_text(*cover) for cover in covers)
