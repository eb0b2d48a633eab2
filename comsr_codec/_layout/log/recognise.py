"""Telling a log from other text."""

import re
from collections import Counter
from collections.abc import Callable
from typing import Any

from ..._errors import OptionError
from ..detect import Sample, names
from ..dialect import Confidence, Reading
from .case_finding import PATTERN_SIGN, compile_case
from .dialects import JsonLog, TextLog
from .entries import LEVELLED, OPENINGS, TIMED
from .json_entries import (
    MESSAGE_KEYS,
    as_pattern,
    member,
    message_key,
    messages_of,
    sample_objects,
    usual_paths,
)
from .samples import sample_lines
from .severities import LEVEL_IN_CAPITALS
from .templates import rough_templates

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
_MARKUP = re.compile(r'\s*(?:[\[{]\s*(?:$|["{\[])|<[?!A-Za-z])').match
_SEPARATORS = ",\t;|"


def lines_of(sample: Sample) -> list[str]:
    return sample_lines(sample.text, sample.hints.encoding)


def judged_lines(sample: Sample) -> list[str]:
    lines = sample.shared(lines_of)
    stride = _JUDGED_RUN * (len(lines) // _JUDGED_LINES + 1)
    return [line for start in range(0, len(lines), stride) for line in lines[start : start + _JUDGED_RUN]]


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


def _has_recurring_messages(lines: list[str]) -> bool:
    """Whether few fixed wordings account for the lines, with values that change in them.

    Sequences have it the other way round: few words, in many orders.
    """
    templates = rough_templates(lines)
    distinct = set(templates)
    words = {word for template in distinct for word in _WORDS.findall(template.decode("latin-1"))}
    with_variables = sum(b"<*>" in template[1:] for template in templates)
    return (
        3 * len(distinct) <= len(lines) <= 2.5 * with_variables
        and len(words) >= max(1.5 * len(distinct), 3)
        and len({line.split(None, 1)[-1] for line in lines}) >= 2 * len(distinct)
    )


def _confidence(sample: Sample) -> Confidence | None:
    """Return how sure it is that this is a log of plain lines, or None if it seems not to be."""
    if any(line.startswith(("#fields\t", "#Fields: ")) for line in sample.shared(lines_of)[:16]):
        return Confidence.SURE
    lines = [line[:_KEPT_BYTES] for line in sample.shared(judged_lines)]
    entries = [line for line in lines if OPENINGS[-1](line) and not line.startswith("#")]
    if (
        not entries
        or _share(lambda line: "=" in line or _WORDS.search(line), entries) < 0.5
        or _is_table(entries)
    ):
        return None
    if (
        _share(lambda line: TIMED(line) or LEVELLED(line) or _CALL(line) or _PAIRS(line + " "), entries)
        >= 0.6
    ):
        return Confidence.SURE
    return Confidence.GUESS if _share(_CODE, lines) < 0.25 and _has_recurring_messages(lines) else None


def _read_json(sample: Sample, objects: list[dict[str, Any]]) -> Reading | None:
    form, case, event, encoding = sample.hints
    message = event or message_key(objects)
    if form != "log" and (event is not None or not message):
        return None
    message = message or MESSAGE_KEYS[0]
    sampled = sample_objects(sample.shared(lines_of)) if case or event else []
    pattern = as_pattern(case)
    in_messages = pattern and any(map(pattern.search, messages_of(sampled, message)))
    for option, path in (("case", None if in_messages else case), ("event", event)):
        if path and not any(member(members, path) for members in sampled):
            raise OptionError(f"no {option} key {path!r}; the keys are {names.listed(usual_paths(objects))}")
    return Reading(JsonLog(encoding, case, message), confidence=Confidence.SURE)


def read_text_log(sample: Sample, confidence: Confidence = Confidence.SURE) -> Reading:
    _, case, event, encoding = sample.hints
    if event is not None:
        raise OptionError("the event of a log's line is its template, so it takes no --event")
    dialect, lines, note = TextLog(encoding, case), sample.shared(lines_of), ""
    if case:
        dialect.learn(lines)
        if not any(map(compile_case(case).search, dialect.entries(lines))):
            note = f"the --case pattern {case} matches none of the entries that were sampled"
    return Reading(dialect, note=note, confidence=confidence)


def _is_pattern(case: str, sample: Sample) -> bool:
    """A column's name may have such signs too, as `Order (id)` does, but it stands in the text."""
    return bool(PATTERN_SIGN(case)) and case.casefold() not in "\n".join(sample.shared(lines_of)).casefold()


def read_log(sample: Sample) -> Reading | None:
    form, case, event, _ = sample.hints
    if objects := sample.shared(objects_of):
        return _read_json(sample, objects)
    if form == "log":
        return read_text_log(sample)
    if event is not None or not sample.lines or _MARKUP(sample.lines[0].text):
        return None
    confidence = _confidence(sample)
    if confidence is None and case is not None and (not case or _is_pattern(case, sample)):
        confidence = Confidence.GUESS
    return None if confidence is None else read_text_log(sample, confidence)
