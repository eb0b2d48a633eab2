"""Quick looks that spare other files the recognisers of logs, which take a while to load."""

import re

from ..._lazy import load
from ..dialect import Reading
from .json_objects import json_lines
from .sample import Sample, most

_WORD_AND_MORE = re.compile(
    r"(?<![\w-])[^\W\d_]{2,}(?!\d).*[\d=:\[]|[\d=:\]].*[ \t|:][^\W\d_]{2,}(?!\d)|=.*="
).search
_DOCUMENT = re.compile(rb'(?:\xef\xbb\xbf)?\s*(?:\[\s*)?\{\s*"').match
_RECORDS = re.compile(r'\s*(?:\{\s*"\w+"\s*:\s*)?\[\s*\{').match
_HAS_ARRAY, _JOINED = re.compile(rb"\[\s*\{").search, re.compile(rb'\} *\{"').search


def read_xes(sample: Sample) -> Reading | None:
    if sample.hints.format != "xes" and not (sample.lines and sample.lines[0].text.lstrip().startswith("<")):
        return None
    reading: Reading | None = load("_layout", "xes.recognise.read_xes")(sample)
    return reading


def read_document(sample: Sample) -> Reading | None:
    """Lines of JSON are documents if there is just one, or if each is an array of records under one key."""
    if not _DOCUMENT(sample.text):
        return None
    lines = json_lines(sample)
    if lines and sample.hints.event is not None and sample.hints.format != "log":
        return None
    if lines and len(sample.lines) > 1 and not all(_RECORDS(line.text) for line in sample.lines):
        return None
    if lines and not _HAS_ARRAY(sample.text, 0, 1 << 16) and not _JOINED(sample.text, 0, 1 << 16):
        return None
    reading: Reading | None = load("_layout", "log.documents.read_document")(sample)
    return reading


def read_json_log(sample: Sample) -> Reading | None:
    return read_log(sample) if json_lines(sample) else None


def read_log(sample: Sample) -> Reading | None:
    """Sequences are all numbers, all words or all ids. A log has words among numbers or signs."""
    mixed = most(sum(1 for line in sample.lines if _WORD_AND_MORE(line.text)), len(sample.lines), 0.25)
    if not mixed and sample.hints.format != "log" and sample.hints.case is None:
        return None
    reading: Reading | None = load("_layout", "log.recognise.read_log")(sample)
    return reading
