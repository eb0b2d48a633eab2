"""Dask bags of sequences, to and from folders of archives. Needs the `dask` extra.

A folder is a path that every worker can reach, or a URL that fsspec knows.
"""

import os
from collections.abc import Iterable, Iterator
from contextlib import closing, suppress
from functools import partial
from itertools import pairwise
from typing import Any, TypeAlias, Unpack

from ._coding.block import BlockDecoder
from ._container.frames import Head, read_body
from ._container.stream import Stream
from ._errors import DamagedError
from ._library.api import PackOptions
from ._library.writer import Writer
from ._reading.block_sequences import BlockSequences
from ._reading.blocks import Blocks
from ._reading.contents import Contents
from ._reading.index import Located, Outline
from ._reading.scanning import Scan
from ._writing.packing import settings

try:
    import dask
    import dask.bag

    from ._files.folders import Address, NewFolder, find_archives
except ImportError as error:
    raise ImportError("comsr_codec.dask needs Dask: install comsr-codec with the dask extra") from error

__all__ = ["read_archives", "to_archives"]

Path: TypeAlias = str | os.PathLike[str]


def _write_part(address: Address, labels: bool, options: PackOptions, partition: Iterable[Any]) -> None:
    with address.output() as output, Writer(output, settings(**options)) as archive:
        if labels:
            for label, sequence in partition:
                archive.append(sequence, label)
        else:
            archive.extend(iter(partition))


def to_archives(bag: Any, folder: Path, *, labels: bool = False, **options: Unpack[PackOptions]) -> list[str]:
    """Write each partition to an archive in `folder`, and return their paths in order.

    With `labels`, the bag holds (label, sequence) pairs. The folder must have no archives yet,
    and after a failure it still has none.
    """
    options.setdefault("threads", 1)  # the scheduler already keeps the cores busy
    settings(**options)
    new = NewFolder(Address.of(folder), bag.npartitions)
    writes = [
        dask.delayed(partial(_write_part, draft, labels, options))(partition)
        for draft, partition in zip(new.drafts, bag.to_delayed(), strict=True)
    ]
    try:
        dask.compute(*writes)
        new.commit()
    except BaseException:
        with suppress(OSError):  # the first fault is the one to report
            new.clear()
        raise
    return [part.shown for part in new.parts]


def _addresses(source: Path | Iterable[Path]) -> list[Address]:
    if isinstance(source, str | bytes | os.PathLike):
        return find_archives(os.fsdecode(source))
    return [address for each in source for address in _addresses(each)]


class _SomeBlocks(Blocks):
    """The heads are those seen when the bag was made, so their checksums tell if the file is another."""

    def __init__(self, address: Address, stream: Stream, heads: dict[int, Head]) -> None:
        super().__init__()
        self._address, self._stream, self._heads = address, stream, heads

    def outline(self, number: int) -> Outline:
        return Outline.of(self._heads[number].summary)

    def _load(self, number: int) -> BlockSequences:
        try:
            return BlockSequences(BlockDecoder(read_body(self._stream, self._heads[number])))
        except DamagedError as error:
            message = f"{self._address.shown} is damaged, or was replaced after read_archives() saw it"
            raise DamagedError(message) from error


def _read_part(address: Address, heads: dict[int, Head], located: list[Located], labels: bool) -> list[Any]:
    with address.open() as file:
        pairs = Scan(_SomeBlocks(address, Stream(file), heads), located=located).labelled()
        return list(pairs) if labels else [sequence for _, sequence in pairs]


def _parts(address: Address, labels: bool, max_size: int | None) -> Iterator[Any]:
    with address.open() as file, closing(Contents(file, max_size)) as contents:
        for first, end in pairwise(contents.index.starts):
            located = list(contents.index.locate(range(first, end)))
            heads = {found.block: contents.heads[found.block] for found in located}
            yield dask.delayed(partial(_read_part, address, heads, located, labels))()


def read_archives(source: Path | Iterable[Path], *, labels: bool = False, max_size: int | None = None) -> Any:
    """Return a bag of the sequences in a folder, file, glob pattern or list of those.

    There is a partition per block, with the sequences that begin in it. With `labels`, the bag
    holds (label, sequence) pairs. `max_size` caps what each archive may unpack to.
    """
    parts = [part for address in _addresses(source) for part in _parts(address, labels, max_size)]
    return dask.bag.from_delayed(parts) if parts else dask.bag.from_sequence([])
