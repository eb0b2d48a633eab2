"""Telling data that is not text at all."""

import re
import zlib

from ..._files.compressed import compression_of
from ..._items import charset
from ..dialect import NO_SEQUENCES, STORED_PLAIN, Confidence, Reading
from ..nul_runs import leading_nuls, without_runs
from .sample import Hints, Sample

_NOT_CONTROL = bytes(b for b in range(256) if b >= 32 or b in b"\0\t\n\f\r\x1b")
_PROBES, _PROBE_SIZE = 32, 2048
_CONTROL_SHARE = 0.02
"""Random bytes have five times this."""
_NOISE_SIZE = 4096
_NOISE_RATIO = 0.95
"""No real text of that size compresses as badly as this."""


def _compressed_note(data: bytes) -> str:
    if not (kind := compression_of(data)):
        return ""
    advice = f"use comsr-pack --unzip, or a pipe from {kind.tool} -dc"
    return f"{NO_SEQUENCES}: this is {kind.tool} data; to pack what is in it, {advice}"


def _probe(data: bytes | bytearray, size: int, probes: int) -> bytes:
    stride = max(_PROBE_SIZE, size // probes)
    return b"".join(data[at : min(at + _PROBE_SIZE, size)] for at in range(0, size, stride))


def looks_like_noise(data: bytes | bytearray, size: int) -> bool:
    """Whether the first `size` bytes are random, though they may pass for words in some script."""
    probe = _probe(data, size, _PROBES // 8)
    if len(probe) < _NOISE_SIZE or probe.isascii():
        return False
    return len(zlib.compress(probe, 1)) > _NOISE_RATIO * len(probe)


def looks_binary(data: bytes, tolerance: int = 2, size: int | None = None) -> bool:
    """Judge its first `size` bytes. A run of NULs counts once, since a crash leaves such runs in logs."""
    size = min(size or len(data), len(data))
    if leading_nuls(data, 0, size) == size:
        return True
    if data.find(b"\0", 0, size) >= 0:
        size = len(data := without_runs(data[:size]))
    probe = _probe(data, size, _PROBES)
    controls = len(probe.translate(None, _NOT_CONTROL))
    if controls > tolerance + _CONTROL_SHARE * len(probe):
        return True
    runs = len(re.findall(rb"\0(?![\0,;\t\r\n\"])", probe)) if b"\0" in probe else 0
    return controls + runs > tolerance + 2 * _CONTROL_SHARE * len(probe) or (
        b"\n" not in probe and b"\r" not in probe and _mostly_nul(probe)
    )


def _mostly_nul(data: bytes) -> bool:
    return 2 * data.count(0) > len(data)


def is_named_log(text: bytes, hints: Hints) -> bool:
    """Lines that the user calls a log are one, whatever control characters they hold, and so is FIX."""
    is_fix = b"8=FIX" in text[:_PROBE_SIZE] and b"\x0135=" in text[:_PROBE_SIZE]
    return (hints.format == "log" or is_fix) and (b"\n" in text or b"\r" in text)


def read_no_text(sample: Sample) -> Reading | None:
    text = sample.text
    if sample.hints.format == "raw":
        return Reading(None, confidence=Confidence.SURE)
    if note := _compressed_note(text):
        return Reading(None, note=note, confidence=Confidence.SURE)
    if is_named_log(text, sample.hints):
        return None
    if looks_binary(text) or (not charset.is_utf8(text[:64]) and looks_binary(text[:64], tolerance=0)):
        return Reading(None, note=NO_SEQUENCES + STORED_PLAIN, confidence=Confidence.SURE)
    return None
