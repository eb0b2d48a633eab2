"""open(), and the one-shot calls built on it."""

import builtins
import io
import os
from collections.abc import Iterable, Mapping
from contextlib import ExitStack, closing
from functools import partial
from numbers import Real
from typing import IO, Any, Literal, TypeAlias, TypedDict, Unpack, overload

from .._errors import OptionError
from .._files.binary import is_seekable
from .._files.outputs import ExclusiveFile, Output, open_output
from .._items.json_items import NO_LABEL
from .._items.spelling import Element, Item
from .._layout.content import Layout
from .._reading.contents import Contents
from .._reading.scanning import Scan
from .._writing.appending import Appendix, CallersFile
from .._writing.packing import Before, settings
from .exits import APPENDERS
from .reader import Reader
from .writer import Writer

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


class TextOptions(FileOptions, total=False):
    """The same, with the rest of those of a text file."""

    errors: str | None
    newline: str | None


_MODES = [action + kind for action in "rwax" for kind in ("", "b", "t")]
_MOST_SECONDS = 1e9
_READING_OPTIONS, _WRITING_OPTIONS = ("max_size", "threads"), tuple(FileOptions.__annotations__)


@overload
def open(
    file: File, mode: Literal["r", "rb"] = "r", *, max_size: int | None = None, threads: int = 0
) -> Reader: ...
@overload
def open(
    file: File, mode: Literal["w", "wb", "a", "ab", "x", "xb"], **options: Unpack[FileOptions]
) -> Writer: ...
@overload
def open(
    file: File,
    mode: Literal["rt"],
    *,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
    max_size: int | None = None,
    threads: int = 0,
) -> io.TextIOWrapper: ...
@overload
def open(
    file: File, mode: Literal["wt", "at", "xt"], *, flush: float | None = None, **options: Unpack[TextOptions]
) -> io.TextIOWrapper: ...
def open(file: File, mode: str = "r", **options: Any) -> Reader | Writer | io.TextIOWrapper:
    """Open an archive at a path or in a binary file: to read ("r"), write ("w", "x") or append ("a").

    Reading takes `max_size`, a cap on the bytes that the archive may unpack to, and `threads`.
    Writing takes the options of compress().

    With "t" in the mode, return a text file of the archive's original bytes, as lzma.open does. It
    also takes `encoding`, `errors` and `newline`, and its `buffer` is a binary file.

    In mode "at", a file that is dropped or still open at exit commits what was written. With `flush`,
    it also commits whole lines every so many seconds, and locks the archive only for that moment.
    """
    if mode not in _MODES:
        raise ValueError(f"mode must be 'r', 'w', 'x' or 'a', alone or with 'b' or 't', not {mode!r}")
    if isinstance(file, io.TextIOBase):
        raise TypeError("an archive needs a binary file, not a text file")
    place = os.fsdecode(file) if isinstance(file, str | bytes | os.PathLike) else file
    if (flush := options.pop("flush", None)) is not None:
        flush = _checked_flush(flush, mode)
    known = _READING_OPTIONS if mode[0] == "r" else _WRITING_OPTIONS
    if unknown := options.keys() - {*known, "encoding", "errors", "newline"}:
        raise TypeError(f"no option {min(unknown)!r} in mode {mode!r}; the options are {', '.join(known)}")
    if mode[-1] == "t":
        encoding = io.text_encoding(options.pop("encoding", None))
        return _open_text(place, mode[0], encoding, flush, **options)
    for name in ("errors", "newline", "encoding") if mode[0] == "r" else ("errors", "newline"):
        if options.pop(name, None) is not None:
            raise ValueError(f"{name} needs a text mode, such as '{mode[0]}t'")
    if mode[0] == "r":
        return _open_reader(place, **options)
    chosen = settings(**options)
    output, before = _open_output(place, mode[0])
    writer = Writer(output, chosen, before)
    if isinstance(output, Appendix):
        APPENDERS.add(writer)
    return writer


def _open_reader(place: str | IO[bytes], *, max_size: int | None = None, threads: int = 0) -> Reader:
    if isinstance(place, str):
        path = os.path.realpath(place)
        return Reader(builtins.open(place, "rb"), owned=True, max_size=max_size, threads=threads, path=path)
    return Reader(place, owned=False, max_size=max_size, threads=threads)


def _open_output(place: str | IO[bytes], action: str) -> tuple[Output, Before]:
    if not isinstance(place, str):
        if action == "a" and is_seekable(place):
            place.seek(0, io.SEEK_END)
            return (output := CallersFile(place)), output.reading
        return Output(place), lambda: None
    if action == "a":
        appendix = Appendix(place)
        return appendix, appendix.last_blocks.reading
    return ExclusiveFile(place) if action == "x" else open_output(place, overwrite=True), lambda: None


def _open_text(
    place: str | IO[bytes],
    action: str,
    encoding: str,
    flush: float | None,
    errors: str | None = None,
    newline: str | None = None,
    **options: Any,
) -> io.TextIOWrapper:
    from .buffers import TimedBuffer, WriteBuffer
    from .byte_files import PackingFile, unpacking_file
    from .text_files import TextFile, checked_encoding, layout_encoding, needs_mark, text_writer

    encoding = checked_encoding(encoding, errors, newline)
    if action == "r":
        return TextFile(unpacking_file(place, **options), encoding, errors, newline)
    chosen = settings(encoding=layout_encoding(encoding), **options)
    with ExitStack() as opened:
        output, before = _open_output(place, action)
        opened.enter_context(output)
        marked = needs_mark(encoding) and (action != "a" or _is_empty(output))
        if flush is None:
            buffer = WriteBuffer(Writer(output, chosen, before), lasting=action == "a")
            opened.pop_all()
        else:  # this was a look at once, for faults and for how the last piece was read
            reading, is_path = before(), isinstance(place, str)
            again = partial(Appendix, _absolute(place)) if isinstance(place, str) else lambda: output
            buffer = TimedBuffer(again, chosen, lambda: reading, flush, undoes=is_path)
    return text_writer(PackingFile(buffer), encoding, errors, newline, marked=marked)


def _is_empty(output: Output) -> bool:
    if isinstance(output, Appendix):
        return not output.last_blocks.last_bytes()
    return not (is_seekable(output.file) and output.file.tell())


def _absolute(path: str) -> str:
    """abspath() would take `link/..` for the folder that the link is in."""
    return path if os.path.isabs(path) else os.path.join(os.getcwd(), path)


def _checked_flush(flush: object, mode: str) -> float:
    if mode != "at":
        advice = {"r": "nothing is written", "a": "for bytes, take that file's buffer"}
        reason = advice.get(mode[0], "a file that is made anew takes effect whole, when it is closed")
        raise OptionError(f"flush needs mode 'at', not {mode!r}: {reason}")
    if isinstance(flush, bool) or not isinstance(flush, Real) or not 0 < float(flush) < _MOST_SECONDS:
        raise OptionError(f"flush must be a number of seconds above 0, such as 10 or 0.5, not {flush!r}")
    return float(flush)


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
    labels: list[Any] = []
    sequences: list[list[Element]] = []
    with closing(Contents(io.BytesIO(data), max_size)) as contents:
        is_mapping = {head.summary.source.layout for head in contents.heads} == {Layout.VALUES}
        for batch in Scan(contents).batches():
            sequences += batch.sequences()
            if is_mapping := is_mapping and not batch.labels.find(NO_LABEL):
                labels += batch.labels.values
    if is_mapping and len(mapping := dict(zip(labels, sequences, strict=True))) == len(sequences):
        return mapping
    return sequences
