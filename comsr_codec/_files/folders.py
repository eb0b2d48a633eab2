"""Folders of archives, local or at a URL. It needs fsspec, so only the extras import it.

fsspec shares one file system among all who name it, and that keeps its listings for ever, answering even
exists() and info() from them. Workers and other programs write behind its back, so none is trusted here.
"""

import errno
import glob
import os
import re
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from typing import IO, Any, NamedTuple, TypeAlias, cast

import fsspec
from fsspec.asyn import AsyncFileSystem
from fsspec.implementations.local import LocalFileSystem
from fsspec.implementations.memory import MemoryFileSystem

from .._errors import DamagedError
from .binary import modification_time
from .locations import SUFFIX, Location, os_error
from .outputs import Output, open_output
from .ranges import Ranges

Path: TypeAlias = str | os.PathLike[str]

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
            _store(text)[0].invalidate_cache()  # all, as S3 keeps those below a path, which patterns use
            system, path = fsspec.core.url_to_fs(text)
            return cls(system, path, text)
        return cls(LocalFileSystem(), os.path.abspath(text), os.path.abspath(text))

    @property
    def is_local(self) -> bool:
        return isinstance(self.system, LocalFileSystem)

    @property
    def has_ranges(self) -> bool:
        """Whether any part of a file can be had without opening it, and by several threads at once."""
        return isinstance(self.system, AsyncFileSystem | MemoryFileSystem)

    def child(self, name: str) -> "Address":
        first, link, rest = self.shown.partition("::") if _is_url(self.shown) else (self.shown, "", "")
        if "://" not in first and link:  # in simplecache::s3://a, the path is not in the first link
            first, link, rest = self.shown, "", ""
        return Address(self.system, _joined(self.path, name), _joined(first, name) + link + rest)

    def names(self) -> list[str]:
        self.system.invalidate_cache(self.path)
        with suppress(FileNotFoundError):
            paths = self.system.ls(self.path, detail=False)
            own = self.path.rstrip("/") + "/"  # S3's console makes an object of this name
            return sorted(path.rstrip("/").rpartition("/")[2] for path in paths if path != own)
        return []

    def modified(self, file: IO[bytes]) -> float:
        """In POSIX seconds, given the open file. It is now if the store does not say."""
        with suppress(NotImplementedError):
            if not self.is_local:
                return float(self.system.modified(self.path).timestamp())
        return modification_time(file)

    def _file(self, ahead: bool) -> IO[bytes]:
        if self.is_local:
            return open(self.path, "rb")
        if self.has_ranges:
            return cast(IO[bytes], Ranges(self.system, self.path, ahead=ahead))
        self.system.invalidate_cache(self.path)
        return cast(IO[bytes], self.system.open(self.path, "rb"))

    @contextmanager
    def open(self, *, ahead: bool = False) -> Iterator[IO[bytes]]:
        """`ahead` is for many small reads."""
        try:
            with self._file(ahead) as file:
                yield file
        except FileNotFoundError as error:  # a store's own message may name nothing
            raise os_error(errno.ENOENT, self.shown) from error
        except OSError as error:
            if type(error).__name__ == "FileExpired":  # from s3fs, under another link of a chained URL
                raise DamagedError("it was replaced while it was being read") from error
            raise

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


def _store(url: str) -> tuple[Any, str]:
    """Return the file system and the path of a URL's last link, where the bytes are."""
    system, path = fsspec.core.url_to_fs(url.rpartition("::")[2])
    return system, path


def _make(folder: Address) -> None:
    """makedirs() would also create a bucket, which is no folder: its name is public, and may be mistyped."""
    if not folder.is_local:
        store, path = _store(folder.shown)
        if (bucket := path.partition("/")[0]) and not store.exists(bucket):
            try:
                store.ls(bucket)
            except FileNotFoundError as error:
                raise os_error(errno.ENOENT, folder.shown, f"there is no bucket {bucket}") from error
            except PermissionError:  # the rights may be to the folder alone
                return
    folder.system.makedirs(folder.path, exist_ok=True)


def _joined(folder: str, name: str) -> str:
    return folder + name if folder.endswith("/") or not folder else f"{folder}/{name}"


def _archives(names: list[str]) -> list[str]:
    return [name for name in names if name.endswith(SUFFIX) and not name.startswith(".")]


def _matches(given: str | os.PathLike[str], pattern: Address) -> list[Address]:
    if not _is_url(text := os.fspath(given)):  # the working folder's name is no part of the pattern
        return [Address.of(path) for path in sorted(glob.glob(os.path.normpath(text)))]
    system, paths = pattern.system, sorted(pattern.system.glob(pattern.path))
    if not pattern.path.rpartition("/")[2].startswith("."):  # as in a local pattern, drafts stay hidden
        paths = [path for path in paths if not path.rpartition("/")[2].startswith(".")]
    return [Address(system, path, system.unstrip_protocol(path)) for path in paths]


def _find(given: str | os.PathLike[str]) -> list[Address]:
    address = Address.of(given)
    system = address.system
    if system.isdir(address.path):
        found = [address.child(name) for name in _archives(address.names())]
    else:
        found = [address] if system.exists(address.path) else _matches(given, address)
    if not found:
        raise FileNotFoundError(f"no archives at {address.shown}")
    return found


def _each(source: Path | Iterable[Path]) -> Iterator[str]:
    if isinstance(source, str | bytes | os.PathLike):
        yield os.fsdecode(source)
    else:
        yield from (path for each in source for path in _each(each))


def find_archives(sources: Path | Iterable[Path]) -> Iterator[Address]:
    """Yield the archives of each folder, file or glob pattern.

    A folder of parts is listed again once it is known to be finished, as the last may just have been named.
    """
    finished = set[tuple[Any, str]]()
    for given in _each(sources):
        while True:
            found = _find(given)
            parts = ((each.system, *each.path.rpartition("/")) for each in found)
            folders = {(system, own + slash) for system, own, slash, name in parts if _PART.fullmatch(name)}
            if folders <= finished:
                break
            for system, folder in folders - finished:
                system.invalidate_cache(folder + UNFINISHED)
                if system.exists(folder + UNFINISHED):
                    message = f"parts are missing from {folder}: to_archives did not finish writing it"
                    raise FileNotFoundError(message)
            finished |= folders
        yield from found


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
        _make(folder)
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
