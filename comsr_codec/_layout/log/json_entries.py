"""JSON objects as log entries: their members, and the keys of their message and their case."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

from ..._errors import OptionError
from .case_finding import NO_CASE, PATTERN_SIGN, compile_case, find_case, key_certainty, merit
from .severities import LEVEL_KEYS
from .templates import LONGEST, rough_templates

MESSAGE_KEYS = ("message", "msg", "@message", "@m", "@mt", "log", "textpayload", "renderedmessage")
_SENTENCE = re.compile(r"\S+ \S+ \S").search
_KEYED_OBJECTS, _DEEPEST = 100, 3

_decode = json.JSONDecoder(strict=False, parse_int=str, parse_float=str).raw_decode


def json_object(line: str) -> dict[str, Any] | None:
    """Read a line that is one object. Numbers stay as they are spelled."""
    try:
        value = _decode(line.lstrip(" \t\0"))[0]
    except (ValueError, RecursionError):
        return None
    return value if isinstance(value, dict) else None


def member(members: dict[str, Any], path: str) -> str | None:
    """Return the string or number at a key or a dotted path."""
    value: object = members
    while isinstance(value, dict) and path not in value and "." in path:
        key, _, path = path.partition(".")
        value = value.get(key)
    value = value.get(path) if isinstance(value, dict) else None
    return value if isinstance(value, str) else None


def sample_objects(lines: list[str]) -> list[dict[str, Any]]:
    """Return the lines' objects, or none unless most lines that begin an entry are one."""
    objects = [
        found for line in lines if line.lstrip().startswith("{") and (found := json_object(line)) is not None
    ]
    return objects if 2 * len(objects) >= sum(not line.startswith((" ", "\t")) for line in lines) else []


def _paths(members: dict[str, Any], depth: int = 1) -> Iterator[str]:
    for key, value in members.items():
        if isinstance(value, str):
            yield key
        elif isinstance(value, dict) and depth < _DEEPEST:
            yield from (f"{key}.{path}" for path in _paths(value, depth + 1))


def _spread(objects: list[dict[str, Any]]) -> list[dict[str, Any]]:
    return objects[:: len(objects) // _KEYED_OBJECTS + 1]


def usual_paths(objects: list[dict[str, Any]]) -> list[str]:
    spread = _spread(objects)
    counts = Counter(path for members in spread for path in _paths(members))
    return [path for path, count in counts.items() if 3 * count >= len(spread)]


def message_key(objects: list[dict[str, Any]]) -> str | None:
    """A message goes by one of a few names. Beside a level, any text of several words will do."""
    paths = usual_paths(objects)
    for name in MESSAGE_KEYS:
        if named := [path for path in paths if path.rpartition(".")[2].lower() == name]:
            return min(named, key=len)
    if LEVEL_KEYS.isdisjoint(path.rpartition(".")[2].lower() for path in paths):
        return None
    spread = _spread(objects)
    worded = Counter(
        {
            path: sum(1 for m in spread if _SENTENCE(member(m, path) or ""))
            for path in paths
            if "time" not in path
        }
    )
    return next((path for path, count in worded.most_common(1) if 2 * count >= len(spread)), None)


def messages_of(objects: list[dict[str, Any]], message: str) -> list[str]:
    return [(member(members, message) or "")[: 2 * LONGEST] for members in objects]


def as_pattern(case: str | None) -> re.Pattern[str] | None:
    """A case that has the signs of a regular expression is also sought in the message."""
    try:
        return compile_case(case) if case and PATTERN_SIGN(case) else None
    except OptionError:
        return None


def json_case(objects: list[dict[str, Any]], message: str) -> str | None:
    """Return the key of the case, or else a pattern for an id within the messages."""
    return _case_key(objects, message) or find_case(messages_of(objects, message))


def _case_key(objects: list[dict[str, Any]], message: str) -> str | None:
    candidates = {path: certainty for path in usual_paths(objects) if (certainty := key_certainty(path))}
    templates = rough_templates([(member(members, message) or "")[:200] for members in objects if candidates])
    merits = {
        path: merit([member(members, path) or NO_CASE for members in objects], templates, certainty)
        for path, certainty in candidates.items()
    }
    best = max(merits, key=merits.__getitem__, default="")
    return best if merits.get(best) else None
