"""Tables of (case, event) rows, to and from archives, and tables of entries. Needs the `arrow` extra."""

import io
import sys
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import closing, suppress
from functools import partial
from itertools import chain, count, islice
from operator import getitem, sub
from typing import TYPE_CHECKING, Any, Unpack

from . import _kernels
from ._arrays import Numbers, count_numbers, numbers_view, to_numbers
from ._items.json_items import NO_LABEL
from ._items.spelling import Item, spell_integer
from ._items.values import ITEM_TYPES, check_item
from ._library.api import Buffer, PackOptions, encode
from ._reading.contents import Contents
from ._reading.scanning import Scan

try:
    import pyarrow
except ImportError as error:
    raise ImportError("comsr_codec.arrow needs pyarrow: install comsr-codec with the arrow extra") from error

if TYPE_CHECKING:
    from ._files.folders import Path
    from ._search.filters import FilterOptions

__all__ = ["decode_table", "encode_table", "read_entries"]

_WIDE = {
    **dict.fromkeys(
        (pyarrow.string(), pyarrow.large_string(), pyarrow.string_view()), pyarrow.large_string()
    ),
    **dict.fromkeys(
        (pyarrow.binary(), pyarrow.large_binary(), pyarrow.binary_view()), pyarrow.large_binary()
    ),
}
"""The types of text and bytes, and for each the one that holds a column of any size."""
_NARROW = {pyarrow.large_string(): pyarrow.string(), pyarrow.large_binary(): pyarrow.binary()}
_MOST_TEXT = 2**31 - 2
"""Bytes in one array of those."""


def _is_instance(value: object, module: str, name: str) -> bool:
    """A library that has not been imported made none of the caller's values."""
    return module in sys.modules and isinstance(value, getattr(sys.modules[module], name))


def _columns(table: Any) -> list[tuple[Any, Callable[[], Any]]]:
    """Return each column's name, and a way to get it.

    Where it can be avoided, Arrow does not convert the table: it would refuse some Python
    objects and change others, even in columns that are not wanted.
    """
    if _is_instance(table, "pandas", "DataFrame"):
        levels = [(n, name) for n, name in enumerate(table.index.names) if name not in (None, *table.columns)]
        return [
            *((name, partial(getitem, table.iloc, (slice(None), n))) for n, name in enumerate(table.columns)),
            *((name, partial(table.index.get_level_values, n)) for n, name in levels),
        ]
    if _is_instance(table, "polars", "DataFrame"):
        return [(name, partial(table.get_column, name)) for name in table.columns]
    if isinstance(table, Mapping):
        return [(name, partial(getitem, table, name)) for name in table]
    table = pyarrow.table(table)
    return [(name, partial(table.column, n)) for n, name in enumerate(table.column_names)]


def _item(value: Any, where: str) -> Item:
    """Subclasses, such as enums, count as the plain values that Arrow would make of them."""
    if isinstance(value, str):
        return str.__str__(value)
    if isinstance(value, bytes | bytearray | memoryview):
        return bytes(value)
    if isinstance(value, int) and not isinstance(value, bool):
        return int(value)
    if value is None:
        raise TypeError(f"{where}: expected an int, str or bytes, got a null")
    return check_item(value, where)


def _as_arrow(column: Any) -> Any:
    """Return the column as one Arrow array, if it is stored as integers, text or bytes and has no null."""
    if _is_instance(column, "polars", "Series"):
        polars = sys.modules["polars"]
        plain = column.dtype in (polars.String, polars.Binary, polars.Categorical, polars.Enum)
        column = (
            column.to_arrow()
            if plain or (column.dtype.is_integer() and "128" not in str(column.dtype))
            else None
        )
    elif hasattr(getattr(column, "array", None), "__arrow_array__"):  # one of the typed columns of pandas
        with suppress(pyarrow.ArrowException, TypeError):
            column = pyarrow.array(column.array)
    elif hasattr(column, "__array__") and getattr(getattr(column, "dtype", None), "kind", "") in ("i", "u"):
        with suppress(pyarrow.ArrowException):
            column = pyarrow.array(column if _is_instance(column, "numpy", "ndarray") else column.__array__())
    if not isinstance(column, pyarrow.Array | pyarrow.ChunkedArray):
        return None
    kind = column.type.value_type if pyarrow.types.is_dictionary(column.type) else column.type
    if kind not in _WIDE and not pyarrow.types.is_integer(kind):
        return None
    try:
        column = column.cast(_WIDE.get(kind, kind))
    except pyarrow.ArrowException:
        return None
    if column.null_count:
        return None
    return column.combine_chunks() if isinstance(column, pyarrow.ChunkedArray) else column


def _column(columns: list[tuple[Any, Callable[[], Any]]], name: str) -> tuple[Sequence[Item], Numbers]:
    """Return the column's values in order of first appearance, and which of them each row has."""
    found = [get for own, get in columns if str(own) == str(name)]
    if len(found) != 1:
        names = ", ".join(repr(own) for own, _ in columns)
        raise KeyError(f"{'more than one' if found else 'no'} column {name!r}; the columns are {names}")
    column = found[0]()
    if hasattr(column, "isna"):  # pandas has several kinds of null, and one turns integers into floats
        for row in column.isna().__array__().nonzero()[0]:
            _item(None, f"column {name!r}, row {row}")
    if (array := _as_arrow(column)) is not None and len(array):
        coded = array.dictionary_encode()
        indices = coded.indices.cast(pyarrow.uint64())
        return coded.dictionary.to_pylist(), indices.buffers()[1].to_pybytes()[: 8 * len(indices)]
    values = list(getattr(column, "to_pylist", getattr(column, "to_list", lambda: column))())
    if not ITEM_TYPES.issuperset(map(type, values)):
        values = [
            value if type(value) in ITEM_TYPES else _item(value, f"column {name!r}, row {row}")
            for row, value in enumerate(values)
        ]
    ids = dict(zip(dict.fromkeys(values), count()))
    return list(ids), to_numbers(map(ids.__getitem__, values))


def encode_table(
    table: Any, case: str = "case", event: str = "event", **options: Unpack[PackOptions]
) -> bytes:
    """Pack two columns of a pandas, Polars or Arrow table.

    Each case becomes a sequence, in order of first appearance, with its events in row order.
    """
    columns = _columns(table)
    (labels, cases), (items, events) = _column(columns, case), _column(columns, event)
    if len(cases) != len(events):
        rows = count_numbers(cases), count_numbers(events)
        raise ValueError(f"column {case!r} has {rows[0]} rows, and column {event!r} has {rows[1]}")
    sequences = _kernels.make_lists(_kernels.sequences_from_events(cases, events, len(labels)), tuple(items))
    return encode(dict(zip(labels, sequences, strict=True)), **options)


def _as_utf8(texts: list[Any]) -> list[str]:
    """Arrow's text cannot hold a lone surrogate, such as half an emoji, so write its escape."""
    escaped = [text.encode("utf-8", "backslashreplace").decode() for text in texts]
    odd = next(text for text, own in zip(texts, escaped, strict=True) if text != own)
    fault = f"{odd!r} has a lone surrogate, which Arrow cannot hold"
    if len(set(escaped)) < len(set(texts)):
        raise ValueError(f"{fault}, and its escape is another value's text")
    warnings.warn(f"{fault}; it is written as its escape", UnicodeWarning, stacklevel=5)
    return escaped


def _array(values: list[Item]) -> Any:
    """A column has one type. Integers become text if they are among strings, or too large."""
    kinds = set(map(type, values))
    if bytes in kinds and len(kinds) > 1:
        raise TypeError("bytes are mixed with other items, which no Arrow column can hold")
    if kinds == {int}:
        for kind in (pyarrow.int64(), pyarrow.uint64()):
            with suppress(OverflowError):
                return pyarrow.array(values, kind)
    if int in kinds:
        values = [spell_integer(value) if isinstance(value, int) else value for value in values]
    try:
        return pyarrow.array(values, pyarrow.large_binary() if bytes in kinds else pyarrow.large_string())
    except UnicodeEncodeError:
        return pyarrow.array(_as_utf8(values), pyarrow.large_string())


def _column_of(values: list[Item], picks: list[Numbers]) -> Any:
    """Return the picked values, in chunks that are short enough even if every row has the longest."""
    array = _array(values)
    kind, rows = _NARROW.get(array.type, array.type), _MOST_TEXT
    if array.type in _NARROW and values:
        ends = memoryview(array.buffers()[1]).cast("q")[: len(array) + 1]
        rows = max(1, _MOST_TEXT // max(1, *map(sub, ends[1:], ends)))
    indices = (
        pyarrow.Array.from_buffers(pyarrow.uint64(), count_numbers(own), [None, pyarrow.py_buffer(own)])
        for own in picks
    )
    chunks = (own[start : start + rows] for own in indices for start in range(0, len(own), rows))
    return pyarrow.chunked_array([array.take(chunk).cast(kind) for chunk in chunks], kind)


def _label_the_rest(labels: list[Any], unlabelled: dict[int, int], sequences: int) -> None:
    """Give the places in `unlabelled` their sequence's index, or a later number if that is some label."""
    taken = set(labels) - {None}
    as_bytes = bytes in map(type, taken)

    def is_free(number: int) -> bool:
        return taken.isdisjoint((number, str(number), b"%d" % number))

    spare = filter(is_free, count(sequences))
    for place, index in unlabelled.items():
        number = index if not taken or is_free(index) else next(spare)
        labels[place] = b"%d" % number if as_bytes else number


def decode_table(
    data: Buffer, case: str = "case", event: str = "event", *, max_size: int | None = None
) -> Any:
    """Return any archive's sequences as a pyarrow.Table with a row per event, grouped by case.

    A sequence without a label has its index for one. If another has that for its label, it gets a
    number that is no index and no label.
    """
    labels: list[Any] = []
    items: list[Item] = []
    unlabelled: dict[int, int] = {}
    cases, events = [], []
    sequences, first_item, alphabet = 0, 0, None
    with closing(Contents(io.BytesIO(data), max_size)) as contents:
        for numbers, batch in Scan(contents):
            if batch.alphabet is not alphabet:
                first_item, alphabet = len(items), batch.alphabet
                items += alphabet.values
            filled, own_cases, own_events = _kernels.sequences_to_events(
                batch.symbols, len(labels), first_item
            )
            own, indices = batch.labels.take(filled), numbers_view(filled)
            unlabelled |= {len(labels) + at: numbers[indices[at]] for at in numbers_view(own.find(NO_LABEL))}
            labels += own.values
            sequences += len(batch)
            cases.append(own_cases)
            events.append(own_events)
    if unlabelled:
        _label_the_rest(labels, unlabelled, sequences)
    return pyarrow.table([_column_of(labels, cases), _column_of(items, events)], names=[case, event])


def read_entries(
    source: "Path | Iterable[Path]",
    *,
    max_size: int | None = None,
    threads: int = 0,
    **filters: "Unpack[FilterOptions]",
) -> Any:
    """Return a pyarrow.RecordBatchReader of the entries in a folder, file, glob pattern or list of archives.

    The filters are those of Reader.entries.
    A batch has the entries that begin in one block. The first is read at once, so that a fault shows here.
    """
    from ._files.folders import find_archives
    from ._library.entries.batches import SCHEMA, batches_at
    from ._search.filters import Filters

    checked, addresses = Filters.checked(**filters), list(find_archives(source))
    batches = (batch for address in addresses for batch in batches_at(address, checked, max_size, threads))
    return pyarrow.RecordBatchReader.from_batches(SCHEMA, chain([*islice(batches, 1)], batches))
