"""Folders of archives, local or at a URL. Only comsr_codec.dask imports this, as it needs fsspec."""

import glob
import io
import os
import re
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from typing import IO, Any, NamedTuple

import fsspec
from fsspec.implementations.local import LocalFileSystem
from fsspec.implementations.memory import MemoryFileSystem

from .locations import SUFFIX, Location
from .outputs import Output, open_output

UNFINISHED = ".unfinished"
"""Marks a folder in which only some of the parts may have their names yet."""
_PART = re.compile(r"part-\d+\.csr")
_DRAFT = re.compile(r"\.+part-\d+\.csr\..+\.tmp")


class Address(NamedTuple):
    """A file or folder, in a form that can be sent to a worker."""

    system: Any
    path: str
    """As the file system knows it."""
    shown: str
    """As a user would write it: a URL, or a local path."""

    @classmethod
    def of(cls, given: str | os.PathLike[str]) -> "Address":
        if _is_url(text := os.fspath(given)):
            system, path = fsspec.core.url_to_fs(text)
            return cls(system, path, text)
        return cls(LocalFileSystem(), os.path.abspath(text), os.path.abspath(text))

    @property
    def is_local(self) -> bool:
        return isinstance(self.system, LocalFileSystem)

    def child(self, name: str) -> "Address":
        first, link, rest = self.shown.partition("::") if _is_url(self.shown) else (self.shown, "", "")
        if "://" not in first and link:  # in simplecache::s3://a, the path is not in the first link
            first, link, rest = self.shown, "", ""
        return Address(self.system, _joined(self.path, name), _joined(first, name) + link + rest)

    def names(self) -> list[str]:
        self.system.invalidate_cache(self.path)
        with suppress(FileNotFoundError):
            paths = self.system.ls(self.path, detail=False)
            return sorted(path.rstrip("/").rpartition("/")[2] for path in paths)
        return []

    def open(self) -> IO[bytes]:
        if self.is_local:
            return open(self.path, "rb")
        if isinstance(self.system, MemoryFileSystem):  # it would give every thread the same file object
            return io.BytesIO(self.system.cat_file(self.path))
        file: IO[bytes] = self.system.open(self.path, "rb")
        return file

    @contextmanager
    def output(self) -> Iterator[Output]:
        if self.is_local:
            with open_output(self.path, overwrite=True) as output:
                yield output
        else:
            with self.system.open(self.path, "wb") as file:
                yield Output(file)


def _is_url(text: str) -> bool:
    return bool(re.match(r"(?i)(?:[a-z][a-z0-9+._-]*::)*[a-z][a-z0-9+._-]*://", text))


def _joined(folder: str, name: str) -> str:
    return folder + name if folder.endswith("/") or not folder else f"{folder}/{name}"


def _archives(names: list[str]) -> list[str]:
    return [name for name in names if name.endswith(SUFFIX) and not name.startswith(".")]


def _matches(given: str | os.PathLike[str], pattern: Address) -> list[Address]:
    if not _is_url(text := os.fspath(given)):  # the working folder's name is no part of the pattern
        return [Address.of(path) for path in sorted(glob.glob(os.path.normpath(text)))]
    system, paths = pattern.system, sorted(pattern.system.glob(pattern.path))
    return [Address(system, path, system.unstrip_protocol(path)) for path in paths]


def find_archives(given: str | os.PathLike[str]) -> list[Address]:
    """Return the archives of a folder, file or glob pattern."""
    address = Address.of(given)
    system = address.system
    if system.isdir(address.path):
        found = [address.child(name) for name in _archives(address.names())]
    else:
        found = [address] if system.exists(address.path) else _matches(given, address)
    if not found:
        raise FileNotFoundError(f"no archives at {address.shown}")
    parts = (each.path.rpartition("/") for each in found)
    for folder in {folder + slash for folder, slash, name in parts if _PART.fullmatch(name)}:
        if system.exists(folder + UNFINISHED):
            raise FileNotFoundError(f"parts are missing from {folder}: to_archives did not finish writing it")
    return found


class NewFolder:
    """Parts are written as hidden drafts, and get their names only when all of them are there.

    A draft's name is its run's alone, so a task that outlives a failed run cannot harm the next.
    """

    def __init__(self, folder: Address, count: int) -> None:
        self._folder = folder
        names = [f"part-{number:0{max(5, len(str(count)))}}{SUFFIX}" for number in range(count)]
        run = os.urandom(6).hex()
        self.parts = [folder.child(name) for name in names]
        self.drafts = [folder.child(f".{name}.{run}.tmp") for name in names]
        folder.system.makedirs(folder.path, exist_ok=True)
        self._refuse_archives()
        self.clear()

    def _refuse_archives(self) -> None:
        names = self._folder.names()
        if any(UNFINISHED not in names or not _PART.fullmatch(name) for name in _archives(names)):
            shown = self._folder.shown
            raise FileExistsError(f"{shown} already holds archives, which would mix with the new ones")

    def clear(self) -> None:
        """Remove what an unfinished run has left, its mark last."""
        names = self._folder.names()
        left = [name for name in names if _DRAFT.fullmatch(name)]
        if UNFINISHED in names:
            left += [*filter(_PART.fullmatch, names), UNFINISHED]
        for name in left:
            with suppress(FileNotFoundError):
                self._folder.system.rm_file(self._folder.child(name).path)

    def commit(self) -> None:
        self._refuse_archives()
        system, mark = self._folder.system, self._folder.child(UNFINISHED)
        with mark.output() as output:
            output.commit()
        for draft, part in zip(self.drafts, self.parts, strict=True):
            if draft.is_local:
                os.rename(draft.path, part.path)
            else:  # mv() would take a [ in a name for a pattern
                system.cp_file(draft.path, part.path)
                system.rm_file(draft.path)
        system.rm_file(mark.path)
        if mark.is_local:
            with closing(Location(mark.path)) as location:
                location.sync()
