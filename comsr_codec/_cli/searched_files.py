"""The files of a search, as one stream of works, so that the threads go on from one file to the next."""

import os
import stat
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, suppress
from dataclasses import dataclass
from functools import partial
from typing import IO, TYPE_CHECKING, NamedTuple, cast

from .._container.frames import BLOCK_MARK, HEADER, MAGIC
from .._files.binary import (
    CHUNK,
    is_seekable,
    modification_time,
    read_at,
    read_some,
    read_up_to,
    temporary_file,
)
from .._files.compressed import MAGIC_SIZE, UnzippedFile, compression_of
from .._reading.contents import Contents
from .._search.grep.patterns import Patterns
from .._search.grep.pieces import Lost, Passed, Piece, Work, archive_works, plain_works
from .inputs import PIPE
from .running import Failure, blaming, say
from .transfer.walking import files_under

if TYPE_CHECKING:
    from .._search.filters import Filters

_SIGNS = len(HEADER + BLOCK_MARK)


@dataclass(eq=False)
class Searched:
    path: str
    is_in_folder: bool = False
    is_open: bool = False
    is_done: bool = False
    """Set by whoever prints, when no more of it is wanted."""

    @property
    def name(self) -> str:
        return "(standard input)" if self.path == PIPE and not self.is_in_folder else self.path


Found = Piece | Passed | Lost | Failure | None
"""None ends a file."""


def _is_archive(start: bytes) -> bool:
    """Its header may be damaged."""
    return start.startswith(MAGIC) or start[len(HEADER) : _SIGNS] == BLOCK_MARK


def is_archive_at(path: str) -> bool:
    if os.path.isfile(path):
        with suppress(OSError), open(path, "rb") as file:
            return _is_archive(file.read(_SIGNS))
    return path.endswith(".csr")


def names_file(argument: str, *, recursive: bool) -> bool:
    """Of a lone one that might be a pattern. While input comes in, a plain file's name is one."""
    if argument == PIPE or is_archive_at(argument) or (recursive and os.path.isdir(argument)):
        return True
    mode = os.fstat(0).st_mode
    return os.path.isfile(argument) and not (stat.S_ISFIFO(mode) or stat.S_ISREG(mode))


def _start_of(file: IO[bytes]) -> bytes:
    """A line that comes through a pipe is not kept waiting for the next."""
    start = read_some(file, CHUNK // 16)
    return start if start.endswith(b"\n") else start + read_up_to(file, _SIGNS - len(start))


class Search(NamedTuple):
    patterns: Patterns
    filters: "Filters | None"
    has_context: bool
    max_size: int | None
    threads: int
    complain: Callable[[str], None]

    def _packed(self, file: IO[bytes], taken: bytes, archive: IO[bytes], modified: float) -> None:
        """Entries and their cases are what packing finds."""
        from .._container.segments import SegmentWriter
        from .._writing.packing import Packer, settings

        packer = Packer(SegmentWriter(archive), settings("fast", threads=self.threads))
        packer.modified = lambda: modified
        while taken:
            packer.write(taken)
            taken = read_some(file)
        packer.finish()
        archive.seek(0)

    def _of_archive(self, name: str, file: IO[bytes], taken: bytes, modified: float) -> Iterator[Work]:
        def note(message: str) -> None:
            say(f"{name}: {message}")

        def complain(message: str) -> None:
            self.complain(f"{name}: {message}")

        with closing(Contents(file, self.max_size, taken=taken, complain=complain)) as contents:
            if self.filters:
                from .._search.grep.filtering import filtered_works

                contents.threads, given = self.threads, (self.patterns, self.filters, note, modified)
                yield from filtered_works(contents, *given, has_context=self.has_context)
            else:
                yield from archive_works(contents, self.patterns)
            for message in contents.walk.notes:
                note(message)

    def _of_file(self, name: str, file: IO[bytes]) -> Iterator[Work]:
        modified = modification_time(file)
        if not is_seekable(file) or compression_of(read_at(file, file.tell(), MAGIC_SIZE)):
            file = cast(IO[bytes], UnzippedFile(file))
        if _is_archive(taken := _start_of(file)):
            yield from self._of_archive(name, file, taken, modified)
        elif self.filters:
            with temporary_file() as archive:
                self._packed(file, taken, archive, modified)
                yield from self._of_archive(name, archive, b"", modified)
        else:
            yield from plain_works(file, taken, self.patterns)

    def _works(self, searched: Searched) -> Iterator[Callable[[], Found]]:
        is_pipe = searched.name != searched.path
        try:
            with (
                blaming(searched.name),
                open(0 if is_pipe else searched.path, "rb", 0, closefd=not is_pipe) as file,
            ):
                searched.is_open = True
                for work in self._of_file(searched.name, file):
                    yield work
                    if searched.is_done:
                        break
        except Failure as failure:
            yield partial(_same, failure)
        yield partial(_same, None)

    def works(self, files: Iterable[Searched | Failure]) -> Iterator[Callable[[], tuple[Searched, Found]]]:
        for own in files:
            if isinstance(own, Failure):
                yield partial(_done, Searched(""), partial(_same, own))
            else:
                yield from (partial(_done, own, work) for work in self._works(own))


def _same(found: Found) -> Found:
    return found


def _done(searched: Searched, work: Callable[[], Found]) -> tuple[Searched, Found]:
    try:
        with blaming(searched.name):
            return searched, work()
    except Failure as failure:
        return searched, failure


def files_of(paths: Iterable[str], *, recursive: bool, prints_lines: bool) -> Iterator[Searched | Failure]:
    """With no path, it is the working folder or else standard input. No line is read from where it goes."""
    output = None
    with suppress(OSError):
        output = os.fstat(1) if prints_lines else None
    for path in paths or [os.curdir if recursive else PIPE]:
        if recursive and path != PIPE and os.path.isdir(path):
            for own in files_under(path, lambda _: True, None, lambda _: None):
                found = own if isinstance(own, Failure) else own.removeprefix("./" * (not paths))
                yield found if isinstance(found, Failure) else _unless_output(Searched(found, True), output)
        else:
            yield _unless_output(Searched(path), output)


def _unless_output(searched: Searched, output: os.stat_result | None) -> Searched | Failure:
    with suppress(OSError):
        status = os.stat(searched.path if searched.name == searched.path else 0)
        if output and stat.S_ISREG(output.st_mode) and os.path.samestat(status, output):
            return Failure(f"{searched.name}: the output is the input itself")
    return searched
