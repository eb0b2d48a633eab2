"""The files that a command writes."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

import click

from .._files.outputs import Output, open_output
from .._files.permissions import Access
from .inputs import PIPE, Input
from .running import Failure, blaming, standard_output


def output_option(metavar: str) -> Callable[[Any], Any]:
    return click.option(
        "-o",
        "--output",
        metavar=metavar,
        required=True,
        type=click.Path(readable=False),
        help="The file to write, or - for standard output.",
    )


def refuse_same_file(sources: list[Input], target: str) -> None:
    with suppress(OSError):
        status = os.fstat(1) if target == PIPE else os.stat(target)
        for source in sources:
            if source.size is not None and os.path.samestat(source.status, status):
                raise Failure(f"{source.name}: the output is the input itself")


def accesses(sources: list[Input]) -> list[Access]:
    return [source.access for source in sources if source.size is not None]


@contextmanager
def made_from(sources: list[Input], target: str, *, force: bool) -> Iterator[Output]:
    """Open the output before the work, so that a refusal comes at once, and commit it after."""
    refuse_same_file(sources, target)
    with (
        blaming("standard output" if target == PIPE else target),
        Output(standard_output())
        if target == PIPE
        else open_output(target, overwrite=force, sources=accesses(sources)) as output,
    ):
        yield output
        output.commit()
