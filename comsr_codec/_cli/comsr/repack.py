"""comsr repack."""

import click

from ..._coding.levels import LEVELS
from ..._writing.packing import settings
from .. import options
from ..inputs import PIPE, Input
from ..progress import progress
from ..running import blaming, example
from ..voice import Voice


@click.command(epilog=example("repack all.csr --level best"))
@options.archive_argument
@click.option(
    "--level", type=click.Choice(list(LEVELS)), help="Recode at this level; else blocks keep theirs."
)
@options.block_size_option
@options.max_size_option
@options.work_options
def repack(
    archive: str,
    level: str | None,
    block_size: int,
    max_size: int | None,
    quiet: bool,
    verbose: bool,
    threads: int,
) -> None:
    """Rewrite an archive in place, merging the small pieces that appends left."""
    from ..._writing import repacking

    if archive == PIPE:
        raise click.UsageError("repack rewrites a file in place, so it cannot take standard input")
    voice = Voice.checked(quiet, verbose)
    chosen = settings(block_size=block_size, threads=threads)
    done = 0

    def report(offset: int) -> None:
        nonlocal done
        done = offset

    with blaming(archive), progress(archive, lambda: done, Input.at(archive).size, quiet=quiet):
        result = repacking.repack(archive, chosen, LEVELS[level] if level else None, max_size, report)
    if result.had_unfinished_append:
        voice.note(f"{archive}: an append that was never finished has been dropped")
    if result.was_padded:
        voice.note(f"{archive}: the zeros that padded it have been dropped")
    if result.had_unknown_parts:
        voice.note(f"{archive}: the optional parts that a newer version wrote have been dropped")
    if result.other_names:
        voice.note(f"{archive}: its other hard links still lead to the archive as it was")
    voice.report(archive, result.old_size, result.new_size)
