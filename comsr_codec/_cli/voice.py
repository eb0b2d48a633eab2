"""Notes and sizes on standard error, as -q and -v allow."""

from collections.abc import Callable
from typing import NamedTuple

import click

from .inputs import Input
from .running import say


class Voice(NamedTuple):
    """How much is said."""

    quiet: bool
    verbose: bool

    @classmethod
    def checked(cls, quiet: bool, verbose: bool) -> "Voice":
        if quiet and verbose:
            raise click.UsageError("-q and -v cannot be used together")
        return cls(quiet, verbose)

    def note(self, message: str) -> None:
        if not self.quiet:
            say(message)

    def about(self, source: Input) -> Callable[[str], None]:
        return lambda note: self.note(f"{source.name}: {note}")

    def report(self, name: str, before: int, after: int) -> None:
        if self.verbose:
            say(f"{name}: {before:,} -> {after:,} bytes" + (f" ({after / before:.2%})" if before else ""))
