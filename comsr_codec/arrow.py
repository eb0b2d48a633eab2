"""Tables of (case, event) rows, to and from archives. Needs the `arrow` extra."""

import io
import sys
from collections.abc import Callable, Mapping
from functools import partial
from operator import getitem
from typing import Any, Unpack

from ._api import Buffer, PackOptions, encode
from ._api import open as open_archive
from ._layout.spelling import Item, spell_integer
from ._layout.values import check_item, flatten

try:
    import pyarrow
except ImportError as error:
    raise ImportError("comsr_codec.arrow needs pyarrow: install comsr-codec with the arrow extra") from error

__all__ = ["decode_table", "encode_table"]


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


def _column(columns: list[tuple[Any, Callable[[], Any]]], name: str) -> list[Item]:
    found = [get for own, get in columns if str(own) == str(name)]
    if len(found) != 1:
        names = ", ".join(repr(own) for own, _ in columns)
        raise KeyError(f"{'more than one' if found else 'no'} column {name!r}; the columns are {names}")
    column = found[0]()
    if hasattr(column, "isna"):  # pandas has several kinds of null, and one turns integers into floats
        for row in column.isna().__array__().nonzero()[0]:
            _item(None, f"column {name!r}, row {row}")
    values = getattr(column, "to_pylist", getattr(column, "to_list", lambda: column))()
    return [
        value if type(value) in (int, str, bytes) else _item(value, f"column {name!r}, row {row}")
        for row, value in enumerate(values)
    ]


def encode_table(
    table: Any, case: str = "case", event: str = "event", **options: Unpack[PackOptions]
) -> bytes:
    """Pack two columns of a pandas, Polars or Arrow table.

    Each case becomes a sequence, in order of first appearance, with its events in row order.
    """
    columns = _columns(table)
    labels, items = _column(columns, case), _column(columns, event)
    if len(labels) != len(items):
        raise ValueError(f"column {case!r} has {len(labels)} rows, and column {event!r} has {len(items)}")
    sequences: dict[Item, list[Item]] = {}
    for label, item in zip(labels, items, strict=True):
        sequences.setdefault(label, []).append(item)
    return encode(sequences, **options)


def _array(values: list[Item]) -> Any:
    """A column has one type. Integers become text if they are among strings, or too large."""
    kinds = set(map(type, values))
    if bytes in kinds and len(kinds) > 1:
        raise TypeError("bytes are mixed with other items, which no Arrow column can hold")
    if kinds == {int}:
        for kind in (pyarrow.int64(), pyarrow.uint64()):
            try:
                return pyarrow.array(values, kind)
            except OverflowError:
                continue
    texts = [spell_integer(value) if isinstance(value, int) else value for value in values]
    return pyarrow.array(texts, pyarrow.binary() if bytes in kinds else pyarrow.string())


def decode_table(
    data: Buffer, case: str = "case", event: str = "event", *, max_size: int | None = None
) -> Any:
    """Return any archive's sequences as a pyarrow.Table with a row per event, grouped by case.

    A sequence without a label has its index for one.
    """
    cases: list[Item] = []
    events: list[Item] = []
    with open_archive(io.BytesIO(data), max_size=max_size) as archive:
        for index, (label, sequence) in enumerate(archive.items()):
            events += (item for item, _ in flatten(sequence))
            cases += [index if label is None else label] * (len(events) - len(cases))
    return pyarrow.table([_array(cases), _array(events)], names=[case, event])
