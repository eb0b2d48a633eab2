"""No kind of text comes out much larger than xz makes it."""

import json
import lzma
import random

import pytest
from helpers import ROOT, blocks, sample

import comsr_codec as csr

PROSE = (ROOT / "spec/blocks.md").read_text()
SENTENCES = [" ".join(sentence.replace('"', "").split()) for sentence in PROSE.split(". ")]


def document():
    entries = map(json.loads, sample("json-log", 40_000).splitlines())
    return json.dumps(list(entries), indent=2)


def long_cells(header="case,event,text"):
    rng = random.Random(0)
    rows = (
        f'{n // 5},{rng.choice("abc")},"{". ".join(rng.sample(SENTENCES[:40], 4))}"\n' for n in range(200)
    )
    return f"{header}\n{''.join(rows)}"


def wide(names):
    rng = random.Random(0)
    header = ",".join([*names, *(f"c{n}" for n in range(3000))])
    cells = ["", "0", "0", "1", "0.25"]
    rows = (f"{n // 3},view,{','.join(rng.choices(cells, k=3000))}\n" for n in range(12))
    return f"{header}\n{''.join(rows)}"


def chat():
    return "".join(
        f"2024-01-02 03:{n // 60:02}:{n % 60:02} <ann>  {text}\n" for n, text in enumerate(SENTENCES)
    )


TEXTS = {
    "prose": lambda: PROSE,
    "prose that repeats": lambda: PROSE[:3000] * 40,
    "prose in UTF-16": lambda: PROSE.encode("utf-16"),
    "source": lambda: (ROOT / "comsr_codec/_native/coding/rows/values.h").read_text(),
    "a JSON document": document,
    "events with long cells": long_cells,
    "a table with long cells": lambda: long_cells("a,b,c"),
    "events with 3,000 columns": lambda: wide(["case", "event"]),
    "a table with 3,000 columns": lambda: wide(["a", "b"]),
    "a chat": chat,
}


@pytest.mark.parametrize("level", ["default", "best"])
@pytest.mark.parametrize("kind", TEXTS)
def test_within_two_percent_and_100_bytes_of_xz(kind, level):
    text = TEXTS[kind]()
    data = text if isinstance(text, bytes) else text.encode()
    archive = csr.compress(data, level=level)
    assert csr.decompress(archive) == data
    assert len(archive) <= 1.02 * len(lzma.compress(data, preset=6 | lzma.PRESET_EXTREME)) + 100


def test_noise_is_not_modelled():
    noise = random.Random(0).randbytes(50_000)
    assert [block.summary.source.layout for block in blocks(csr.compress(noise))] == [0]


def test_a_table_of_messages_keeps_its_sequences_and_its_reading(here):
    header, *rows = long_cells().encode().splitlines(keepends=True)
    for piece in (header + b"".join(rows[:98]), b"".join(rows[98:])):
        with csr.open("all.csr", "a", level="fast") as archive:
            archive.write(piece)
    stored = (here / "all.csr").read_bytes()
    assert [block.summary.source.layout.name for block in blocks(stored)] == ["FORMED_EVENTS"] * 2
    assert csr.decode(stored) == [
        [row.split(b",")[1].decode() for row in rows[at : at + 5]] for at in range(0, 200, 5)
    ]
