"""What packing and unpacking share: pairing sources with outputs, and removing sources safely."""

import os
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import NamedTuple

import click

from .._archive.outputs import Output, open_output
from .inputs import PIPE, Input
from .running import Failure, blaming, each, say, standard_output

SUFFIX = ".csr"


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

    def report(self, source: Input, before: int, after: int) -> None:
        if self.verbose:
            say(
                f"{source.name}: {before:,} -> {after:,} bytes"
                + (f" ({after / before:.2%})" if before else "")
            )

    def removable(self, sources: list[Input], output: Output) -> list[Input]:
        """A source goes only if what replaces it is in a file that has been synced."""
        if self.remove and not output.durable:
            self.note("--rm is ignored unless the output is a file")
        return [source for source in sources if self.remove and output.durable and source.is_file]


def refuse_same_file(sources: list[Input], target: str) -> None:
    with suppress(OSError):
        status = os.fstat(1) if target == PIPE else os.stat(target)
        for source in sources:
            if source.size is not None and os.path.samestat(source.status, status):
                raise Failure(f"{source.name}: the output is the input itself")


def statuses(sources: list[Input]) -> list[os.stat_result]:
    return [source.status for source in sources if source.size is not None]


def new_output(sources: list[Input], target: str, flags: Flags) -> Output:
    if target == PIPE:
        return Output(standard_output())
    # A link is followed only where the user named it.
    return open_output(
        target, overwrite=flags.force, sources=statuses(sources), follow=flags.output is not None
    )


def transfer_all(
    flags: Flags, target_of: Callable[[str], str], transfer: Callable[[list[Input], str], None]
) -> None:
    """Send each file to its own target, or with -o all of them to one."""

    def send(paths: tuple[str, ...]) -> None:
        sources = [Input.at(path) for path in paths]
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
