"""comsr mine."""

import gc
from typing import Any

import click

from ..._layout.layouts import Layout
from ..._tasks import interruptibly
from .. import options
from ..inputs import sequences_in
from ..printing.listings import (
    print_rules,
)
from ..running import example


@click.command(epilog=example("mine clicks.txt --algorithm all --minsup 0.05 --minconf 0.5 --max-size 2x1"))
@click.argument("file", type=click.Path(allow_dash=True, readable=False))
@click.option(
    "--algorithm",
    type=click.Choice(["all", "non", "ful"]),
    required=True,
    help="Every rule, ComSR_non or ComSR_ful.",
)
@click.option(
    "--minsup",
    metavar="S",
    type=float,
    required=True,
    help="The least share of sequences that a rule must hold in.",
)
@click.option("--minconf", metavar="C", type=float, required=True, help="A rule's least confidence.")
@click.option(
    "--max-size",
    "sizes",
    metavar="PxQ|SIZE",
    type=options.rule_size_or_size,
    multiple=True,
    help="At most P items before the arrow and Q after; or refuse input of more than SIZE. Or both.",
)
@options.json_option
@options.layout_options
def mine(
    file: str,
    algorithm: str,
    minsup: float,
    minconf: float,
    sizes: tuple[tuple[int, int] | int, ...],
    as_json: bool,
    **layout: Any,
) -> None:
    """Mine the sequential rules of a file.

    FILE may be anything that comsr-pack reads, or an archive.
    """
    from ..._comsr.mining import check_thresholds
    from ..._library.paper import comsr_ful, comsr_non, mine_rules
    from ..._reading.batches import Batch
    from ..._search.rules import in_usual_order

    check_thresholds(minsup, minconf)
    gc.disable()  # rules are many and hold no cycles; collecting among them takes a fifth of the time
    max_size = next((size for size in reversed(sizes) if isinstance(size, tuple)), None)
    cap = next((size for size in reversed(sizes) if isinstance(size, int)), None)
    layouts = set[Layout]()
    with sequences_in(file, cap, layouts, **layout) as found:
        sequences = [sequence for _, sequence in found]
        figures = {}
        if algorithm == "all":
            rules = interruptibly(lambda: mine_rules(sequences, minsup, minconf, max_size=max_size))
        else:
            select = comsr_ful if algorithm == "ful" else comsr_non
            selection = interruptibly(lambda: select(sequences, minsup, minconf, max_size=max_size))
            names = ("initial_length", "length", "initial_rules_used", "coverage")
            rules, figures = list(selection.rules), {name: getattr(selection, name) for name in names}
        of_log = any(layout.traits.has_templates for layout in layouts)
        if of_log and not as_json:
            rules = in_usual_order(rules, Batch.of([(None, sequence) for sequence in sequences]))
        print_rules(rules, as_json=as_json, of_log=of_log, **figures)
