"""comsr report."""

import os

import click

from ..._files.binary import write_all
from ..._search.facts import facts_of
from .. import options
from ..inputs import Input, archive_at
from ..outputs import made_from, output_option
from ..running import example


@click.command(epilog=example("report log.csr -o page.html"))
@options.archive_argument
@output_option("PAGE")
@options.force_option
@options.max_size_option
@options.threads_option
def report(archive: str, output: str, force: bool, max_size: int | None, threads: int) -> None:
    """Show what is common and odd in an archive, as a web page.

    The page is one file, and uses no script and no network.
    """
    from ..._search.background import background_of
    from ..._search.overview import overview_of
    from ..._search.sampling import take_sample
    from ..printing.page import Log, page
    from .counting import counted_rules

    source = Input.at(archive)
    with made_from([source], output, force=force) as out:
        with archive_at(archive, max_size, threads) as contents:
            facts = facts_of(contents)
            rules = counted_rules(contents, ordered=facts.has_templates)
            sample, log = take_sample(contents), None
            if facts.has_templates:
                log = Log(archive, overview_of(contents), background_of(contents, sample.blocks))
            html = page(os.path.basename(source.name), facts, rules, sample, log)
        write_all(out.file, html)
