"""The files that a command reads."""

import os
import stat
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from typing import IO, TYPE_CHECKING, Any, NamedTuple, cast

import click

from .._files.binary import read_some, read_up_to
from .._files.compressed import MAGIC_SIZE, UnzippedFile, compression_of
from .._files.locations import Location
from .._files.locks import try_lock
from .._files.permissions import Access
from .._layout.layouts import Layout
from .running import Failure, blaming, say

if TYPE_CHECKING:
    from .._reading.batches import Labelled
    from .._reading.blocks import Blocks
    from .._reading.contents import Contents

PIPE = "-"


class Input(NamedTuple):
    path: str
    access: Access
    """As it was before it was read."""
    unzip: bool = False
    """Whether its content is what it holds, if it is compressed."""

    @classmethod
    def at(cls, path: str) -> "Input":
        with blaming(path):
            found = cls(path, Access.of(0 if path == PIPE else path))
        if stat.S_ISDIR(found.status.st_mode):
            raise Failure(f"{found.name}: is a directory")
        if path == PIPE and os.isatty(0):
            raise click.UsageError("no file given, and standard input is a terminal")
        return found

    @property
    def status(self) -> os.stat_result:
        return self.access.status

    @property
    def name(self) -> str:
        return "standard input" if self.path == PIPE else self.path

    @property
    def size(self) -> int | None:
        return self.status.st_size if stat.S_ISREG(self.status.st_mode) else None

    @property
    def is_file(self) -> bool:
        """Whether it can be read again, and removed. A name such as /dev/stdin is not the file's own."""
        if self.path == PIPE or self.size is None:
            return False
        with blaming(self.name), closing(Location(self.path)) as location:
            return location.descriptor is None

    @contextmanager
    def opened(self) -> Iterator[IO[bytes]]:
        """Unbuffered, since a buffered read of a pipe can sleep through Ctrl-C."""
        with (
            blaming(self.name),
            open(0 if self.path == PIPE else self.path, "rb", buffering=0, closefd=self.path != PIPE) as file,
        ):
            yield file

    @contextmanager
    def content(self) -> Iterator[IO[bytes]]:
        """The bytes to pack."""
        with self.opened() as file:
            yield cast(IO[bytes], UnzippedFile(file)) if self.unzip else file

    @property
    def is_zipped_file(self) -> bool:
        """Whether it is to be unzipped, as far as can be told without using it up."""
        if not (self.unzip and self.is_file):
            return False
        with self.opened() as file:
            return compression_of(read_up_to(file, MAGIC_SIZE)) is not None

    def check_zipped(self) -> None:
        """Find a cut or damage beforehand, for an output that is shared or cannot be taken back."""
        if self.is_zipped_file:
            with self.content() as file:
                while read_some(file):
                    pass

    def remove(self) -> None:
        def marks(status: os.stat_result) -> tuple[int, ...]:
            return status.st_dev, status.st_ino, status.st_size, status.st_mtime_ns

        with blaming(self.name):
            then, now = self.status, os.stat(self.path)
            # Removing another of its hard links has moved the time of the last change of any kind.
            touched = now.st_ctime_ns != then.st_ctime_ns and now.st_nlink >= then.st_nlink
            if touched or marks(now) != marks(then):
                raise Failure(f"{self.name}: changed while it was being read, so it was not removed")
            os.unlink(self.path)

    def remove_archive(self) -> None:
        """Under the lock, so that no append falls between the last look and the removal."""
        with self.opened() as file:
            if not try_lock(file):
                raise Failure(f"{self.name}: another process is changing it, so it was not removed")
            self.remove()


@contextmanager
def archive_at(path: str, max_size: int | None, threads: int = 0) -> Iterator["Contents"]:
    from .._reading.contents import Contents

    source = Input.at(path)
    with source.opened() as file, closing(Contents(file, max_size, threads=threads)) as contents:
        yield contents
        for note in contents.walk.notes:
            say(f"{source.name}: {note}")


@contextmanager
def sequences_in(
    path: str,
    max_size: int | None,
    layouts: set[Layout] | None = None,
    then: "Callable[[Blocks], None] | None" = None,
    **layout: Any,
) -> Iterator[Iterator["Labelled"]]:
    """Give the labelled sequences of a file or an archive, and print the notes on how it was read.

    `layout` has the values of layout_options. A file that is not empty must have a sequence.
    """
    from .._layout.dialect import NO_SEQUENCES, STORED_PLAIN
    from .._reading.sources import read_sequences
    from .._writing.packing import settings

    hints, source, notes = settings(**layout).hints, Input.at(path), list[str]()

    def noted(found: Iterator["Labelled"]) -> Iterator["Labelled"]:
        if first := next(found, None):
            yield first
            yield from found
        elif notes or source.size:
            cause = notes[0].removesuffix(STORED_PLAIN) if notes else NO_SEQUENCES
            raise Failure(f"{source.name}: {cause}")
        for note in notes:
            say(f"{source.name}: {note}")

    with source.opened() as file:
        yield noted(read_sequences(file, hints, notes.append, max_size, layouts, then))
