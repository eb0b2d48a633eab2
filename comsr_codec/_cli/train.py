"""comsr train."""

from typing import Any

import click

from .._archive.outputs import Output, open_output
from .._container.files import write_all
from .._tasks import Task
from . import options
from .inputs import PIPE, Input, sequences_in
from .running import Failure, blaming, standard_output
from .transfers import refuse_same_file, statuses


@click.command(epilog="\b\nExample:\n  comsr train normal.txt -o normal.csd")
@click.argument("file", type=click.Path(allow_dash=True, readable=False))
@click.option(
    "-o",
    "--output",
    metavar="DICTIONARY",
    required=True,
    type=click.Path(readable=False),
    help="The file to write.",
)
@click.option("-f", "--force", is_flag=True, help="Overwrite an existing file.")
@options.max_size_option
@options.layout_options
def train(file: str, output: str, force: bool, max_size: int | None, **layout: Any) -> None:
    """Keep the rules of a file's sequences in a dictionary, to code or score others like them.

    FILE may be anything that comsr-pack reads, or an archive.
    """
    from .._dictionary.training import sample_of, train_on

    source = Input.at(file)
    refuse_same_file([source], output)
    with (
        blaming(output),
        Output(standard_output())
        if output == PIPE
        else open_output(output, overwrite=force, sources=statuses([source])) as out,
    ):
        if out.file.isatty():
            raise Failure("will not write a dictionary to a terminal: name a file, or redirect the output")
        with sequences_in(file, max_size, **layout) as found:
            sample = sample_of(sequence for _, sequence in found)
        if not sample:
            raise Failure(f"{source.name}: found no sequences")
        write_all(out.file, Task(lambda: train_on(sample)).result().to_bytes())
        out.commit()
