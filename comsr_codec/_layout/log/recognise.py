"""Telling a log from other text."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from ..._errors import OptionError
from ..._items import charset
from ..._kernels import LACKS_TIME, SIGN_INDENT, SIGN_KNOWN, SIGN_LEVEL, SIGN_TIME, SIGN_TRACE
from ..detect import Sample, names
from ..dialect import Confidence, Reading
from .dialect import LogDialect
from .fields import BEGINS, OUTSIDE
from .json_entries import member, message_key, sample_objects
from .learning import Judged
from .samples import sample_rows
from .saved import PATTERN_SIGN, Manner
from .severities import LEVEL, LEVEL_IN_CAPITALS

T = TypeVar("T")

_JUDGED_LINES, _JUDGED_RUN, _KEPT_BYTES = 240, 20, 2000
_WORDS = re.compile(r"(?<![\w-])[^\W\d_]{2,}(?![^\W_])")
_PAIRS = re.compile(r"(?:.*?\b[A-Za-z_][\w.]*=[^\s=]\S*[\s,;]){2}").match
_CALL = re.compile(
    r"(?:\[pid +\d+\] |\d+ +)?(?:[\d:.]+ )?(?:\w+\(.*(?:\) += \S|\.\.\.>$)|<\.\.\. \w+ resumed>)"
).match
_TEXT_WITH_VARIABLES = re.compile(
    rf"[A-Za-z]{{3}}.*[ =:]\d|[a-z]{{2}}\S* \S+ \S+ \S|^\[?{LEVEL_IN_CAPITALS}"
).search
_LEVEL_CELL = re.compile(rf" *{LEVEL_IN_CAPITALS} *").fullmatch
_SEVERAL_WORDS = re.compile(r"(?:\S++ ++){3}\S").match
_CODE = re.compile(r'^\s*(?:#|/?\*|::|")|[{},;\\"]\s*$').search
_QUOTED = re.compile(r'"[^"]*"')
_COMMA_IN_TIME = re.compile(r".{0,40}:\d\d,\d{3}\b").match
_MARKUP = re.compile(r'\s*(?:[\[{]\s*(?:$|["{\[])|<[?!]|<[A-Za-z](?![a-z]+\.? +\d))').match
_JOURNAL = "__REALTIME_TIMESTAMP"
"""Its messages may all be arrays of bytes."""
_FEWEST_HEADERS = 3
_TIMED = SIGN_TIME | SIGN_KNOWN
_LEVEL = re.compile(rf"(?:\S++\s++){{0,4}}?\W?{LEVEL}").match
_SEPARATORS = ",\t;|"


def rows_of(sample: Sample) -> list[bytes]:
    return sample_rows(sample.text, sample.hints.encoding)


def _some(rows: Sequence[T]) -> list[T]:
    stride = _JUDGED_RUN * (len(rows) // _JUDGED_LINES + 1)
    return [row for start in range(0, len(rows), stride) for row in rows[start : start + _JUDGED_RUN]]


def judged_lines(sample: Sample) -> list[str]:
    return [charset.decode(row, "") for row in _some(sample.shared(rows_of))]


def objects_of(sample: Sample) -> list[dict[str, Any]]:
    return sample_objects(sample.shared(judged_lines))


def _share(found: Callable[[str], object], lines: list[str]) -> float:
    return sum(1 for line in lines if found(line)) / max(len(lines), 1)


def _has_message(row: list[str]) -> bool:
    after_level = len(row) > 2 and " " in row[-1].strip() and any(map(_LEVEL_CELL, row[:3]))
    return after_level or any(map(_TEXT_WITH_VARIABLES, row[1:][-3:])) or _SEVERAL_WORDS(row[0]) is not None


def _is_table(lines: list[str]) -> bool:
    """Whether it is rows of one width, and either has a header or holds no messages."""
    unquoted = [_QUOTED.sub("x", line) for line in lines]
    for separator in _SEPARATORS[_share(_COMMA_IN_TIME, lines) > 0.5 :]:
        rows = [line.split(separator) for line in unquoted]
        width, count = Counter(map(len, rows)).most_common(1)[0]
        if width < 2 or count < 0.9 * len(rows):
            continue
        headed = len(rows[0]) == width and not any(map(str.isdigit, unquoted[0]))
        if headed or sum(map(_has_message, rows)) < 0.3 * len(rows):
            return True
    return False


def _has_recurring_messages(lines: list[str], templates: list[bytes]) -> bool:
    """Whether few fixed wordings account for the lines, with values that change in them.

    Sequences have it the other way round: few words, in many orders.
    """
    distinct = set(templates)
    words = {word for template in distinct for word in _WORDS.findall(template.decode("latin-1"))}
    with_variables = sum(b"<*>" in template[1:] for template in templates)
    return (
        3 * len(distinct) <= len(lines) <= 2.5 * with_variables
        and len(words) >= max(1.5 * len(distinct), 3)
        and len({line.split(None, 1)[-1] for line in lines}) >= 2 * len(distinct)
    )


def _judged(sample: Sample) -> Judged:
    return Judged(Manner(), sample.shared(rows_of))


def _has_plain_headers(judged: Judged) -> bool:
    """Whether most entries have a header of a known kind, or both a time and a severity.

    Then it is a log however many other lines it has.
    """
    rows = zip(judged.fields.roles, judged.fields.facts.column("signs"), strict=True)
    entries = [signs for role, signs in rows if role == BEGINS]
    plain = sum(1 for signs in entries if signs & SIGN_KNOWN or ~signs & (SIGN_TIME | SIGN_LEVEL) == 0)
    return plain >= max(0.6 * len(entries), _FEWEST_HEADERS)


def _confidence(sample: Sample) -> Confidence | None:
    """Return how sure it is that this is a log of plain lines, or None if it seems not to be."""
    if any(row.startswith((b"#fields\t", b"#Fields: ")) for row in sample.shared(rows_of)[:16]):
        return Confidence.SURE
    judged = sample.shared(_judged)
    lines = [line[:_KEPT_BYTES] for line in sample.shared(judged_lines)]
    facts = judged.fields.facts
    rows = zip(lines, _some(facts.column("signs")), _some(facts.column("role")), strict=True)
    signs = {
        line: own
        for line, own, role in rows
        if not own & (SIGN_INDENT | SIGN_TRACE) and role != OUTSIDE and (own & _TIMED or line[0] != "#")
    }
    entries = [line for line in lines if line in signs]
    has_json = judged.objects or any(envelope.paths for envelope in judged.envelopes)
    if not entries or (_is_table(entries) and not (has_json or "8=FIX" in entries[0])):
        return None
    if _has_plain_headers(judged):
        return Confidence.SURE
    if _share(lambda line: "=" in line or _WORDS.search(line), entries) < 0.5:
        return None
    is_stamped = judged.envelopes and 2 * facts.column("lacks").count(LACKS_TIME) < len(judged.rows)
    headed = _share(
        lambda line: signs[line] & _TIMED or _LEVEL(line) or _CALL(line) or _PAIRS(line + " "), entries
    )
    if is_stamped or headed >= 0.6:
        return Confidence.SURE
    is_likely = _share(_CODE, lines) < 0.25 and _has_recurring_messages(lines, _some(judged.row_templates))
    return Confidence.GUESS if is_likely else None


def log_reading(sample: Sample, judged: Judged, confidence: Confidence = Confidence.SURE) -> Reading:
    """Check the user's options against the sample, and learn the rest from it."""
    _, case, event, _ = sample.hints
    note, given = "", judged.given_case(case or "")
    if event is not None and not judged.objects:
        raise OptionError("the event of a log's line is its template, so it takes no --event")
    is_missing = bool(case) and not any(judged.labels(given))
    if is_missing and judged.manner.is_json:
        raise OptionError(f"no case key {case!r}; the keys are {names.listed([*judged.keys])}")
    if event and not any(member(members, event) for members in judged.all_objects):
        raise OptionError(f"no event key {event!r}; the keys are {names.listed([*judged.keys])}")
    if is_missing:
        note = f"the --case pattern {case} matches none of the entries that were sampled"
    if case is not None:
        judged.manner = judged.manner._replace(case=case, is_key=given.is_key, is_given=True)
    dialect = LogDialect(judged.learned(), judged.known)
    dialect.recent, dialect.has_judged = judged.rows, True
    return Reading(dialect, note=note, confidence=confidence)


def json_manner(sample: Sample, records: str | None = None) -> Manner:
    """An event that the user names is a kind of event. One of several words still gets a template."""
    event = sample.hints.event or ""
    return Manner(is_json=True, records=records, message=event, names_kind=bool(event))


def _is_pattern(case: str, sample: Sample) -> bool:
    """A column's name may have such signs too, as `Order (id)` does, but it stands in the text."""
    text = charset.decode(b"\n".join(sample.shared(rows_of)), "")
    return bool(PATTERN_SIGN(case)) and case.casefold() not in text.casefold()


def read_log(sample: Sample) -> Reading | None:
    form, case, event, _ = sample.hints
    if objects := sample.shared(objects_of):
        if form != "log" and (event is not None or not (message_key(objects) or _JOURNAL in objects[0])):
            return None
        return log_reading(sample, Judged(json_manner(sample), sample.shared(rows_of)))
    confidence: Confidence | None = Confidence.SURE
    if form != "log":
        if event is not None or not sample.lines or _MARKUP(sample.lines[0].text):
            return None
        confidence = _confidence(sample)
        if confidence is None and case is not None and (not case or _is_pattern(case, sample)):
            confidence = Confidence.GUESS
    if confidence is None:
        return None
    if event is not None:
        return log_reading(sample, Judged(Manner(message=event, names_kind=True), sample.shared(rows_of)))
    return log_reading(sample, sample.shared(_judged), confidence)
