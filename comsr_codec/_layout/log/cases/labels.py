"""Giving each row the label of its entry."""

import re
from typing import NamedTuple

from .... import _kernels
from ...._arrays import LARGEST_NUMBER, NO_STRINGS, Numbers, Strings, strings_list
from ...._errors import OptionError
from ...._items import charset
from ...keys import sought
from ..fields import Fields
from ..fields.patterns import texts
from .programs import Program, program_of

NO_CASE = ""
"""The label of the lines that belong to no case. They are one sequence."""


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

    def __init__(self, fields: Fields, is_json: bool, is_wrapped: bool) -> None:
        self._fields, self._subject = fields, _kernels.SUBJECT_LINE
        if is_json:
            self._subject = _kernels.SUBJECT_RECORD if is_wrapped else _kernels.SUBJECT_MESSAGE

    @property
    def subjects(self) -> list[bytes]:
        """Of the rows that are in a header."""
        return strings_list(_kernels.log_matches(*self._fields.read, self._subject, *Program())[2])

    def _matches(self, pattern: re.Pattern[str]) -> Strings:
        labels, left, subjects = _kernels.log_matches(*self._fields.read, self._subject, *program_of(pattern))
        if not left:
            return labels
        group, lines = min(pattern.groups, 1), (charset.decode(own, "") for own in strings_list(subjects))
        found = [(own and own[group]) or NO_CASE for own in map(pattern.search, lines)]
        return _kernels.strings_replace(labels, left, texts(found))

    def labelled(self, case: Case, carried: str = NO_CASE, count: int = LARGEST_NUMBER) -> Labelled:
        """Rows before the first entry have the `carried` label. Only the first `count` rows are taken."""
        read, found = self._fields.read, NO_STRINGS
        if case.is_key:
            pair = f"{case.text}=".encode("utf-8", "surrogatepass")
            found = _kernels.log_members(*read, sought(case.text, ""), pair)
        elif case.text:
            found = self._matches(compile_case(case.text))
        label = carried.encode("utf-8", "surrogatepass") if case.text else b""
        return Labelled(*_kernels.log_cases(*read, found, label, count))
