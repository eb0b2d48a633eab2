"""Telling a file's layout from its first lines.

Each recogniser looks at one shared Sample and returns a Reading, or None to pass. They are asked
in order, so one that needs strong evidence stands above the guesses that it would spoil. A special
case is a new row, or a change to the one recogniser that it concerns.

Detection decides only how well a file is understood. Whatever it says, the bytes come back.
"""

from typing import NamedTuple

from ..._lazy import load
from ..dialect import NO_SEQUENCES, STORED_PLAIN, Reading
from ..layouts import FORMATS
from .binary import is_named_log, looks_binary, looks_like_noise
from .sample import Hints, Sample

__all__ = ["Hints", "Sample", "detect", "is_named_log", "looks_binary", "looks_like_noise"]


class Recogniser(NamedTuple):
    name: str
    """A function from a Sample to a Reading or None, as "module.name" in _layout."""
    formats: tuple[str, ...]
    """The values of --format under which it is asked."""
    takes_case: bool = False
    """Whether it is still asked when the user has named a case or an event."""


RECOGNISERS = (
    Recogniser("detect.binary.read_no_text", FORMATS, takes_case=True),
    Recogniser("detect.numbers.read_numbers", ("auto",)),
    Recogniser("detect.log_signs.read_xes", ("auto", "xes"), takes_case=True),
    Recogniser("detect.json_lines.read_json", ("auto", "jsonl", "events"), takes_case=True),
    Recogniser("detect.log_signs.read_document", ("auto", "log"), takes_case=True),
    Recogniser("detect.log_signs.read_json_log", ("auto",), takes_case=True),
    Recogniser("detect.json_lines.guess_json", ("auto", "jsonl", "events"), takes_case=True),
    Recogniser("detect.tables.read_named_table", ("auto", "events"), takes_case=True),
    Recogniser("detect.spmf.read_spmf", ("auto", "spmf")),
    Recogniser("detect.lines.read_headed_lines", ("auto",)),
    Recogniser("detect.log_signs.read_log", ("auto", "log"), takes_case=True),
    Recogniser("detect.tables.guess_table", ("auto", "events"), takes_case=True),
    Recogniser("detect.lines.guess_lines", ("auto", "lines")),
)


def detect(sample: Sample) -> Reading:
    hints = sample.hints
    for name, formats, takes_case in RECOGNISERS:
        if hints.format in formats and (takes_case or not hints.wants_table):
            reading: Reading | None = load("_layout", name)(sample)
            if reading:
                return reading
    return Reading(None, note=NO_SEQUENCES + STORED_PLAIN)
