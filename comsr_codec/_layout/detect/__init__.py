"""Telling a file's layout from its first lines.

Detection decides only how well a file is understood. Whatever it says, the bytes come back.
"""

from .. import charset
from ..content import Layout
from ..dialect import Reading
from ..lines import LineDialect
from .binary import NO_SEQUENCES, compressed_note, looks_binary, looks_like_noise
from .json_lines import read_json
from .lines import has_named_header, read_lines
from .sample import Hints, Sample
from .spmf import looks_like_spmf
from .tables import read_named_table, read_unnamed_table

__all__ = ["Hints", "detect", "looks_binary", "looks_like_noise"]


def detect(text: bytes, hints: Hints) -> Reading:
    if hints.format == "raw":
        return Reading(None)
    if note := compressed_note(text):
        return Reading(None, note=note)
    if looks_binary(text) or (not charset.is_utf8(text[:64]) and looks_binary(text[:64], tolerance=0)):
        return Reading(None, note=NO_SEQUENCES)
    sample = Sample(text)
    spmf = Reading(LineDialect(Layout.SPMF))
    match hints.format:
        case "spmf":
            return spmf
        case "lines":
            return read_lines(sample, forced=True)
        case "jsonl":
            return read_json(sample, hints) or Reading(LineDialect(Layout.JSONL))
    reading = read_json(sample, hints) or read_named_table(sample, hints)
    if reading or hints.wants_table:
        return reading or read_unnamed_table(sample, hints) or Reading(None, note=NO_SEQUENCES)
    if looks_like_spmf(sample):
        return spmf
    if has_named_header(sample):
        return read_lines(sample, forced=True)
    return read_unnamed_table(sample, hints) or read_lines(sample, forced=False)
