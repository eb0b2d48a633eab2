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


def _are_documents(sample: Sample) -> bool:
    """Of lines of JSON: whether there is just one, or each holds records, or they are those of an array."""
    texts = [line.text for line in sample.lines]
    if _RECORDS("".join(texts[:2])) and any(text.rstrip().endswith("},") for text in texts[:2]):
        return True
    has_several = _HAS_ARRAY(sample.text, 0, 1 << 16) or _JOINED(sample.text, 0, 1 << 16)
    return bool(has_several) and (len(texts) == 1 or all(map(_RECORDS, texts)))


def read_document(sample: Sample) -> Reading | None:
    if not _DOCUMENT(sample.text):
        return None
    names_column = sample.hints.event is not None and sample.hints.format != "log"
    if json_lines(sample) and (names_column or not _are_documents(sample)):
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
