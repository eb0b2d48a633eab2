"""Entries as Arrow's record batches. It needs pyarrow, so it is imported only where that is."""

from typing import Any

import pyarrow

from .._reading.entries.columns import Entries, without_surrogates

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
