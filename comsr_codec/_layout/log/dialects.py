"""Parsing a log of plain lines, or of JSON objects."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from copy import copy
from itertools import chain, count
from typing import NamedTuple, Self

from ... import _kernels
from ..._arrays import (
    Numbers,
    Strings,
    count_numbers,
    count_strings,
    repeat_number,
    to_numbers,
    to_strings,
)
from ..._errors import OptionError
from ..._items import charset
from ..dialect import Parsed, Resume, View
from ..forms import (
    LARGEST_TARGET,
    CutRows,
    FormedRows,
    content_fields,
    cut_rows,
    read_saved_dialect,
    save_dialect,
)
from ..layouts import Layout
from .case_finding import NO_CASE, compile_case, find_case, labels_in
from .entries import OPENINGS, usual_opening
from .json_entries import as_pattern, json_case, json_object, member, sample_objects
from .samples import sample_lines
from .templates import LONGEST, abbreviated, row_templates, templates_of

_JUDGED_AGAIN, _SETTLING_LINES = 200, 1000
_BATCH = 1 << 16


class _Events(NamedTuple):
    cases: Numbers
    labels: Strings
    cut: CutRows
    templates: list[bytes]
    """By event."""


class LogDialect(ABC):
    """What the two kinds of log share. `case` is "" for none, and None while it is still to be found."""

    layout = Layout.LOG

    def __init__(self, encoding: str, case: str | None, label: str) -> None:
        self.encoding = encoding
        self.case = case
        self.label = label
        """Of the last entry, which the next block's first lines may continue."""
        self.recent: list[str] = []
        """Lines before the next block, by which to judge while the case is still to be found."""
        self._has_judged = False
        """Whether the next block's text was already in view, and judged."""

    def __str__(self) -> str:
        if not self.case:
            return "read as a log with no case, so as one sequence; --case names one"
        return f"read as a log with the case {self.case}; --case names another"

    def fresh(self) -> Self:
        again = copy(self)
        again.label, again.recent = NO_CASE, []
        return again

    @abstractmethod
    def learn(self, lines: list[str]) -> None:
        """Look in a sample for what is not known yet."""

    @abstractmethod
    def _cut(self, text: bytes, ends: Numbers, lines: bytes) -> _Events: ...

    @abstractmethod
    def _saved(self) -> bytes: ...

    def _batches(self, joined: bytes) -> Iterator[list[str]]:
        """Yield the lines some at a time, which takes less memory and so less time."""
        start = 0
        while start < len(joined):
            end = joined.find(b"\n", start + _BATCH) + 1 or len(joined)
            yield charset.decode(joined[start:end], self.encoding).split("\n")[:-1]
            start = end

    def _lines(self, joined: bytes) -> Iterator[str]:
        return chain.from_iterable(self._batches(joined))

    def _encoded(self, text: str) -> bytes:
        if charset.is_code_page(self.encoding):
            return text.encode(self.encoding, "backslashreplace")
        return text.encode("utf-8", "surrogatepass")

    def _templates(self, messages: Iterable[str]) -> list[bytes]:
        """They are found in UTF-8, since in some code pages half a character looks like a sign."""
        found = templates_of([message.encode("utf-8", "surrogatepass") for message in messages])
        if not charset.is_code_page(self.encoding):
            return found
        encoded = {template: self._encoded(charset.decode(template, "")) for template in set(found)}
        return [encoded[template] for template in found]

    def _cases(self, labels: list[str], rows: int) -> tuple[Numbers, Strings]:
        """Return each row's case and the labels. Only the first row can be no event."""
        numbers = dict(zip(dict.fromkeys(labels), count(1)))
        cases = repeat_number(0, rows - len(labels)) + to_numbers([*map(numbers.__getitem__, labels)])
        return cases, to_strings(map(self._encoded, numbers))

    def _look_for_case(self, text: bytes) -> None:
        """A log often starts with lines that have no case, so "none" is settled only on a full sample."""
        self.recent = self.recent[-_JUDGED_AGAIN:] + sample_lines(text, self.encoding)
        self.learn(self.recent)
        if self.case is None and len(self.recent) >= _SETTLING_LINES:
            self.case = ""

    def parse(self, view: View) -> Parsed:
        if self.case is None and not self._has_judged:
            self._look_for_case(view.text)
        consumed, resume, ends, lines = _kernels.log_rows(*view.arguments(LARGEST_TARGET))
        self._has_judged = view.final and consumed < len(view.text)
        cases, labels, cut, templates = self._cut(view.text, ends, lines)
        distinct = sorted(set(templates))
        items = to_numbers(map({text: item for item, text in enumerate(distinct)}.__getitem__, templates))
        symbols, alphabet = _kernels.group_events(cases, items, count_strings(labels)), to_strings(distinct)
        forms = abbreviated(cut, _kernels.table_events(symbols, cases), alphabet)
        rows = FormedRows(cases, forms, cut.values, self._saved())
        return Parsed(consumed, Resume(resume), content_fields(rows, symbols, alphabet, labels))


class TextLog(LogDialect):
    """The case is a regular expression. `opening` says which of OPENINGS begins an entry."""

    def __init__(self, encoding: str, case: str | None, opening: int = 0, label: str = NO_CASE) -> None:
        super().__init__(encoding, case, label)
        self.opening = opening

    def entries(self, lines: list[str]) -> list[str]:
        return [start for line in lines if OPENINGS[self.opening](start := line[: 2 * LONGEST])]

    def learn(self, lines: list[str]) -> None:
        self.opening = usual_opening(lines)
        self.case = find_case(self.entries(lines)) if self.case is None else self.case

    def _saved(self) -> bytes:
        return save_dialect(self.case, self.opening, self.label)

    def _labels(self, lines: bytes) -> list[str]:
        if not self.case:
            return [NO_CASE] * lines.count(b"\n")
        label, opens, pattern = self.label, OPENINGS[self.opening], compile_case(self.case)
        labels = [
            label := own if own == label or opens(text) else label
            for texts in self._batches(lines)
            for text, own in zip(texts, labels_in(texts, pattern), strict=True)
        ]
        self.label = label
        return labels

    def _cut(self, text: bytes, ends: Numbers, lines: bytes) -> _Events:
        by_line = self._labels(lines)
        cases, labels = self._cases(by_line, count_numbers(ends))
        cut = cut_rows(text, ends, _kernels.CUT_LOG, cases=cases, labels=labels)
        if charset.is_code_page(self.encoding):
            return _Events(cases, labels, cut, self._templates(self._lines(lines)))
        return _Events(cases, labels, cut, row_templates(cut)[count_numbers(ends) - len(by_line) :])


class JsonLog(LogDialect):
    """The message is a key, and the case a key or a pattern. A line that is no object continues an entry."""

    def __init__(self, encoding: str, case: str | None, message: str, label: str = NO_CASE) -> None:
        super().__init__(encoding, case, label)
        self.message = message

    def learn(self, lines: list[str]) -> None:
        self.case = json_case(sample_objects(lines), self.message) if self.case is None else self.case

    def _saved(self) -> bytes:
        return save_dialect(self.case, self.message, self.label)

    def _entry(self, line: str, pattern: re.Pattern[str] | None) -> tuple[str | None, str]:
        """Return an object's label and the first line of its message. With no message, its keys stand in."""
        if (members := json_object(line)) is None:
            return None, line
        label = (self.case and member(members, self.case)) or NO_CASE
        message = member(members, self.message)
        if pattern and message and not label:
            [label] = labels_in([message], pattern)
        return label, message.strip().partition("\n")[0] if message else f"{{{', '.join(members)}}}"

    def _entries(self, lines: bytes) -> tuple[list[str], list[str]]:
        """Return each line's label and message. A line that a stuck program repeats is decoded only once."""
        label, pattern = self.label, as_pattern(self.case)
        labels, messages = [], []
        for batch in self._batches(lines):
            read = {line: self._entry(line, pattern) for line in dict.fromkeys(batch)}
            entries = [*map(read.__getitem__, batch)]
            labels += [label := label if own is None else own for own, _ in entries]
            messages += [message for _, message in entries]
        self.label = label
        return labels, messages

    def _cut(self, text: bytes, ends: Numbers, lines: bytes) -> _Events:
        by_line, messages = self._entries(lines)
        cases, labels = self._cases(by_line, count_numbers(ends))
        cut = cut_rows(text, ends, _kernels.CUT_JSON, cases=cases, labels=labels)
        distinct = dict.fromkeys(messages)
        by_message = dict(zip(distinct, self._templates(distinct), strict=True))
        return _Events(cases, labels, cut, [*map(by_message.__getitem__, messages)])


def restore_dialect(saved: bytes, encoding: str) -> LogDialect | None:
    """Return the dialect as it stood at the end of a block."""
    if members := read_saved_dialect(saved, str | None, str, str):
        return JsonLog(encoding, *members)
    members = read_saved_dialect(saved, str | None, int, str)
    try:
        is_sound = members and 0 <= members[1] < len(OPENINGS) and compile_case(members[0] or "")
    except OptionError:
        return None
    return TextLog(encoding, *members) if members and is_sound else None
