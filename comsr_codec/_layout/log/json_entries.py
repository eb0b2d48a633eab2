"""JSON objects as log entries: their members, and the key of their message."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

from ..._kernels import KEY_KIND, KEY_MESSAGE, KEY_TIME
from .fields.headers import KEYS, WEAK_KINDS
from .severities import LEVEL_KEYS

_SENTENCE = re.compile(r"\S+ \S+ \S").search
_KEYED_OBJECTS, _DEEPEST = 100, 3

_decode = json.JSONDecoder(strict=False, parse_int=str, parse_float=str).raw_decode


def json_object(line: str) -> dict[str, Any] | None:
    """Read a line that is one object. Numbers stay as they are spelled."""
    try:
        value = _decode(line.lstrip(" \t\0\r\n"))[0]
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


def _named(paths: list[str], names: str) -> str | None:
    """Return the shortest path to the first of the names that any has."""
    for name in names.split():
        if named := [path for path in paths if name in (path.lower(), path.rpartition(".")[2].lower())]:
            return min(named, key=len)
    return None


def _sentence_key(objects: list[dict[str, Any]], paths: list[str]) -> str | None:
    spread = _spread(objects)
    worded = Counter(
        {
            path: sum(1 for m in spread if _SENTENCE(member(m, path) or ""))
            for path in paths
            if "time" not in path
        }
    )
    return next((path for path, count in worded.most_common(1) if 2 * count >= len(spread)), None)


def message_key(objects: list[dict[str, Any]]) -> tuple[str, bool] | None:
    """Return its path, and whether it names a kind of event.

    A message goes by one of a few names. Beside a level, any text of several words will do, and beside a
    time, the kind of event.
    """
    paths = usual_paths(objects)
    outer = [path for path in paths if "." not in path or path in WEAK_KINDS.split()]
    is_timed, has_level = _named(paths, KEYS[KEY_TIME]), _named(paths, LEVEL_KEYS)
    kind = _named(outer, KEYS[KEY_KIND]) if is_timed else None
    message = _named(outer if kind else paths, KEYS[KEY_MESSAGE])
    if message := message or (_sentence_key(objects, paths) if has_level and not kind else None):
        return message, False
    kind = kind or (_named(outer, WEAK_KINDS) if is_timed else None)
    return (kind, True) if kind else None
