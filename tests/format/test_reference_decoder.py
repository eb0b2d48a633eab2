"""The decoder written from the specification agrees with the product."""

import sys

import pytest
import reference_decoder as reference
from helpers import ROOT, sample
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import databases, levels, near_text

import comsr_codec as csr
from comsr_codec._coding import items

fewer = settings(max_examples=settings().max_examples // 2)
starts = st.sampled_from(
    [b"", b"1 -1 -2\n" * 9, b"case,event,x\n", b'{"case": 1, "event": 1}\n' * 9, sample("events", 400)]
)


@fewer
@given(starts, near_text, levels, st.sampled_from([150, 1 << 22]))
def test_any_text(start, rest, level, block_size):
    assert reference.decode(csr.compress(start + rest, level=level, block_size=block_size)) == start + rest


_LOG_PIECES = rb"""
    2024-02-29T23:59:60 2023-12-31 07:08:09,123 1:02:03:4 31/Dec/1999 Mar -0.50 007 18446744073709551616 0xFF
    10.0.0.1 0123456789abcdef01 req-7 user= "a \\" ' { } [ ] : , <*>
    <trace> </trace> <event> </event> <!-- -->
""".split()
_log_pieces = st.sampled_from([*_LOG_PIECES, b" ", b" ", b"\n", b"\r\n", b"\1", b"\3", b"\xe9"])


@settings(max_examples=settings().max_examples // 4)
@given(
    st.sampled_from(["log", "json-log", "xes"]),
    st.integers(0, 600),
    st.lists(_log_pieces, max_size=25).map(b"".join),
    st.sampled_from(["fast", "default"]),
    st.sampled_from([400, 1 << 22]),
)
def test_any_log(kind, place, odd, level, block_size):
    log = sample(kind, 600)
    text = log[:place] + odd + log[place:] + odd
    archive = csr.compress(text, level=level, block_size=block_size, format=kind.removeprefix("json-"))
    assert reference.decode(archive) == text


@fewer
@given(databases, levels)
def test_any_values(db, level):
    archive = csr.encode(db, level=level)
    assert reference.decode(archive) == csr.decompress(archive)


@fewer
@given(
    st.lists(
        st.lists(st.integers(0, 12) | st.lists(st.integers(0, 12), max_size=3), max_size=12), max_size=6
    ),
    st.integers(0, 4),
)
def test_every_profile(db, profile):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(items, "_profile", lambda *_: profile)
        archive = csr.encode(db * 2)
    assert reference.decode(archive) == csr.decompress(archive)


def test_as_a_command_without_the_product(run, here):
    script = ROOT / "spec/reference_decoder.py"
    (here / "log.csr").write_bytes(csr.compress(sample("shop", 600)))
    done = run(sys.executable, "-X", "importtime", script, "log.csr")
    assert done.stdout == sample("shop", 600)
    assert " comsr_codec" not in done.stderr
    assert run(sys.executable, script, script, code=1).stderr.startswith("damaged")
