"""Telling JSON Lines: of arrays, of objects that hold a sequence, or of objects that are events."""

import json
import re
from typing import Any

from .. import charset
from ..content import Layout
from ..dialect import Reading
from ..lines import LineDialect
from ..tables import TableDialect
from . import names
from .sample import Hints, Line, Sample, most

_DOCUMENT = (
    "found no sequences: this is one JSON document, not JSON Lines; "
    "pack it with: jq -c '.[]' FILE | comsr-pack -o OUT.csr"
)
_LONGEST_PARSED = 1 << 16
_KEY = re.compile(r'"([^"\\]*)"\s*:\s*(\[?)')
_ARRAY_START = re.compile(r'\[\s*[-\d"\[]')
_decode = json.JSONDecoder(strict=False, parse_int=len).raw_decode


def _outline(sample: Sample, line: Line, hints: Hints) -> object:
    """Return the line's value, or for a long line a stand-in with its keys. None if it is not JSON."""
    text = line.text.strip()
    if not text.startswith(("[", "{")):
        return None
    if line.end - line.start > _LONGEST_PARSED:
        if text[0] == "[":
            return [] if _ARRAY_START.match(text) else None
        return {key: [] if bracket else "" for key, bracket in _KEY.findall(text)}
    text = charset.decode(sample.text[line.start : line.end], hints.encoding).strip(" \t\0")
    try:
        value, end = _decode(text)
    except (ValueError, RecursionError):
        return None
    nested = isinstance(value, list) and any(isinstance(element, dict) for element in value)
    return None if nested or text[end:].strip(" \t,]") else value


def _spelt(key: str, sample: Sample) -> bytes:
    """Return the key as the file has it, escaped or not."""
    escaped = json.dumps(key)[1:-1].encode()
    return (
        escaped
        if escaped in sample.text
        else json.dumps(key, ensure_ascii=False)[1:-1].encode("utf-8", "replace")
    )


def _read_objects(sample: Sample, objects: list[dict[str, Any]], hints: Hints) -> Reading:
    keys = list({key: None for members in objects for key in members})
    lists = [key for key in keys if most(sum(isinstance(m.get(key), list) for m in objects), len(objects))]
    named = [key for key in lists if names.plain(key) in names.LIST_NAMES]
    cases, events = names.candidates(keys, hints)
    events = [column for column in events if keys[column] not in lists]
    is_table = hints.wants_table or (hints.format == "auto" and cases and events and "events" not in lists)
    if not is_table and (named or len(lists) == 1):
        labels = [key for key in keys if names.plain(key) in names.LABEL_NAMES and key not in lists]
        label = "id" if "id" in labels or not labels else labels[0]
        items = _spelt((named or lists)[0], sample)
        return Reading(LineDialect(Layout.JSONL, label_key=_spelt(label, sample), items_key=items))
    chosen = names.choose(keys, hints)
    if isinstance(chosen, str):
        return Reading(TableDialect(Layout.JSON_EVENTS), note=chosen)
    case, event = (_spelt(keys[column], sample) for column in chosen)
    return Reading(TableDialect(Layout.JSON_EVENTS, case_name=case, event_name=event))


def read_json(sample: Sample, hints: Hints) -> Reading | None:
    lines = sample.unmarked()
    values = [_outline(sample, line, hints) for line in lines]
    objects = [value for value in values if isinstance(value, dict)]
    arrays = sum(isinstance(value, list) for value in values)
    opened = sum(line.text.lstrip().startswith(("[", "{")) for line in lines)
    if most(len(objects) + arrays, opened) and most(opened, len(lines)):
        return (
            _read_objects(sample, objects, hints)
            if len(objects) >= arrays
            else Reading(LineDialect(Layout.JSONL))
        )
    if lines and hints.format == "auto" and re.match(r'\s*(\[\s*$|\[?\s*\{\s*("|$))', lines[0].text):
        return Reading(None, note=_DOCUMENT)
    return None
