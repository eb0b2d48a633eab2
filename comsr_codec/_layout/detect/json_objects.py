"""The JSON values in a Sample's lines, and the paths that lead into them."""

import json
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from ..._items import charset
from ..keys import json_key
from .sample import Line, Sample, most

_LONGEST_PARSED = 1 << 16
_DEEPEST = 6
_KEY = re.compile(r'"((?:[^"\\]|\\.)*)"\s*:\s*(\[?)\s*(\{?)')
_ARRAY_START = re.compile(r'\[\s*[-\d"\[]')
_decode = json.JSONDecoder(strict=False, parse_int=len).raw_decode

Members = dict[str, Any]


class JsonLines(NamedTuple):
    objects: list[Members]
    """Each flattened: a nested member is there under its dotted path too."""
    arrays: int


def _stand_in(text: str) -> object:
    """Return a value with the keys that the start of a long line has."""
    if text[0] == "[":
        return [] if _ARRAY_START.match(text) else None
    members: Members = {}
    within = members
    for spelled, bracket, brace in _KEY.findall(text):
        key = json_key(spelled.encode("utf-8", "surrogatepass"), "")
        within[key] = [{} if brace else 0] if bracket else 0
        if bracket and brace:
            within = within[key][0]
    return members


def _value(sample: Sample, line: Line) -> object:
    """Return None if the line is not JSON."""
    if not line.text.lstrip().startswith(("[", "{")):
        return None
    if line.end - line.start > _LONGEST_PARSED:
        return _stand_in(sample.readable(line.text))
    text = charset.decode(sample.text[line.start : line.end], sample.hints.encoding).strip(" \t\0")
    try:
        value, end = _decode(text)
    except (ValueError, RecursionError):
        return None
    return None if objects_in(value) or text[end:].strip(" \t,]") else value


def _paths(members: Members, prefix: str, depth: int) -> Iterator[tuple[str, object]]:
    for key, value in members.items():
        yield prefix + key, value
        if isinstance(value, dict) and depth < _DEEPEST:
            yield from _paths(value, f"{prefix}{key}.", depth + 1)


def objects_in(value: object) -> list[Members]:
    """Return the objects of a list, flattened."""
    elements = value if isinstance(value, list) else []
    return [dict(_paths(element, "", 0)) for element in elements[:64] if isinstance(element, dict)]


def paths_of(objects: list[Members]) -> list[str]:
    return list({path: None for members in objects for path in members})


def _json_lines(sample: Sample) -> JsonLines | None:
    lines = sample.unmarked()
    opened = sum(line.text.lstrip().startswith(("[", "{")) for line in lines)
    if not most(opened, len(lines)):
        return None
    values = [_value(sample, line) for line in lines]
    objects, arrays = objects_in(values), sum(isinstance(value, list) for value in values)
    return JsonLines(objects, arrays) if most(len(objects) + arrays, opened) else None


def json_lines(sample: Sample) -> JsonLines | None:
    """Return None unless most lines are JSON."""
    return sample.shared(_json_lines)


def path_spelling(path: str, sample: Sample) -> bytes:
    """Return the path with each key as the file has it, escaped or not."""
    encoding = sample.hints.encoding
    encodings = [encoding] if charset.is_code_page(encoding) else ["utf-8", "cp1252"]

    def key(name: str) -> bytes:
        plain = json.dumps(name, ensure_ascii=False)[1:-1]
        ways = [json.dumps(name)[1:-1].encode(), *(plain.encode(each, "replace") for each in encodings)]
        return next((way for way in ways if way in sample.text and json_key(way, encoding) == name), ways[0])

    return b".".join(map(key, path.split(".")))
