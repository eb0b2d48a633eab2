"""The one file that a command makes from the one that it reads."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import click

from .._archive.outputs import Output, open_output
from .inputs import PIPE, Input
from .running import blaming, standard_output
from .transfers import refuse_same_file, statuses


def output_option(metavar: str) -> Callable[[Any], Any]:
    return click.option(
        "-o",
        "--output",
        metavar=metavar,
        required=True,
        type=click.Path(readable=False),
        help="The file to write, or - for standard output.",
    )


@contextmanager
def made_from(source: Input, target: str, *, force: bool) -> Iterator[Output]:
    """Open the output before the work, so that a refusal comes at once, and commit it after."""
    refuse_same_file([source], target)
    with (
        blaming("standard output" if target == PIPE else target),
        Output(standard_output())
        if target == PIPE
        else open_output(target, overwrite=force, sources=statuses([source])) as output,
    ):
        yield output
        output.commit()
