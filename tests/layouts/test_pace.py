"""At `default`, a long log is spared the work that would make it pack slower than xz.

No time is measured here: `tools/worst_cases.py --pace` does that. These count what the slow coders are given.
"""

import lzma
import re
from collections import Counter

import pytest
from helpers import ROOT, blocks, labelled, sample

import comsr_codec as csr
from comsr_codec import _kernels
from comsr_codec._layout import splitter
from comsr_codec._writing import pacing

SIZE = 300_000


@pytest.fixture
def slow(monkeypatch):
    """Makes an input of SIZE a long one. Counts the bytes for the text model and for LZMA2."""
    given = Counter()

    def count(module, name):
        coder = getattr(module, name)

        def counted(text, *arguments, **options):
            given[name] += len(text)
            return coder(text, *arguments, **options)

        monkeypatch.setattr(module, name, counted)

    monkeypatch.setattr(splitter, "_LONG_INPUT", SIZE // 2)
    monkeypatch.setattr(pacing, "_PART_SIZE", SIZE // 32)
    count(_kernels, "text_encode")
    count(lzma, "compress")
    return given


def unheaded():
    """A log that is not known for one."""
    return re.sub(rb"# Time: .*\n|# User@", b"# ", sample("slow-queries", SIZE))


def layouts(archive):
    return {block.summary.source.layout.name for block in blocks(archive)}


@pytest.mark.parametrize(
    ("kind", "layout"),
    [
        ("many-shapes", "FORMED_JSON_EVENTS"),
        ("json-blobs", "FORMED_JSON_EVENTS"),
        ("json-prose", "FORMED_JSON_EVENTS"),
        ("new-keys", "FORMED_JSON_EVENTS"),
        ("blobs", "LOG"),
        ("new-templates", "LOG"),
        ("slow-queries", "LOG"),
    ],
)
def test_the_slow_coders_get_little_of_a_long_log(kind, layout, slow):
    data = sample(kind, SIZE)
    archive = csr.compress(data)
    assert slow["text_encode"] < SIZE // 3
    assert not slow["compress"]
    assert layouts(archive) == {layout}
    assert csr.decompress(archive) == data
    assert labelled(archive) == labelled(csr.compress(data, level="fast"))


@pytest.mark.parametrize("kind", ["log", "json-log", "events"])
def test_an_ordinary_log_gives_up_nothing(kind, request):
    data = sample(kind, SIZE)
    unhurried = csr.compress(data)
    request.getfixturevalue("slow")
    assert csr.compress(data) == unhurried


def test_a_log_without_a_form_that_recurs_goes_through_zstd(slow):
    lines = sample("blobs", SIZE).splitlines(keepends=True)
    archive = csr.compress(b"<?xml version='1.0'?>\n" + b"".join(line[50:] for line in lines))
    assert (layouts(archive), slow["compress"]) == ({"RAW"}, 0)


def test_rows_that_are_all_numbers_take_stored_models(slow, monkeypatch):
    monkeypatch.delattr(_kernels, "rows_encode")
    data = sample("readings", SIZE)
    archive = csr.compress(data)
    assert csr.decompress(archive) == data
    assert "RAW" not in layouts(archive)


@pytest.mark.parametrize("options", [{"level": "best"}, {"format": "raw"}])
def test_best_and_raw_take_their_time(options, slow):
    assert layouts(csr.compress(unheaded(), **options)) == {"TEXT"}


def test_source_code_takes_its_time(slow):
    data = b"".join(path.read_bytes() for path in sorted((ROOT / "comsr_codec").rglob("*.py")))[:SIZE]
    assert layouts(csr.compress(data)) == {"TEXT"}


def test_what_is_appended_to_a_log_stored_as_lines_is_read_afresh(slow, here):
    pieces = unheaded(), sample("log", 3000)
    for piece in pieces:
        with csr.open("all.csr", "a") as archive:
            archive.write(piece)
    stored = (here / "all.csr").read_bytes()
    assert layouts(stored) == {"FORMED_EVENTS", "LOG"}
    assert csr.decompress(stored) == b"".join(pieces)
    assert labelled(stored) == labelled(csr.compress(pieces[1]))
