"""What goes in comes out."""

import random
import zlib
from datetime import datetime

import numpy as np
import pytest
from helpers import LEVELS, blocks, sample, understood
from hypothesis import given
from hypothesis import strategies as st
from strategies import databases, levels, near_text

import comsr_codec as csr
from comsr_codec._layout import parsed_block
from comsr_codec._layout.content import checksum_of

block_sizes = st.sampled_from([1, 30, 1 << 22])


@given(databases, levels, block_sizes)
def test_any_database(db, level, block_size):
    assert repr(csr.decode(csr.encode(db, level=level, block_size=block_size))) == repr(db)


@given(st.binary(max_size=300) | near_text, levels, block_sizes)
def test_any_bytes(data, level, block_size):
    assert csr.decompress(csr.compress(data, level=level, block_size=block_size)) == data


@given(
    st.sampled_from(
        [
            b"1 -1 -2\n",
            b"x,1 2\ny,3 4\n",
            b"[1]\n",
            b'{"id":1,"events":[1]}\n',
            b"case,event,x\n",
            b'{"case":1,"event":1}\n',
        ]
    ),
    near_text,
    st.sampled_from([1000, 1 << 22]),
)
def test_no_layout_gives_up_on_strange_lines(start, rest, block_size):
    assert "raw" not in understood(start * 300 + rest.replace(b"\2", b""), block_size=block_size)[0]


@given(
    st.sampled_from(["utf-16", "utf-16-be", "utf-32"]),
    st.text(st.characters(), max_size=20),
    st.binary(max_size=5),
)
def test_wide_encodings_with_faults(encoding, text, junk):
    data = f"\ufeffa b\n{text}\nb c\n".encode(encoding, "surrogatepass")
    data += junk + data
    assert csr.decompress(csr.compress(data, block_size=9)) == data


_FORMATS = [
    "%Y-%m-%dT%H:%M:%S.%f+01:00",
    "%d-%m-%Y:%H.%M",
    "%-m/%-d/%Y %-I:%M %p",
    "%H:%M:%S,%f",
    "%d.%m.%Y",
    "%Y%m%d %f",
]
_cells = st.one_of(
    st.builds(datetime.strftime, st.datetimes(), st.sampled_from(_FORMATS)),
    st.text("0123456789-/.: T+", max_size=30),
    st.text("0123456789abcdefABCDEF-\1", max_size=70),
    st.integers().map(str),
    st.uuids().map(str),
    st.sampled_from(["NA", "007", "1.0", "", "2023-02-29", "0000-01-01", "24:00:00", "9" * 45, "1 " * 20]),
)


@given(st.lists(st.tuples(st.integers(0, 3), _cells, _cells), min_size=5, max_size=25), levels)
def test_any_cells(rows, level):
    data = "".join(f"{case}\tgo\t{a}\t{b}\n" for case, a, b in [("case", "x", "y"), *rows]).replace(
        "go", "event", 1
    )
    assert csr.decompress(csr.compress(data.encode(), level=level)) == data.encode()


@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.parametrize(
    "db",
    [
        [],
        {},
        [[]],
        [[7]],
        [[[]]],
        [[1, [1], "1", b"1"]],
        [[5] * 700],
        [[-(10**5000), 10**5000]],
        {"": [], 0: [0]},
    ],
    ids=range(9),
)
def test_edge_databases(db, level):
    found = csr.decode(csr.encode(db, level=level))
    assert type(found) is type(db)
    assert found == db


@pytest.mark.parametrize("level", LEVELS)
def test_one_sequence_of_60000_distinct_items(level):
    db = [random.Random(0).sample(range(10**6), 60_000)]
    assert csr.decode(csr.encode(db, level=level)) == db


@pytest.mark.parametrize("level", ["default", "best"])
def test_more_repeating_items_than_tags_or_network_rows(level):
    db = [list(range(at, at + 50)) for at in range(0, 34_000, 50)] * 2
    assert csr.decode(csr.encode(db, level=level)) == db


def test_values_larger_than_a_block_and_its_lookahead():
    db = {
        "long": [[n % 97, "x" * 40] if n % 3 else [n] for n in range(70_000)],
        "big": [1, "y" * 3_000_000, b"z" * 10**6],
    }
    archive = csr.encode(db, level="fast", block_size=1000)
    assert any(block.summary.source.continues for block in blocks(archive))
    assert csr.decode(archive) == db


def test_tuples_sets_and_arrays_come_back_as_lists():
    db = [(1, (2, 3)), [{"b", 1, "a"}], np.array([4, 5]), [np.int8(6), np.array(["c"])], {9, 8}]
    assert repr(csr.decode(csr.encode(db))) == repr(
        [[1, [2, 3]], [[1, "a", "b"]], [4, 5], [6, ["c"]], [8, 9]]
    )
    assert csr.decode(csr.encode(np.arange(4).reshape(2, 2))) == [[0, 1], [2, 3]]
    assert csr.decode(csr.encode(iter([[1]]))) == [[1]]


@pytest.mark.parametrize(
    "bad",
    [1.5, None, True, {"a": 1}, [[1]], [1.5], bytearray(b"x"), np.float32(1), np.datetime64(1, "ns")],
    ids=repr,
)
def test_other_values_are_refused_by_sequence_and_position(bad):
    with pytest.raises(TypeError, match="sequence 1, position 2"):
        csr.encode([[1], [1, 2, bad]])


@pytest.mark.parametrize(
    ("db", "where"), [(["abc"], "sequence 0"), ("abc", "database"), (5, "database"), ({1.5: []}, "label")]
)
def test_what_is_no_database_is_refused(db, where):
    with pytest.raises(TypeError, match=where):
        csr.encode(db)


def test_an_item_too_large_for_a_block_is_refused():
    with pytest.raises(ValueError, match=r"sequence 0.*8 MiB"):
        csr.encode([["x" * 9_000_000]])


def test_a_layout_that_fails_its_check_is_not_trusted(monkeypatch):
    monkeypatch.setattr(parsed_block, "render", lambda content: b"something else")
    assert understood(sample())[:2] == ("raw", [])


@pytest.mark.parametrize("level", LEVELS)
def test_the_corpus(shared, level):
    paths = sorted((shared / "corpus").glob("*/*"))
    assert len(paths) >= 14
    for path in paths:
        data = path.read_bytes()[: None if level in ("fast", "default") else 200_000]
        layout, _, notes = understood(data, level=level)
        assert (layout, notes) == ({".csv": "events", ".spmf": "spmf"}.get(path.suffix, "lines"), [])


@given(st.integers(0, 300) | st.integers(0, 100_000), st.randoms(use_true_random=True))
def test_a_block_has_the_checksum_that_zlib_gives(size, random):
    data = random.randbytes(size)
    assert checksum_of(data) == zlib.crc32(data)
