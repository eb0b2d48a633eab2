"""open(), and the one-shot calls built on it."""

import builtins
import io
import os
from collections.abc import Iterable, Mapping
from functools import partial
from typing import IO, Any, Literal, TypeAlias, TypedDict, Unpack, overload

from ._archive.appending import Appendix
from ._archive.contents import Contents
from ._archive.earlier import reading_in
from ._archive.outputs import Output, open_output
from ._archive.packing import settings
from ._archive.reader import Reader
from ._archive.writer import Writer
from ._container.files import is_seekable
from ._layout.content import Layout
from ._layout.spelling import Element, Item

File: TypeAlias = str | bytes | os.PathLike[str] | os.PathLike[bytes] | IO[bytes]
Buffer: TypeAlias = bytes | bytearray | memoryview


class PackOptions(TypedDict, total=False):
    """As the flags of comsr-pack, all optional."""

    level: str
    minsup: float | None
    minconf: float | None
    block_size: int
    threads: int


class FileOptions(PackOptions, total=False):
    """The same, with those for reading a file's bytes."""

    format: str
    case: str | None
    event: str | None
    encoding: str | None


@overload
def open(
    file: File, mode: Literal["r", "rb"] = "r", *, max_size: int | None = None, threads: int = 0
) -> Reader: ...
@overload
def open(file: File, mode: Literal["w", "wb", "a", "ab"], **options: Unpack[FileOptions]) -> Writer: ...
def open(file: File, mode: str = "r", **options: Any) -> Reader | Writer:
    """Open an archive, at a path or in a binary file, to read ("r"), write ("w") or append ("a").

    Reading takes `max_size`, a cap on the bytes that the archive may unpack to, and `threads`.
    Writing takes the options of compress().
    """
    if mode not in ("r", "rb", "w", "wb", "a", "ab"):
        raise ValueError(f"mode must be 'r', 'w' or 'a', not {mode!r}")
    if isinstance(file, io.TextIOBase):
        raise TypeError("an archive needs a binary file, not a text file")
    if mode[0] == "r":
        return _open_reader(file, **options)
    chosen = settings(**options)
    if isinstance(file, str | bytes | os.PathLike):
        path = os.fsdecode(file)
        if mode[0] == "w":
            return Writer(open_output(path, overwrite=True), chosen)
        appendix = Appendix(path)
        return Writer(appendix, chosen, appendix.earlier.reading)
    if mode[0] == "a" and is_seekable(file):
        file.seek(0, io.SEEK_END)
        return Writer(Output(file), chosen, partial(reading_in, file))
    return Writer(Output(file), chosen)


def _open_reader(file: File, *, max_size: int | None = None, threads: int = 0) -> Reader:
    if isinstance(file, str | bytes | os.PathLike):
        return Reader(builtins.open(file, "rb"), owned=True, max_size=max_size, threads=threads)
    return Reader(file, owned=False, max_size=max_size, threads=threads)


def compress(data: Buffer, **options: Unpack[FileOptions]) -> bytes:
    """Pack any bytes, finding the sequences in them if there are any.

    The options are level, minsup, minconf, block_size, threads, format, case, event and
    encoding, as the flags of comsr-pack.
    """
    file = io.BytesIO()
    with open(file, "w", **options) as archive:
        archive.write(data)
    return file.getvalue()


def decompress(data: Buffer, *, max_size: int | None = None, threads: int = 0) -> bytes:
    """Return the bytes that were packed, or raise LimitError if they exceed `max_size`."""
    with open(io.BytesIO(data), max_size=max_size, threads=threads) as archive:
        return b"".join(archive.chunks())


def encode(sequences: Iterable[Any] | Mapping[Any, Any], **options: Unpack[PackOptions]) -> bytes:
    """Pack sequences of items and itemsets, or a mapping of label to sequence.

    The options are level, minsup, minconf, block_size and threads, as the flags of comsr-pack.
    """
    file = io.BytesIO()
    with open(file, "w", **options) as archive:
        archive.extend(sequences)
    return file.getvalue()


def decode(data: Buffer, *, max_size: int | None = None) -> list[list[Element]] | dict[Item, list[Element]]:
    """Return what encode() was given. For a packed file, return the list of its sequences."""
    contents = Contents(io.BytesIO(data), max_size)
    try:
        pairs = list(contents.all_sequences())
    finally:
        contents.close()
    if {head.summary.source.layout for head in contents.heads} == {Layout.VALUES}:
        mapping = {label: sequence for label, sequence in pairs if label is not None}
        if len(mapping) == len(pairs):
            return mapping
    return [sequence for _, sequence in pairs]
