"""No kind of text comes out much larger than xz makes it."""

import json
import lzma
import random
from itertools import accumulate
from textwrap import fill

import pytest
from helpers import blocks, sample

import comsr_codec as csr


def vocabulary(rng, size):
    """Return a function that draws made-up words, a few of them often and most seldom."""
    syllables = [start + end for start in "bdfgklmnprstv" for end in "aeiou"]
    words = ["".join(rng.choices(syllables, k=rng.randint(1, 2 + n // 100))) for n in range(size)]
    weights = list(accumulate(1 / rank for rank in range(1, size + 1)))
    return lambda count: rng.choices(words, cum_weights=weights, k=count)


def sentences():
    rng = random.Random(0)
    words = vocabulary(rng, 600)
    return [
        ", ".join(" ".join(words(rng.randint(3, 12))) for _ in range(rng.randint(1, 3))).capitalize()
        for _ in range(200)
    ]


SENTENCES = sentences()
PROSE = "\n\n".join(fill(". ".join(SENTENCES[at : at + 5]) + ".", 100) for at in range(0, 200, 5)) + "\n"
STATEMENTS = [
    "size_t {} = {}_{}({}, {n});",
    "if ({}->{} > {n}) return {};",
    "for (int i = 0; i < {}.{}; i++) {}[i] += {};",
    "{}->{} = {} ? {} : {n};",
    "/* {} {} {} {}. */",
]


def source():
    rng = random.Random(0)
    words, lines = vocabulary(rng, 200), []
    for _ in range(40):
        lines.append("static int {}_{}(State *{}, size_t {}) {{".format(*words(4)))
        for statement in rng.choices(STATEMENTS, k=rng.randint(2, 9)):
            lines.append("    " + statement.format(*words(4), n=rng.randrange(64)))
        lines.append("}\n")
    return "\n".join(lines)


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
    "source": source,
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
