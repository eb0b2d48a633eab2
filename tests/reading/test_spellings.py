"""Values are compared, however they are spelled, and text that is written out is valid."""

import io
import json
import os
import sys

import pytest
from helpers import ROOT, blocks, labelled
from hypothesis import given
from hypothesis import strategies as st

import comsr_codec as csr
from comsr_codec._layout.detect import Hints
from comsr_codec._reading.sources import read_sequences

LONG = " and so on" * 9
TABLES = {
    "json": ("", '{{"case":{},"event":"{}"}}\n', ['"\\u00e9"', '"é"'], "é"),
    "json numbers": ("", '{{"case":{},"event":"{}"}}\n', ["7", '"7"'], "7"),
    "json as forms": ("", '{{"case":{},"event":"{}","more":{{"n":1}}}}\n', ['"\\u00e9"', '"é"'], "é"),
    "csv": ("case,event\n", "{},{}\n", ['a"b', '"a""b"'], 'a"b'),
    "csv as forms": ("case,event,text\n", "{},{}," + LONG + "\n", ['a"b', '"a""b"'], 'a"b'),
    "xes": (
        "<log><trace>\n",
        '<event><string key="who" value="{}"/><string key="concept:name" value="{}"/></event>\n',
        ["&#233;", "é"],
        "é",
    ),
}


@pytest.mark.parametrize("name", TABLES)
@pytest.mark.parametrize("block_size", [400, 1 << 20])
def test_a_case_in_two_spellings_keeps_the_files_order(run, name, block_size):
    header, row, spellings, label = TABLES[name]
    other = '"x"' if "json" in name else "x"
    events = [f"step{n % 7}" for n in range(30)]
    rows = (
        row.format(spellings[n % 3 == 1], event) + row.format(other, "idle") for n, event in enumerate(events)
    )
    data, case = (header + "".join(rows)).encode(), "who" if name == "xes" else None
    archive = csr.compress(data, level="fast", block_size=block_size, case=case)
    expected = [(label, events), ("x", ["idle"] * 30)]
    assert labelled(archive) == list(read_sequences(io.BytesIO(data), Hints(case=case))) == expected
    with csr.open(io.BytesIO(archive)) as reader:
        cover = reader.records(0)
        placed = {
            at: i
            for r in cover.records
            for i, at in zip(r.antecedent + r.consequent, r.positions, strict=True)
        }
        assert placed | {at: item for item, at in cover.leftovers} == dict(enumerate(events, 1))
        assert (len(reader), reader.find(label), reader[0]) == (2, [0], events)
        assert {rule.support for rule in reader.rules} <= {1}
    assert json.loads(run("comsr", "cat", "-", "--id", label, input=archive).stdout)["events"] == events


def test_a_table_stored_by_columns_keeps_that_order_too():
    rows = [
        (('u"%d', '"u""%d"')[item % 2] % (item * n % 101), item) for item in range(300) for n in range(1, 9)
    ]
    text = "case,event\n" + "".join(f"{case},{item}\n" for case, item in rows)
    archive = csr.compress(text.encode(), level="fast")
    assert blocks(archive)[0].summary.coding.by_columns
    sequences = csr.decode(archive)
    assert len(sequences) == 101
    assert all(sequence == sorted(sequence) for sequence in sequences)


@given(st.text("a\\\ud83d\ude00\U0001f600", max_size=5))
def test_surrogates_come_back_and_lone_ones_are_escaped(text):
    archive = csr.encode({text: [text, [text]]}, level="fast")
    assert csr.decode(archive) == {text: [text, [text]]}
    assert csr.open(io.BytesIO(archive)).find(text) == [0]
    if "\ud83d\ude00" not in text:  # which no JSON can tell from one character
        assert json.loads(csr.decompress(archive).decode()) == {"id": text, "events": [text, [text]]}


def test_msgpack_in_pure_python_gives_the_same_verdicts(run):
    script = """
import pathlib, sys, msgpack, comsr_codec as csr
print(msgpack.Unpacker.__module__)
print(csr.decode(csr.encode([[7] * n for n in (0, 15, 40, 70_000)], level="records"))[2])
for path in sorted(pathlib.Path(sys.argv[1]).glob("*.csr")):
    try:
        print(path.name, len(csr.decompress(path.read_bytes())))
    except csr.ComsrError as error:
        print(path.name, type(error))
"""
    usual, pure = (
        run(sys.executable, "-c", script, ROOT / "spec/vectors", env=os.environ | more).stdout.splitlines()
        for more in ({}, {"MSGPACK_PUREPYTHON": "1"})
    )
    assert (pure[0], pure[1:]) == (b"msgpack.fallback", usual[1:])
