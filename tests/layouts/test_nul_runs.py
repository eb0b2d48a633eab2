"""A run of NULs costs next to nothing, and the text around it is read as if a line end stood there."""

import io

import pytest
from helpers import LEVELS, blocks, labelled, sample, understood

import comsr_codec as csr
from comsr_codec import _kernels
from comsr_codec._layout import splitter

KINDS = ["log", "json-log", "events", "json-events", "json-arrays", "shop", "clicks", "xes"]
WITH_LINES = KINDS[:-1]


def halves(kind):
    text = sample(kind, 6000)
    middle = text.index(b"\n", len(text) // 2) + 1
    return text[:middle], text[middle:]


def with_run(kind, place, size):
    first, second = halves(kind)
    run = bytes(size)
    return {
        "at the start": run + first + second,
        "before a line end": first[:-1] + run + b"\n" + second,
        "before an entry": first + run + second,
        "for a line end": first[:-1] + run + second,
        "at the end": first + second + run,
    }[place]


PLACES = ["at the start", "before a line end", "before an entry", "for a line end", "at the end"]


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize("kind", KINDS)
def test_the_sequences_stay_as_they_are(kind, place, monkeypatch):
    _, sequences, notes = understood(sample(kind, 6000))
    assert sequences
    assert understood(with_run(kind, place, 20_001))[1:] == (sequences, notes)
    monkeypatch.setattr(splitter, "LOOKAHEAD", 9000)
    assert understood(with_run(kind, place, 70_001), block_size=9000)[1:] == (sequences, notes)


@pytest.mark.parametrize("kind", ["log", "json-log", "events", "json-events"])
def test_a_short_run_before_an_entry(kind):
    assert understood(with_run(kind, "before an entry", 300))[1] == understood(sample(kind, 6000))[1]


@pytest.mark.parametrize("kind", WITH_LINES)
def test_the_entry_after_one_that_was_cut_short(kind):
    first, second = halves(kind)
    assert understood(first[:-9] + bytes(5000) + second)[1] == understood(first[:-9] + b"\n" + second)[1]


def test_a_pattern_for_the_start_of_a_line():
    lines = [f"worker{number % 3} INFO took job {number}\n".encode() for number in range(40)]
    data = b"".join(bytes(number * 50) + line for number, line in enumerate(lines))
    options = {"format": "log", "case": r"^worker\d"}
    assert understood(data, **options)[1] == understood(b"".join(lines), **options)[1]


def test_padding_does_not_end_a_row():
    rows = b"".join(b"%s,%d,a\n" % (b"x".ljust(2000, b"\0"), number % 2) for number in range(4))
    assert understood(b"note,case,event\n" + rows)[1] == [("0", ["a", "a"]), ("1", ["a", "a"])]


def test_a_run_before_the_header_ends():
    data = b"exported today\n" + bytes(3000) + b"case,event\n1,a\n1,b\n"
    assert understood(data)[1] == [("1", ["a", "b"])]


def test_the_options_hold_after_a_run_longer_than_a_block():
    text, options = sample("events", 3000), {"case": "server", "block_size": 100_000}
    assert understood(bytes(3_000_001) + text, **options)[1:] == understood(text, **options)[1:]


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be", "utf-16", "utf-32"])
def test_a_run_before_wide_text(encoding):
    text = sample("log", 3000)
    assert understood(bytes(10_000) + text.decode().encode(encoding))[1] == understood(text)[1]


@pytest.mark.parametrize("kind", ["log", "events"])
def test_an_append_goes_on_after_a_long_run(kind):
    (first, second), file = halves(kind), io.BytesIO()
    for piece in (first + bytes(4_000_000), bytes(20_000) + second):
        with csr.open(file, "a", level="fast", block_size=500_000) as archive:
            archive.write(piece)
    assert labelled(file.getvalue()) == understood(first + second)[1]


@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.parametrize("kind", [*KINDS, "document"])
def test_no_model_is_given_the_run(kind, level, monkeypatch):
    sizes, encode = [0], _kernels.text_encode
    monkeypatch.setattr(_kernels, "text_encode", lambda text: sizes.append(len(text)) or encode(text))
    data = with_run(kind, "before a line end", 500_000)
    archive = csr.compress(data, level=level)
    assert csr.decompress(archive) == data
    assert max(sizes) < 10_000
    assert len(archive) < 1.3 * len(csr.compress(sample(kind, 6000), level=level)) + 200


def test_a_file_of_nuls_goes_through_zstd():
    assert {block.summary.source.layout.name for block in blocks(csr.compress(bytes(6_000_000)))} == {"RAW"}
