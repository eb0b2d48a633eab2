"""Dask bags of sequences, to and from folders of archives. Needs the `dask` extra.

The paths must be on a file system that every worker can reach.
"""

import glob
import os
from collections.abc import Iterable
from contextlib import closing
from functools import partial
from itertools import pairwise
from typing import Any, Unpack

from ._api import PackOptions
from ._api import open as open_archive
from ._archive.contents import Contents
from ._archive.directory import Places
from ._archive.packing import settings
from ._archive.pieces import join_sequence

try:
    import dask
    import dask.bag
except ImportError as error:
    raise ImportError("comsr_codec.dask needs Dask: install comsr-codec with the dask extra") from error

__all__ = ["read_archives", "to_archives"]

Path = str | os.PathLike[str]


def _write_part(partition: Iterable[Any], path: str, labels: bool, options: PackOptions) -> str:
    with open_archive(path, "w", **options) as archive:
        for label, sequence in partition if labels else ((None, sequence) for sequence in partition):
            archive.append(sequence, label)
    return path


def to_archives(bag: Any, folder: Path, *, labels: bool = False, **options: Unpack[PackOptions]) -> list[str]:
    """Write each partition to an archive in `folder`, and return their paths in order.

    With `labels`, the bag holds (label, sequence) pairs. The folder must have no archives yet.
    """
    options.setdefault("threads", 1)  # the scheduler already keeps the cores busy
    settings(**options)
    folder = os.path.abspath(folder)
    os.makedirs(folder, exist_ok=True)
    if _archives_in(folder):
        raise FileExistsError(f"{folder} already holds archives, which would mix with the new ones")
    digits = max(5, len(str(bag.npartitions)))
    write = dask.delayed(partial(_write_part, labels=labels, options=options))
    parts = [
        write(partition, os.path.join(folder, f"part-{number:0{digits}}.csr"))
        for number, partition in enumerate(bag.to_delayed())
    ]
    return list(dask.compute(*parts))


def _archives_in(folder: str) -> list[str]:
    return sorted(glob.glob(os.path.join(glob.escape(folder), "*.csr")))


def _expand(source: Path | Iterable[Path]) -> list[str]:
    if not isinstance(source, str | os.PathLike):
        return [path for each in source for path in _expand(each)]
    path = os.path.abspath(source)
    found = (
        _archives_in(path)
        if os.path.isdir(path)
        else [path]
        if os.path.exists(path)
        else sorted(glob.glob(path))
    )
    if not found:
        raise FileNotFoundError(f"no archives at {path}")
    return found


def _read_part(path: str, places: list[Places], labels: bool) -> list[Any]:
    pieces: dict[int, list[Any]] = {}
    with open(path, "rb") as file, closing(Contents(file)) as contents:
        for block, indices, numbers in places:
            for number, piece in zip(numbers, contents.sequence_pieces(block, indices), strict=True):
                pieces.setdefault(number, []).append(piece)
    pairs = (join_sequence(pieces[number]) for number in sorted(pieces))
    return list(pairs) if labels else [sequence for _, sequence in pairs]


def read_archives(source: Path | Iterable[Path], *, labels: bool = False) -> Any:
    """Return a bag of the sequences in a folder, file, glob pattern or list of those.

    There is a partition per block, with the sequences that begin in it. With `labels`, the bag
    holds (label, sequence) pairs.
    """
    parts = []
    for path in _expand(source):
        with open(path, "rb") as file, closing(Contents(file)) as contents:
            directory = contents.directory
            for first, end in pairwise([*directory.starts, directory.count]):
                read = partial(_read_part, path, list(directory.places(range(first, end))), labels)
                parts.append(dask.delayed(read)())
    return dask.bag.from_delayed(parts) if parts else dask.bag.from_sequence([])
