"""What packing and unpacking share: pairing sources with outputs, and removing sources safely."""

import os
import stat
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import click

from ..._files.locations import SUFFIX
from ..._files.outputs import Output, open_output
from ..inputs import PIPE, Input
from ..outputs import accesses, refuse_same_file
from ..running import Failure, blaming, each, standard_output
from ..voice import Voice
from .line_ends import LineEndCheck

if TYPE_CHECKING:
    from ..._writing.appending import Appendix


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
        target, overwrite=flags.force, sources=accesses(sources), follow=flags.output is not None
    )


def archive_output(sources: list[Input], target: str, flags: Flags) -> Output:
    output = new_output(sources, target, flags)
    if output.file.isatty():
        output.close()
        raise Failure("will not write an archive to a terminal: use -o, or redirect the output")
    return output


def appendix_to(sources: list[Input], target: str, flags: Flags, *, thorough: bool = False) -> "Appendix":
    from ..._writing.appending import Appendix

    appendix = Appendix(target, accesses(sources), thorough=thorough)
    if appendix.was_padded:
        flags.voice.note(f"{target}: the zeros that padded it have been dropped")
    return appendix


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


def _identity(target: str) -> tuple[int, int] | None:
    """Tell a regular file by more than its name, which has many spellings."""
    with suppress(OSError):
        if target != PIPE and stat.S_ISREG((status := os.lstat(target)).st_mode):
            return status.st_dev, status.st_ino
    return None


def transfer_all(
    paths: list[str | Failure],
    flags: Flags,
    target_of: Callable[[Input], str],
    transfer: Callable[[list[Input], str, LineEndCheck], None],
    *,
    unzip: bool = False,
    append: bool = False,
) -> None:
    """Send each file to its own target, or with -o all of them to one, less any that cannot be unzipped."""
    piped = LineEndCheck(flags.voice.note)
    made: dict[tuple[int, int] | None, Input] = {}
    """The source of each file that this run has written, which even -f must not replace."""

    def take(group: list[str | Failure]) -> None:
        sources = [source_at(path)._replace(unzip=unzip) for path in group]
        if len(sources) == 1:
            send(sources)
            return
        sound: list[Input] = []

        def check(source: Input) -> None:
            source.check_zipped()
            sound.append(source)

        each([*(partial(check, source) for source in sources), lambda: send(sound) if sound else None])

    def send(sources: list[Input]) -> None:
        target = (
            flags.output
            if flags.output is not None
            else PIPE
            if flags.stdout or sources[0].path == PIPE
            else target_of(sources[0])
        )
        refuse_same_file(sources, target)
        if (other := made.get(_identity(target))) and not os.path.samestat(other.status, sources[0].status):
            raise Failure(f"{sources[0].name}: its output, {target}, has just been made from {other.name}")
        name = "standard output" if target == PIPE else target
        with blaming(name):
            transfer(sources, target, piped if target == PIPE else LineEndCheck(flags.voice.note))
        if not append and (identity := _identity(target)):
            made[identity] = sources[0]
        if len(sources) > 1:
            flags.voice.note(f"{name}: holds the {len(sources)} files one after another, without their names")

    groups = [paths] if paths and flags.output is not None else [[path] for path in paths]
    each([partial(take, group) for group in groups])
