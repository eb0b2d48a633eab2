"""Entries as Arrow's record batches. It needs pyarrow, so it is imported only where that is."""

import warnings
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import pyarrow

from ..._reading.entries.columns import Entries, without_surrogates
from ..._search.filters import Filters
from ..addresses import opened

if TYPE_CHECKING:
    from ..._files.folders import Address

_TEXT = pyarrow.string()

SCHEMA = pyarrow.schema(
    Entries(
        line=pyarrow.int64(),
        time=pyarrow.timestamp("us", "UTC"),
        severity=_TEXT,
        case=_TEXT,
        sequence=pyarrow.int64(),
        template=_TEXT,
        variables=pyarrow.list_(_TEXT),
        text=_TEXT,
    )._asdict()
)


def record_batch(entries: Entries) -> Any:
    try:
        return pyarrow.RecordBatch.from_pydict(entries._asdict(), SCHEMA)
    except UnicodeEncodeError:
        return pyarrow.RecordBatch.from_pydict(without_surrogates(entries)._asdict(), SCHEMA)


def batches_at(address: "Address", filters: Filters, max_size: int | None, threads: int) -> Iterator[Any]:
    def notify(note: str) -> None:
        warnings.warn(f"{address.shown}: {note}", stacklevel=1)

    with opened(address, max_size) as contents:
        yield from map(
            record_batch, filters.entries(contents, threads, notify, address.modified(contents.file))
        )
