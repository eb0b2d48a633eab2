"""Telling a JSON document whose records are log entries: an array of them, or objects over several lines."""

import re

from ..._items import charset
from ..._kernels import SIGN_LEVEL, SIGN_TIME
from ..detect import Sample
from ..dialect import Reading
from ..keys import json_key
from .json_entries import json_object, message_key
from .learning import Judged
from .recognise import json_manner, log_reading
from .samples import sample_rows

_SEARCHED, _DEEPEST = 1 << 16, 3
_TOKEN = re.compile(rb'"((?:[^"\\]|\\.)*+)"\s*+(:\s*+(?:\[\s*+\{|[{\[])?)?|([\[\]{}])')


def _array_path(text: bytes, encoding: str) -> str | None:
    """Return the path of the first array of objects within the first object, or None if it has none."""
    path: list[str | None] = []
    for token in _TOKEN.finditer(text, text.index(b"{") + 1, _SEARCHED):
        key, opening, bracket = token[1], b"".join((token[2] or b"").split()), token[3]
        if opening == b":[{" and None not in path and len(path) < _DEEPEST:
            return ".".join([*filter(None, path), json_key(key, encoding)])
        if opening[1:] or bracket in (b"[", b"{"):
            path += [json_key(key, encoding)] if opening == b":{" else [None] * max(len(opening) - 1, 1)
        elif bracket and not path:
            break
        elif bracket:
            path.pop()
    return None


def _has_entries(judged: Judged) -> bool:
    """Many documents have a message or a type somewhere. A log has several, and mostly a time or a level."""
    stamped = sum(bool(own & (SIGN_TIME | SIGN_LEVEL)) for own in judged.fields.facts.column("signs"))
    is_whole = len(judged.rows) == 1 and not judged.manner.records
    return 2 * stamped > len(judged.rows) and not is_whole and message_key(judged.objects) is not None


def read_document(sample: Sample) -> Reading | None:
    """The records are those in the outer object's array, unless that object is an entry itself."""
    form, _, event, encoding = sample.hints
    is_object = sample.text.removeprefix(charset.MARK).lstrip()[:1] == b"{"
    inner = _array_path(sample.text, encoding) if is_object else None
    readings = [
        Judged(json_manner(sample, path), rows)
        for path in dict.fromkeys(("", inner or ""))
        if (rows := sample_rows(sample.text, encoding, path))
    ]
    logs = [own for own in readings if event is None and _has_entries(own)]
    if len(logs) > 1 and len(logs[0].rows) > 1 and json_object(charset.decode(logs[0].rows[0], "")):
        del logs[1]
    if not logs and (form == "log" or event is not None):
        logs = [own for own in readings if own.objects]
    return log_reading(sample, logs[-1]) if logs else None
