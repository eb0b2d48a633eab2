"""What packing and unpacking share: pairing sources with outputs, and removing sources safely."""

import os
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import NamedTuple

import click

from ..._files.locations import SUFFIX
from ..._files.outputs import Output, open_output
from ..inputs import PIPE, Input
from ..outputs import refuse_same_file, statuses
from ..running import Failure, blaming, each, standard_output
from ..voice import Voice
from .line_ends import LineEndCheck


def is_archive_name(path: str) -> bool:
    return path.lower().endswith(SUFFIX) and os.path.basename(path).lower() != SUFFIX


class Flags(NamedTuple):
    """The values of file_options."""

    files: tuple[str, ...]
    output: str | None
    stdout: bool
    force: bool
    remove: bool
    recursive: bool
    quiet: bool
    verbose: bool
    threads: int

    def check(self) -> None:
        if self.stdout and self.output is not None:
            raise click.UsageError("-o and -c cannot be used together")
        Voice.checked(self.quiet, self.verbose)

    @property
    def voice(self) -> Voice:
        return Voice(self.quiet, self.verbose)

    def removable(self, sources: list[Input], output: Output) -> list[Input]:
        """A source goes only if what replaces it is in a file that has been synced."""
        if self.remove and not output.durable:
            self.voice.note("--rm is ignored unless the output is a file")
        return [source for source in sources if self.remove and output.durable and source.is_file]


def new_output(sources: list[Input], target: str, flags: Flags) -> Output:
    if target == PIPE:
        return Output(standard_output())
    # A link is followed only where the user named it.
    return open_output(
        target, overwrite=flags.force, sources=statuses(sources), follow=flags.output is not None
    )


def archive_output(sources: list[Input], target: str, flags: Flags) -> Output:
    output = new_output(sources, target, flags)
    if output.file.isatty():
        output.close()
        raise Failure("will not write an archive to a terminal: use -o, or redirect the output")
    return output


def _output_status(flags: Flags) -> os.stat_result | None:
    with suppress(OSError):
        if flags.stdout or flags.output == PIPE:
            return os.fstat(1)
        if flags.output is not None:
            return os.stat(flags.output)
    return None


def paths_of(flags: Flags, *, archives: bool) -> list[str | Failure]:
    """Return the files to work on. Under -r, a folder gives its archives, or else all its other files."""
    if not flags.recursive:
        return [
            Failure(f"{path}: is a directory; -r takes the files under it")
            if path != PIPE and os.path.isdir(path)
            else path
            for path in flags.files or (PIPE,)
        ]
    from .walking import files_under

    def wanted(name: str) -> bool:
        return is_archive_name(name) == archives

    paths: list[str | Failure] = []
    for path in flags.files or (PIPE,):
        if path == PIPE or not os.path.isdir(path):
            paths.append(path)
        elif found := list(files_under(path, wanted, _output_status(flags), flags.voice.note)):
            paths += found
        else:
            flags.voice.note(f"{path}: has no {'archives' if archives else 'files to pack'}")
    return paths


def source_at(path: str | Failure) -> Input:
    if isinstance(path, Failure):
        raise path
    return Input.at(path)


def transfer_all(
    paths: list[str | Failure],
    flags: Flags,
    target_of: Callable[[str], str],
    transfer: Callable[[list[Input], str, LineEndCheck], None],
) -> None:
    """Send each file to its own target, or with -o all of them to one."""

    piped = LineEndCheck(flags.voice.note)

    def send(group: list[str | Failure]) -> None:
        sources = list(map(source_at, group))
        target = (
            flags.output
            if flags.output is not None
            else PIPE
            if flags.stdout or sources[0].path == PIPE
            else target_of(sources[0].path)
        )
        refuse_same_file(sources, target)
        name = "standard output" if target == PIPE else target
        with blaming(name):
            transfer(sources, target, piped if target == PIPE else LineEndCheck(flags.voice.note))
        if len(sources) > 1:
            flags.voice.note(f"{name}: holds the {len(sources)} files one after another, without their names")

    groups = [paths] if paths and flags.output is not None else [[path] for path in paths]
    each([partial(send, group) for group in groups])
