"""Telling JSON Lines: of arrays, of objects that hold a sequence, or of objects that are events."""

import re

from ..._errors import OptionError
from ..dialect import NO_SEQUENCES, Confidence, Reading
from ..layouts import Layout
from ..lines import LineDialect
from ..tables import TableDialect
from . import names
from .json_objects import Members, json_lines, objects_in, path_spelling, paths_of
from .sample import Hints, Sample, most

_DOCUMENT = (
    f"{NO_SEQUENCES}: this is a JSON document whose records are no log's entries; "
    "--event names the key that is the event, and --case that of the id"
)


class _Objects:
    """The ways to read lines of objects. Each returns None if it does not apply."""

    def __init__(self, sample: Sample, objects: list[Members]) -> None:
        self._sample, self._hints, self._objects = sample, sample.hints, objects
        self._paths = paths_of(objects)
        self._lists = [
            path
            for path in self._paths
            if most(sum(isinstance(m.get(path), list) for m in objects), len(objects))
        ]
        self._inner = {
            path: keys
            for path in self._lists
            if (keys := paths_of([inner for members in objects for inner in objects_in(members.get(path))]))
        }
        """For each list of objects, their paths."""
        cases, events = names.candidates(self._paths, self._hints)
        self._has_case = bool(cases)
        self._events = [self._paths[at] for at in events if self._paths[at] not in self._lists]

    def reading(self) -> Reading:
        return self._named_list() or self._events_or_list() or self._list_of_objects() or self._table()

    def _sequences(self, items: str, item: str = "") -> Reading:
        others = [path for path in self._paths if path not in self._lists]
        if self._hints.case is not None:
            label = others[names.given_column(others, "case", self._hints.case)[0]]
        else:
            found = names.best_label(others)
            label = "id" if "id" in others or found is None else others[found]
        label_key, items_key, item_key = (path_spelling(path, self._sample) for path in (label, items, item))
        dialect = LineDialect(Layout.JSONL, label_key=label_key, items_key=items_key, item_key=item_key)
        return Reading(dialect, confidence=Confidence.SURE)

    def _named_list(self) -> Reading | None:
        """The user has named a list of items, or a key of the objects in a list."""
        given = self._hints.event
        if given is None or self._events:
            return None
        ways = [(path, "") for path in self._lists if path not in self._inner]
        ways += [(path, key) for path, keys in self._inner.items() for key in keys]
        shown = [f"{path}.{key}" if key else path for path, key in ways]
        found = names.named(shown, given.replace("[]", ""))
        if len(found) > 1 or (
            not found and self._inner and names.column_number(given, len(self._paths)) is None
        ):
            choices = [shown[at] for at in found] or [p for p in self._paths if p not in self._lists] + shown
            raise OptionError(f"no single event key {given!r}; choose among {names.listed(choices)}")
        return self._sequences(*ways[found[0]]) if found else None

    def _events_or_list(self) -> Reading | None:
        hints = self._hints
        lists = [path for path in self._lists if path not in self._inner]
        if self._events:  # beside an event, a list that is always empty is no sequence
            lists = [path for path in lists if any(members.get(path) for members in self._objects)]
        named = [path for path in lists if names.plain(path.rpartition(".")[2]) in names.LIST_NAMES]
        is_event = self._events and not (named and names.is_click(self._events[0]))
        if (
            hints.format == "events"
            or hints.event is not None
            or (
                is_event
                and (
                    hints.case is not None
                    or (hints.format == "auto" and self._has_case and "events" not in lists)
                )
            )
        ):
            return self._table()
        if named:
            return self._sequences(min(named, key=lambda path: path.count(".")))
        outer = [path for path in lists if "." not in path]
        if len(outer) != 1 or self._inner:
            return None
        if len(self._paths) <= 3:
            return self._sequences(outer[0])
        note = (
            f"took the list {outer[0]!r} as each line's sequence; pass --case and --event to name other keys"
        )
        return self._sequences(outer[0])._replace(note=note, confidence=Confidence.GUESS)

    def _list_of_objects(self) -> Reading | None:
        if not self._inner or self._events:
            return None
        path = min(self._inner, key=lambda path: names.plain(path) not in names.LIST_NAMES)
        keys = self._inner[path]
        events = names.candidates(keys, Hints())[1]
        if len(events) == 1 and names.plain(path) in names.LIST_NAMES:
            return self._sequences(path, keys[events[0]])
        note = (
            f"{NO_SEQUENCES}: {path!r} is a list of objects with the keys {names.listed(keys)}; "
            "packed as a plain table; pass --event to name the key that is the event"
        )
        return Reading(TableDialect(Layout.JSON_EVENTS), note=note)

    def _table(self) -> Reading:
        def filled(column: int) -> bool:
            values = [members.get(self._paths[column]) for members in self._objects]
            return most(sum(value not in (None, "") for value in values), len(values))

        columns, note = names.choose(self._paths, self._hints, filled)
        if not columns:
            return Reading(TableDialect(Layout.JSON_EVENTS), note=note)
        case, event = (path_spelling(self._paths[column], self._sample) for column in columns)
        dialect = TableDialect(Layout.JSON_EVENTS, case_name=case, event_name=event)
        return Reading(dialect, note=note, confidence=Confidence.SURE)


def _reading(sample: Sample) -> Reading | None:
    found = json_lines(sample)
    if found and len(found.objects) >= found.arrays:
        return _Objects(sample, found.objects).reading()
    if found or sample.hints.format == "jsonl":
        return Reading(LineDialect(Layout.JSONL), confidence=Confidence.SURE)
    lines = sample.unmarked()
    if lines and sample.hints.format == "auto" and re.match(r'\s*(\[\s*$|\[?\s*\{\s*("|$))', lines[0].text):
        return Reading(None, note=_DOCUMENT)
    return None


def read_json(sample: Sample) -> Reading | None:
    """Take JSON whose sequences can be told."""
    try:
        reading = sample.shared(_reading)
    except OptionError:  # the user's case may suit a log; if not, guess_json raises this again
        return None
    return reading if reading and reading.sure else None


def guess_json(sample: Sample) -> Reading | None:
    """Take any other JSON."""
    return sample.shared(_reading)
