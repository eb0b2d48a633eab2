"""Tables of (case, event) rows, to and from archives. Needs the `arrow` extra."""

import io
from typing import Any, Unpack

from ._api import Buffer, PackOptions, encode
from ._api import open as open_archive
from ._layout.spelling import Item, spell_integer
from ._layout.values import flatten

try:
    import pyarrow
except ImportError as error:
    raise ImportError("comsr_codec.arrow needs pyarrow: install comsr-codec with the arrow extra") from error

__all__ = ["decode_table", "encode_table"]


def _column(table: Any, name: str) -> list[Item]:
    if name not in table.column_names:
        raise KeyError(f"no column {name!r}; the columns are {', '.join(map(repr, table.column_names))}")
    values: list[Item] = table.column(name).to_pylist()
    for row, value in enumerate(values):
        if type(value) not in (int, str, bytes):
            found = "a null" if value is None else type(value).__name__
            raise TypeError(f"column {name!r}, row {row}: expected an int, str or bytes, got {found}")
    return values


def encode_table(
    table: Any, case: str = "case", event: str = "event", **options: Unpack[PackOptions]
) -> bytes:
    """Pack two columns of a pandas, Polars or Arrow table.

    Each case becomes a sequence, in order of first appearance, with its events in row order.
    """
    if type(table).__module__.partition(".")[0] == "pandas" and {case, event} <= set(table.columns):
        table = table[list({case, event})]  # the other columns may hold what Arrow cannot
    table = pyarrow.table(table)
    sequences: dict[Item, list[Item]] = {}
    for label, item in zip(_column(table, case), _column(table, event), strict=True):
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
