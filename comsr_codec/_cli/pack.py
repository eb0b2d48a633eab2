"""comsr-pack."""

from functools import partial
from typing import Any, NoReturn

import click

from .._archive.appending import Appendix
from .._archive.outputs import Output
from .._archive.packing import DEFAULT_BLOCK_SIZE, Packer, Settings, settings
from .._archive.unpacking import unpack
from .._coding.levels import LEVELS
from .._container.files import read_some, read_up_to
from .._container.segments import SegmentWriter, Walk
from .._container.stream import Stream
from . import options
from .inputs import PIPE, Input
from .progress import progress
from .running import CONTEXT, Failure, run, version_option
from .transfers import SUFFIX, Flags, new_output, statuses, transfer_all

EXAMPLES = """\b
Examples:
  comsr-pack clicks.txt                        writes clicks.txt.csr
  comsr-pack --level best --rm *.seq
  comsr-pack --case order --event step log.csv
  comsr-pack --append -o all.csr today.txt
  xz -dc old.txt.xz | comsr-pack -o old.txt.csr
"""


def _pack(source: Input, output: Output, chosen: Settings, flags: Flags) -> None:
    segment = SegmentWriter(output.file, pending=output.pending)
    packer = Packer(segment, chosen, lambda note: flags.note(f"{source.name}: {note}"))
    with (
        source.opened() as file,
        progress(source.name, lambda: packer.packed, source.size, quiet=flags.quiet),
    ):
        while chunk := read_some(file):
            packer.write(chunk)
        packer.finish()
    flags.report(source, packer.packed, segment.size)


def _same_bytes(source: Input, output: Output, start: int, flags: Flags) -> bool:
    """Decode the segment just written, from `start` on, and compare it with the source."""
    end = output.file.tell()
    output.file.seek(start)
    stream = Stream(output.file)
    with source.opened() as file, progress("checking", lambda: stream.offset, end - start, quiet=flags.quiet):
        chunks = unpack(stream, Walk(stream).one_segment(), flags.threads)
        same = all(read_up_to(file, len(chunk)) == chunk for chunk in chunks) and not file.read(1)
    output.file.seek(end)
    return same


def _transfer(sources: list[Input], target: str, chosen: Settings, flags: Flags, append: bool) -> None:
    if target == PIPE and append:
        raise click.UsageError("--append needs an archive to add to: name it with -o")
    # Each append is a step of its own, so that a fault in one keeps those before it.
    for group in [[source] for source in sources] if append else [sources]:
        thorough = flags.remove and group[0] is sources[0]
        with (
            Appendix(target, statuses(group), thorough=thorough)
            if append
            else new_output(group, target, flags) as output
        ):
            if output.file.isatty():
                raise Failure("will not write an archive to a terminal: use -o, or redirect the output")
            removable = flags.removable(group, output)
            for source in group:
                start = output.file.tell() if output.durable else 0
                _pack(source, output, chosen, flags)
                if source in removable and not _same_bytes(source, output, start, flags):
                    raise Failure(
                        f"{source.name}: changed while it was being read, or was packed wrongly; "
                        "it is kept, and nothing was written"
                    )
            output.commit()
        for source in removable:
            source.remove()


@click.command(context_settings=CONTEXT, epilog=EXAMPLES)
@options.file_options
@click.option("--append", is_flag=True, help="Add to the archive, or create it.")
@click.option(
    "--level",
    type=click.Choice(list(LEVELS)),
    default="default",
    help="How blocks are coded; `default` if not given.",
)
@click.option(
    "--minsup", metavar="S", type=float, help="The least share of sequences that a rule must hold in."
)
@click.option(
    "--minconf", metavar="C", type=float, help="A rule's least confidence. With both, ComSR_ful runs in full."
)
@click.option(
    "--block-size", metavar="SIZE", type=options.size, help="Input per block: 4M unless given, at most 32M."
)
@options.layout_options
@version_option
def command(append: bool, block_size: int | None, **given: Any) -> None:
    """Pack each FILE of sequences into FILE.csr. With no FILE, or -, read standard input."""
    flags = Flags(**{name: given.pop(name) for name in Flags._fields})
    flags.check()
    chosen = settings(
        block_size=DEFAULT_BLOCK_SIZE if block_size is None else block_size, threads=flags.threads, **given
    )
    transfer_all(
        flags, lambda path: path + SUFFIX, partial(_transfer, chosen=chosen, flags=flags, append=append)
    )


def main() -> NoReturn:
    run(command)
