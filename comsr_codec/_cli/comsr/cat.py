"""comsr cat."""

from collections.abc import Iterator

import click

from ..._reading.batches import Batch
from ..._reading.contents import Contents
from ..._reading.scanning import Scan
from ..._search.facts import log_blocks
from ..._search.labels import with_label
from ..._search.matching import AllOf, Matcher, RuleQuery, unmatched
from .. import options
from ..inputs import archive_at
from ..printing.export import EXPORTS, Unfit
from ..printing.listings import print_texts
from ..running import Failure, example, say
from .queries import among_templates, readings, rule_query


def _filter(
    contents: Contents, archive: str, rule: RuleQuery | None, breaks: RuleQuery | None
) -> AllOf | None:
    """Return the filter for --rule and --breaks, and name each term that matches no item."""
    if not (given := {broken: own for broken, own in ((False, rule), (True, breaks)) if own}):
        return None
    templates = {item for number in log_blocks(contents) for item in contents.block(number).items}
    given = {broken: among_templates(own, templates) for broken, own in given.items()}
    terms = [term for own in given.values() for side in own for term in side]
    for item in dict.fromkeys(term[0] for term in unmatched(contents, terms)):
        advice = "; commas separate items" if not templates and isinstance(item, str) and " " in item else ""
        say(f"{archive}: no item matches the term {item!r}{advice}")
    return AllOf([Matcher(own, broken=broken) for broken, own in given.items()])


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
        found = _selected(contents, archive, wanted, label, _filter(contents, archive, rule, breaks))
        try:
            print_texts(EXPORTS[to].texts(found))
        except Unfit as unfit:
            raise Failure(f"{archive}: the {to} format cannot hold {unfit}; use --to jsonl") from None
        summaries = [head.summary for head in contents.heads]
        if not any(summary.sequences for summary in summaries) and any(
            summary.source.size for summary in summaries
        ):
            say(f"{archive}: holds no sequences; comsr-unpack gives its bytes")
