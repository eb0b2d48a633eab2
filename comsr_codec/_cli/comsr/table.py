"""comsr table."""

from collections.abc import Iterator
from importlib.util import find_spec
from typing import Any

import click

from ..._files.binary import write_all
from ..._reading.entries.columns import Entries
from ..._search.filters import Filters
from .. import options
from ..inputs import PIPE, Input, archive_at
from ..outputs import made_from
from ..printing.tables import TABLE_FORMATS
from ..running import Failure, example, say


def _entries(source: Input, filters: Filters, max_size: int | None, threads: int) -> Iterator[Entries]:
    with archive_at(source.path, max_size, threads) as contents:
        yield from filters.entries(contents, threads, lambda note: say(f"{source.name}: {note}"))


@click.command(epilog=example("table log.csr -o log.parquet"))
@options.archives_argument
@options.filter_options
@click.option(
    "--to",
    type=click.Choice(list(TABLE_FORMATS)),
    help="The output format. If not given, the one that FILE's name ends in, or else csv.",
)
@click.option(
    "-o", "--output", metavar="FILE", default=PIPE, type=click.Path(readable=False), help="Write to FILE."
)
@options.force_option
@options.max_size_option
@options.threads_option
def table(
    archives: tuple[str, ...],
    to: str | None,
    output: str,
    force: bool,
    max_size: int | None,
    threads: int,
    **given: Any,
) -> None:
    """Print a log's entries as a table, in the file's order.

    The columns are line, time, severity, case, sequence, template, variables and text. A time without a
    zone is in TZ. In CSV, a cell that starts like a formula, or with an apostrophe, gets an apostrophe first.
    """
    to = to or next((name for name in TABLE_FORMATS if output.lower().endswith(f".{name}")), "csv")
    if to == "parquet" and not find_spec("pyarrow"):
        raise Failure("Parquet needs pyarrow: install comsr-codec with the arrow extra")
    filters, sources = Filters.checked(**given), [Input.at(path) for path in archives]
    with made_from(sources, output, force=force) as out:
        on_terminal = out.file.isatty()
        if to == "parquet" and on_terminal:
            raise click.UsageError("Parquet is not written to a terminal; name a file with -o")
        parts = (entries for source in sources for entries in _entries(source, filters, max_size, threads))
        for data in TABLE_FORMATS[to](parts, on_terminal):
            write_all(out.file, data)
