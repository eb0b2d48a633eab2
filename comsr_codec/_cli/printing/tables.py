"""The formats of `comsr table`. None gives a byte before the first entries have been read."""

import io
import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from json.encoder import encode_basestring

from ..._limits import MIB
from ..._reading.entries.columns import Entries, as_iso, without_surrogates
from ..running import visible
from .listings import safe_json

_GUARDED = re.compile(r"['\t\r\n]|[\s\0]*+[-+=@\uff0d\uff0b\uff1d\uff20]").match
"""What a spreadsheet may take for a formula; and the apostrophe, so that taking one off is always right."""
_ROW_GROUP = 16 * MIB


def _json_list(texts: list[str]) -> str:
    return f"[{', '.join(map(encode_basestring, texts))}]"


def _spelled(
    entries: Entries, spell: Callable[[str], str], spell_list: Callable[[list[str]], str], null: str
) -> Iterator[tuple[object, ...]]:
    """Yield each entry's cells."""

    def recurring(column: list[str | None]) -> Iterable[str]:
        return map({text: null if text is None else spell(text) for text in set(column)}.__getitem__, column)

    return zip(
        entries.line,
        (null if time is None else f'"{as_iso(time)}"' for time in entries.time),
        recurring(entries.severity),
        recurring(entries.case),
        (null if number is None else number for number in entries.sequence),
        recurring(entries.template),
        map(spell_list, entries.variables),
        map(spell, entries.text),
        strict=True,
    )


def _encoded(spell: Callable[[Entries], str], entries: Entries) -> bytes:
    try:
        return spell(entries).encode()
    except UnicodeEncodeError:
        return spell(without_surrogates(entries)).encode()


def _csv_cell(text: str) -> str:
    """Always in quotes, so that a spreadsheet that splits at another sign finds no formula within it."""
    return ("\"'" if _GUARDED(text) else '"') + text.replace('"', '""') + '"'


def _csv_rows(shown: Callable[[str], str], entries: Entries) -> str:
    row = ",".join(["%s"] * len(entries))
    cells = _spelled(entries, _csv_cell, lambda texts: _csv_cell(_json_list(texts)), "")
    return "".join([shown(row % own) + "\n" for own in cells])


def to_csv(parts: Iterable[Entries], on_terminal: bool) -> Iterator[bytes]:
    header = ",".join(Entries._fields).encode() + b"\n"
    for entries in parts:
        yield header + _encoded(partial(_csv_rows, visible if on_terminal else str), entries)
        header = b""
    yield header


def _json_rows(entries: Entries) -> str:
    row = "{" + ", ".join(f'"{name}": %s' for name in Entries._fields) + "}\n"
    return "".join(map(row.__mod__, _spelled(entries, encode_basestring, _json_list, "null")))


def to_jsonl(parts: Iterable[Entries], _: bool) -> Iterator[bytes]:
    return (safe_json(_encoded(_json_rows, entries).decode()).encode() for entries in parts)


class _Sink(io.BytesIO):
    def take(self) -> bytes:
        data = self.getvalue()
        self.truncate(self.seek(0))
        return data


def to_parquet(parts: Iterable[Entries], _: bool) -> Iterator[bytes]:
    """The writer ends its file even after a fault. That end stays in the sink, so no reader is misled."""
    import pyarrow.parquet

    from ..._library.entries.batches import SCHEMA, record_batch

    sink, group, size = _Sink(), [], 0
    with pyarrow.parquet.ParquetWriter(sink, SCHEMA, compression="zstd") as writer:
        for batch in map(record_batch, parts):
            group.append(batch)
            if (size := size + batch.nbytes) >= _ROW_GROUP:
                writer.write_table(pyarrow.Table.from_batches(group))
                group, size = [], 0
                yield sink.take()
        if group:
            writer.write_table(pyarrow.Table.from_batches(group))
    yield sink.take()


TABLE_FORMATS = {"csv": to_csv, "jsonl": to_jsonl, "parquet": to_parquet}
