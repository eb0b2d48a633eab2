"""comsr train."""

from typing import Any

import click

from ..._files.binary import write_all
from ..._layout.dialect import NO_SEQUENCES
from ..._tasks import interruptibly
from .. import options
from ..inputs import Input, sequences_in
from ..outputs import made_from, output_option
from ..running import Failure, example


@click.command(epilog=example("train normal.txt -o normal.csd"))
@click.argument("file", type=click.Path(allow_dash=True, readable=False))
@output_option("DICTIONARY")
@options.force_option
@options.max_size_option
@options.layout_options
def train(file: str, output: str, force: bool, max_size: int | None, **layout: Any) -> None:
    """Keep the rules of a file's sequences in a dictionary, to code or score others like them.

    FILE may be anything that comsr-pack reads, or an archive.
    """
    from ..._dictionary.training import sample_of, train_on

    source = Input.at(file)
    with made_from([source], output, force=force) as out:
        if out.file.isatty():
            raise Failure("will not write a dictionary to a terminal: name a file, or redirect the output")
        with sequences_in(file, max_size, **layout) as found:
            sample = sample_of(sequence for _, sequence in found)
        if not sample:
            raise Failure(f"{source.name}: {NO_SEQUENCES}")
        write_all(out.file, interruptibly(lambda: train_on(sample)).to_bytes())
