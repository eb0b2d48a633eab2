"""Telling a JSON document whose records are log entries: an array of them, or objects over several lines."""

import re
from collections.abc import Iterator
from itertools import islice

from ..._items import charset
from ..._kernels import SIGN_LEVEL, SIGN_TIME
from ..detect import Sample
from ..dialect import Reading
from ..keys import json_key
from .json_entries import json_object, message_key
from .learning import Judged
from .recognise import json_manner, log_reading
from .samples import sample_rows

_SEARCHED, _DEEPEST, _MOST_ARRAYS = 1 << 16, 3, 4
_TOKEN = re.compile(rb'"((?:[^"\\]|\\.)*+)"\s*+(:\s*+(?:\[\s*+\{|[{\[])?)?|([\[\]{}])')


def _array_paths(text: bytes, encoding: str) -> Iterator[str]:
    """Yield the paths of the arrays of objects within the first object."""
    path: list[str | None] = []
    for token in _TOKEN.finditer(text, text.index(b"{") + 1, _SEARCHED):
        key, opening, bracket = token[1], b"".join((token[2] or b"").split()), token[3]
        if opening == b":[{" and None not in path and len(path) < _DEEPEST:
            yield ".".join([*filter(None, path), json_key(key, encoding)])
        if opening[1:] or bracket in (b"[", b"{"):
            path += [json_key(key, encoding)] if opening == b":{" else [None] * max(len(opening) - 1, 1)
        elif bracket and not path:
            break
        elif bracket:
            path.pop()


def _has_entries(judged: Judged) -> bool:
    """Many documents have a message or a type somewhere. A log has several, and mostly a time or a level."""
    stamped = sum(bool(own & (SIGN_TIME | SIGN_LEVEL)) for own in judged.fields.facts.column("signs"))
    is_whole = len(judged.rows) == 1 and not judged.manner.records
    is_worded = 2 * stamped > len(judged.rows) and message_key(judged.objects) is not None
    return not is_whole and (is_worded or bool(judged.envelopes))


def read_document(sample: Sample) -> Reading | None:
    """The records are those in the outer object's longest array, unless that object is an entry itself."""
    form, _, event, encoding = sample.hints
    is_object = sample.text.removeprefix(charset.MARK).lstrip()[:1] == b"{"
    paths = islice(_array_paths(sample.text, encoding), _MOST_ARRAYS if is_object else 0)
    rows = {path: sample_rows(sample.text, encoding, path) for path in dict.fromkeys(("", *paths))}
    inner = max(filter(None, rows), key=lambda path: len(rows[path]), default="")
    readings = [
        Judged(json_manner(sample, path), rows[path]) for path in dict.fromkeys(("", inner)) if rows[path]
    ]
    logs = [own for own in readings if event is None and _has_entries(own)]
    if len(logs) > 1 and len(logs[0].rows) > 1 and json_object(charset.decode(logs[0].rows[0], "")):
        del logs[1]
    if not logs and (form == "log" or event is not None):
        logs = [own for own in readings if own.objects]
    return log_reading(sample, logs[-1]) if logs else None
