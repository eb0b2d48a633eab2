"""comsr-unpack."""

import os
from collections.abc import Iterator
from contextlib import closing
from functools import partial
from typing import IO, Any

import click

from ..._container.segments import Walk
from ..._container.stream import Stream
from ..._errors import DamagedError
from ..._files.binary import write_all
from ..._files.locations import SUFFIX
from ..._reading.unpacking import unpack, unpack_damaged, without_parts
from .. import options
from ..inputs import Input
from ..progress import progress
from ..running import CONTEXT, Failure, say, version_option
from .line_ends import LineEndCheck
from .numbered_levels import NumberedLevels
from .transfers import Flags, is_archive_name, new_output, paths_of, transfer_all

EXAMPLES = """\b
Examples:
  comsr-unpack clicks.txt.csr                  writes clicks.txt
  comsr-unpack -c clicks.txt.csr | head
  comsr-unpack --test *.csr
  comsr-unpack -l -r logs
  comsr-unpack --salvage damaged.csr -o rescued.txt
"""


def _target_of(source: Input) -> str:
    if not is_archive_name(path := source.path):
        raise Failure(f"{path}: does not end in {SUFFIX}; name the output with -o, or use -c")
    return path[: -len(SUFFIX)]


def _chunks(source: Input, stream: Stream, flags: Flags, max_size: int | None) -> Iterator[bytes | str]:
    walk, complaints = Walk(stream, max_size), list[str]()
    # Walking a file first finds a cut, or a size over the cap, before anything is written.
    heads = list(walk.complete()) if stream.seekable else walk.complete()
    checked = (without_parts(stream, head, complaints.append) for head in heads)
    yield from unpack(stream, checked, flags.threads, live=True)
    yield from complaints
    if walk.unfinished and flags.remove:
        raise Failure(f"{source.name}: an append to it is unfinished or under way, so --rm is refused")
    for note in walk.notes:
        flags.voice.note(f"{source.name}: {note}")


def _unpack(
    source: Input, out: IO[bytes], line_ends: LineEndCheck, flags: Flags, salvage: bool, max_size: int | None
) -> bool:
    """Return whether the archive was whole."""
    size, whole = 0, True
    with source.opened() as file, closing(Stream(file, rewindable=salvage)) as stream:
        chunks = (
            unpack_damaged(stream, flags.threads, max_size, flags.voice.about(source))
            if salvage
            else _chunks(source, stream, flags, max_size)
        )
        with progress(source.name, lambda: stream.offset, source.size, quiet=flags.quiet or out.isatty()):
            for chunk in chunks:
                if isinstance(chunk, str):
                    say(f"{source.name}: {chunk}" + f" (at byte {size} of the output)" * salvage)
                    whole = False
                else:
                    line_ends.see(source, chunk)
                    write_all(out, chunk)
                    size += len(chunk)
        if not size and not (whole and stream.offset):
            raise DamagedError("no intact block was found")
    flags.voice.report(source.name, source.size or stream.offset, size)
    return whole


def _transfer(
    sources: list[Input],
    target: str,
    line_ends: LineEndCheck,
    flags: Flags,
    salvage: bool,
    max_size: int | None,
) -> None:
    with new_output(sources, target, flags) as output:
        removable = flags.removable(sources, output)
        damaged = [
            source
            for source in sources
            if not _unpack(source, output.file, line_ends, flags, salvage, max_size)
        ]
        output.commit()
    if damaged:
        read = "only its intact blocks were read" if salvage else "all its bytes were read, though"
        raise Failure(f"{damaged[0].name}: the archive is damaged; {read}")
    for source in removable:
        source.remove_archive()


def act(action: str, flags: Flags, salvage: bool = False, max_size: int | None = None) -> None:
    """Do what one of action_options asks for."""
    if action != "unpack" and (flags.output is not None or flags.remove):
        raise click.UsageError(f"--{action} writes and removes nothing, so it takes no -o or --rm")
    if action == "list" and salvage:
        raise click.UsageError("--list and --salvage cannot be used together")
    paths = paths_of(flags, archives=True)
    transfer = partial(_transfer, flags=flags, salvage=salvage, max_size=max_size)
    if action == "list":
        from .sizes import list_sizes

        list_sizes(paths, flags.voice, max_size)
    elif action == "test":
        transfer_all(
            paths,
            flags._replace(stdout=False),
            lambda _: os.devnull,
            lambda sources, _, line_ends: transfer(sources, os.devnull, line_ends),
        )
    else:
        transfer_all(paths, flags, _target_of, transfer)


@click.command(cls=NumberedLevels, context_settings=CONTEXT, epilog=EXAMPLES)
@options.file_options
@options.action_options
@options.salvage_option
@options.max_size_option
@options.ignored_level_options
@version_option
def command(action: str | None, salvage: bool, max_size: int | None, **given: Any) -> None:
    """Unpack each FILE.csr into FILE. With no FILE, or -, read standard input."""
    flags = Flags(**given)
    flags.check()
    act(action or "unpack", flags, salvage, max_size)
