"""Giving each row the label of its entry."""

import re
from typing import NamedTuple

from .... import _kernels
from ...._arrays import Numbers, Strings, count_strings
from ...._errors import OptionError
from ...._items import charset
from ...._tasks import once
from ...keys import sought
from ..fields import Fields

NO_CASE = ""
"""The label of the lines that belong to no case. They are one sequence."""

_BATCH = 1 << 16


class Case(NamedTuple):
    text: str
    is_key: bool = False


class Labelled(NamedTuple):
    cases: Numbers
    """By row: 1 + its sequence, or 0 if it is no event."""
    labels: Strings
    last: bytes


def compile_case(pattern: str) -> re.Pattern[str]:
    try:
        return re.compile(pattern)
    except (re.error, RecursionError, OverflowError) as error:
        raise OptionError(
            f"the case of a log is a regular expression, and {pattern!r} is none: {error}"
        ) from None


class Labeller:
    """A pattern is sought in a line of text. Of a JSON object, it is sought in what an envelope holds, or
    else in the message. A line's label is the first group, else the whole match."""

    def __init__(self, rows: Strings, fields: Fields, is_json: bool, is_wrapped: bool) -> None:
        self._rows, self.fields = rows, fields
        self._texts = (fields.records if is_wrapped else fields.messages) if is_json else rows

    @once
    def subjects(self) -> bytes:
        """A line for each row, which is empty unless the row is in a header."""
        return _kernels.log_subjects(self._texts, self.fields.records, self.fields.facts)

    def _matches(self, pattern: re.Pattern[str]) -> bytes:
        """Lines are taken some at a time, which takes less memory and so less time."""
        joined, group, start, found = self.subjects, min(pattern.groups, 1), 0, []
        while start < len(joined):
            end = joined.find(b"\n", start + _BATCH) + 1 or len(joined)
            lines = charset.decode(joined[start : end - 1], "").split("\n")
            found.append("\n".join([(own and own[group]) or NO_CASE for own in map(pattern.search, lines)]))
            start = end
        return "\n".join(found).encode("utf-8", "surrogatepass")

    def labelled(self, case: Case, carried: str = NO_CASE, count: int | None = None) -> Labelled:
        """Rows before the first entry have the `carried` label. Only the first `count` rows are taken."""
        rows, fields, lines = self._rows, self.fields, b""
        if case.is_key:
            pair = f"{case.text}=".encode("utf-8", "surrogatepass")
            lines = _kernels.log_members(rows, fields.records, fields.facts, sought(case.text, ""), pair)
        elif case.text:
            lines = self._matches(compile_case(case.text))
        label = carried.encode("utf-8", "surrogatepass") if case.text else b""
        return Labelled(*_kernels.log_cases(rows, fields.facts, lines, label, count or count_strings(rows)))
