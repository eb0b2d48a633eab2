"""comsr report."""

import os

import click

from .._archive.facts import facts_of
from .._container.files import write_all
from . import options
from .inputs import Input, archive_at
from .products import made_from, output_option


@click.command(epilog="\b\nExample:\n  comsr report log.csr -o page.html")
@options.archive_argument
@output_option("PAGE")
@options.force_option
@options.max_size_option
def report(archive: str, output: str, force: bool, max_size: int | None) -> None:
    """Show what is common and odd in an archive, as a web page.

    The page is one file, and uses no script and no network.
    """
    from .._archive.sampling import take_sample
    from .page import page

    source = Input.at(archive)
    with made_from(source, output, force=force) as out:
        with archive_at(archive, max_size) as contents:
            html = page(os.path.basename(source.name), facts_of(contents), take_sample(contents))
        write_all(out.file, html)
