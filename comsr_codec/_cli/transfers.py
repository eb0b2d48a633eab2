"""What packing and unpacking share: pairing sources with outputs, and removing sources safely."""

import os
import stat
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import IO, NamedTuple

import click

from .._archive.outputs import Output, open_output
from .running import Failure, blaming, each, say, standard_output

PIPE = "-"
SUFFIX = ".csr"


class Source(NamedTuple):
    path: str
    status: os.stat_result
    """As it was before it was read."""

    @classmethod
    def at(cls, path: str) -> "Source":
        with blaming(path):
            source = cls(path, os.fstat(0) if path == PIPE else os.stat(path))
        if stat.S_ISDIR(source.status.st_mode):
            raise Failure(f"{source.name}: is a directory")
        if path == PIPE and os.isatty(0):
            raise click.UsageError("no file given, and standard input is a terminal")
        return source

    @property
    def name(self) -> str:
        return "standard input" if self.path == PIPE else self.path

    @property
    def size(self) -> int | None:
        return self.status.st_size if stat.S_ISREG(self.status.st_mode) else None

    @property
    def is_file(self) -> bool:
        return self.path != PIPE and self.size is not None

    @contextmanager
    def opened(self) -> Iterator[IO[bytes]]:
        """Unbuffered, since a buffered read of a pipe can sleep through Ctrl-C."""
        with (
            blaming(self.name),
            open(0 if self.path == PIPE else self.path, "rb", buffering=0, closefd=self.path != PIPE) as file,
        ):
            yield file

    def remove(self) -> None:
        def marks(status: os.stat_result) -> tuple[int, ...]:
            return status.st_dev, status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns

        with blaming(self.name):
            if marks(os.stat(self.path)) != marks(self.status):
                raise Failure(f"{self.name}: changed while it was being read, so it was not removed")
            os.unlink(self.path)


class Flags(NamedTuple):
    """The values of file_options."""

    files: tuple[str, ...]
    output: str | None
    stdout: bool
    force: bool
    remove: bool
    quiet: bool
    verbose: bool
    threads: int

    def check(self) -> None:
        if self.stdout and self.output is not None:
            raise click.UsageError("-o and -c cannot be used together")
        if self.quiet and self.verbose:
            raise click.UsageError("-q and -v cannot be used together")

    def note(self, message: str) -> None:
        if not self.quiet:
            say(message)

    def report(self, source: Source, before: int, after: int) -> None:
        if self.verbose:
            say(
                f"{source.name}: {before:,} -> {after:,} bytes"
                + (f" ({after / before:.2%})" if before else "")
            )

    def removable(self, sources: list[Source], output: Output) -> list[Source]:
        """A source goes only if what replaces it is in a file that has been synced."""
        if self.remove and not output.durable:
            self.note("--rm is ignored unless the output is a file")
        return [source for source in sources if self.remove and output.durable and source.is_file]


def refuse_same_file(sources: list[Source], target: str) -> None:
    with suppress(OSError):
        status = os.fstat(1) if target == PIPE else os.stat(target)
        for source in sources:
            if source.size is not None and os.path.samestat(source.status, status):
                raise Failure(f"{source.name}: the output is the input itself")


def statuses(sources: list[Source]) -> list[os.stat_result]:
    return [source.status for source in sources if source.size is not None]


def new_output(sources: list[Source], target: str, flags: Flags) -> Output:
    if target == PIPE:
        return Output(standard_output())
    return open_output(target, overwrite=flags.force, sources=statuses(sources))


def transfer_all(
    flags: Flags, target_of: Callable[[str], str], transfer: Callable[[list[Source], str], None]
) -> None:
    """Send each file to its own target, or with -o all of them to one."""

    def send(paths: tuple[str, ...]) -> None:
        sources = [Source.at(path) for path in paths]
        target = (
            flags.output
            if flags.output is not None
            else PIPE
            if flags.stdout or paths[0] == PIPE
            else target_of(paths[0])
        )
        refuse_same_file(sources, target)
        with blaming("standard output" if target == PIPE else target):
            transfer(sources, target)

    paths = flags.files or (PIPE,)
    groups = [paths] if flags.output is not None else [(path,) for path in paths]
    each([partial(send, group) for group in groups])
