"""comsr cat."""

from collections.abc import Iterator

import click

from ..._reading.batches import Batch
from ..._reading.contents import Contents
from ..._reading.scanning import Scan
from ..._search.filters import rule_filter
from ..._search.labels import with_label
from ..._search.matching import AllOf, RuleQuery
from ..._search.queries import readings, rule_query
from .. import options
from ..inputs import archive_at
from ..printing.export import EXPORTS, Unfit
from ..printing.listings import print_texts
from ..running import Failure, example, say


def _selected(
    contents: Contents, archive: str, wanted: slice | None, label: str | None, only: AllOf | None
) -> Iterator[Batch]:
    numbers = range(contents.index.count)[wanted] if wanted else None
    if label is None:
        return Scan(contents, numbers, only).batches()
    if (found := with_label(contents, readings(label), numbers, only)) is None:
        raise Failure(f"{archive}: no sequence{' in that slice' if wanted else ''} has the id {label!r}")
    return found


@click.command(epilog=example("cat log.csr --to spmf --sequences :100"))
@options.archive_argument
@click.option(
    "--to", type=click.Choice(list(EXPORTS)), default="jsonl", help="The output format; jsonl if not given."
)
@options.sequences_option
@click.option("--id", "label", metavar="LABEL", help="Only the sequences with this label.")
@click.option(
    "--rule", metavar="'a,b ==> c'", type=rule_query, help="Only the sequences in which this rule holds."
)
@click.option(
    "--breaks",
    metavar="'a,b ==> c'",
    type=rule_query,
    help="Only the sequences that have all before the arrow, and in which the rule does not hold.",
)
@options.max_size_option
@options.threads_option
def cat(
    archive: str,
    to: str,
    wanted: slice | None,
    label: str | None,
    rule: RuleQuery | None,
    breaks: RuleQuery | None,
    max_size: int | None,
    threads: int,
) -> None:
    """Print the sequences, as they were understood."""
    with archive_at(archive, max_size, threads) as contents:
        only = rule_filter(contents, rule, breaks, lambda note: say(f"{archive}: {note}"))
        found = _selected(contents, archive, wanted, label, only)
        try:
            print_texts(EXPORTS[to].texts(found))
        except Unfit as unfit:
            raise Failure(f"{archive}: the {to} format cannot hold {unfit}; use --to jsonl") from None
        summaries = [head.summary for head in contents.heads]
        if not any(summary.sequences for summary in summaries) and any(
            summary.source.size for summary in summaries
        ):
            say(f"{archive}: holds no sequences; comsr-unpack gives its bytes")
