"""Writing many sequences at once gives what writing them one by one gives."""

import array
import enum
import gc
import io
from collections import deque

import numpy
import pandas
import polars
import pyarrow
import pytest
from helpers import labelled
from hypothesis import given
from hypothesis import strategies as st
from strategies import databases, items

import comsr_codec as csr
from comsr_codec._items.values import flatten
from comsr_codec._library import writer
from comsr_codec.arrow import decode_table, encode_table


class Colour(enum.IntEnum):
    RED = 1


edges = st.sampled_from(
    [2**63 - 1, 2**63, -(2**63), -(2**63) - 1, 10**5000, '"', "\\", "\n", "\x7f", "\0", "é", "x" * 90]
)
bad = st.sampled_from([True, None, 1.0, Colour.RED, bytearray(b"a"), [[1]], {1: 2}, range(2)])
odd = st.sampled_from([(1, 2), {2, 1}, (), numpy.int8(3), numpy.arange(2)])
_elements = st.one_of(items, items, items, edges, odd, st.lists(items | edges, max_size=2))
_sequences = st.one_of(
    *[st.lists(_elements, max_size=5)] * 6, st.lists(_elements | bad, max_size=5).map(tuple), odd
)
mixed = st.lists(_sequences, max_size=8) | st.dictionaries(
    items | st.just(2**70), _sequences, min_size=1, max_size=6
)


def outcome(write):
    file, error = io.BytesIO(), None
    with csr.open(file, "w", level="records", block_size=200) as archive:
        archive.append([0])
        try:
            write(archive)
        except TypeError as refusal:
            error = str(refusal)
        with pytest.raises(TypeError) as after:
            archive.append([None])
    return file.getvalue(), error, str(after.value)


@given(mixed | databases.filter(bool), st.sampled_from([0, 30, 100, 10_000]))
def test_extend_is_append_for_each(db, batch):
    def one_by_one(archive):
        for label, sequence in db.items() if isinstance(db, dict) else ((None, s) for s in db):
            archive.append(sequence, label)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(writer, "_BATCH", batch)
        assert outcome(lambda archive: archive.extend(db)) == outcome(one_by_one)


@pytest.mark.parametrize("label", [None, True, 1.5])
def test_a_bad_label_is_named_by_its_place_in_the_mapping(label):
    archive, error, _ = outcome(lambda archive: archive.extend({"a": [1], label: [2]}))
    assert error.startswith("label of sequence 1: ")
    assert labelled(archive) == [(None, [0]), ("a", [1])]


def test_an_iterable_may_reuse_its_list_call_the_writer_and_fail():
    def source(archive):
        reused = []
        for number in range(3):
            reused.append(number)
            yield reused
            archive.append(["between"])
        yield [9]
        raise TypeError("the source failed")

    archive, error, _ = outcome(lambda archive: archive.extend(source(archive)))
    assert error == "the source failed"
    assert csr.decode(archive) == [[0], [0], ["between"], [0, 1], ["between"], [0, 1, 2], ["between"], [9]]


KINDS = [
    lambda s: range(s[0], s[-1] + 1),
    deque,
    iter,
    lambda s: (item for item in s),
    lambda s: array.array("i", s),
    lambda s: dict.fromkeys(s).keys(),
    pandas.Series,
    lambda s: pandas.Series(s, dtype="Int16"),
    lambda s: pandas.Series(s, dtype="category"),
    pandas.Index,
    polars.Series,
    pyarrow.array,
]


def test_any_iterable_that_is_not_text_is_a_sequence():
    db = csr.decode(csr.encode([kind([4, 5, 6]) for kind in KINDS]))
    assert repr(db) == repr([[4, 5, 6]] * len(KINDS))
    assert csr.decode(csr.encode(polars.Series([[[1], [2, 3]], []]))) == [[[1], [2, 3]], []]
    assert csr.mine_rules([range(2), deque([0, 1])], 1, 1)[0].support == 2


@pytest.mark.parametrize(
    "value", ["ab", b"ab", bytearray(2), memoryview(b"ab"), {1: 2}, 5, pandas.DataFrame({"a": [1]})], ids=type
)
def test_text_mappings_and_tables_are_no_sequences(value):
    with pytest.raises(TypeError, match=f"sequence 1: expected an iterable .* got {type(value).__name__}"):
        csr.encode([[1], value])


def test_a_series_with_a_column_of_its_name_and_a_null_names_the_position():
    assert csr.decode(csr.encode([pandas.Series([1, 2], index=["columns", "to_pylist"])])) == [[1, 2]]
    with pytest.raises(TypeError, match="sequence 0, position 1"):
        csr.encode([polars.Series([1, None])])


@pytest.mark.parametrize("switch", [gc.disable, gc.enable])
def test_the_collector_is_left_as_it_was(switch):
    switch()
    try:
        assert csr.decode(csr.encode([[1], [2]])) == [[1], [2]]
        assert gc.isenabled() == (switch is gc.enable)
    finally:
        gc.enable()


def _cut_up(rows):
    """Chunks with dictionaries of their own, the first of them a slice."""
    halves = [
        {name: [own[0], *own[:2]] for name, own in rows.items()},
        {name: own[2:] for name, own in rows.items()},
    ]
    types = {name: pyarrow.array(own).type for name, own in rows.items()}
    first, second = (
        pyarrow.table(
            {name: pyarrow.array(own, types[name]).dictionary_encode() for name, own in half.items()}
        )
        for half in halves
    )
    return pyarrow.concat_tables([first.slice(1), second])


TABLES = [
    dict,
    pyarrow.table,
    polars.DataFrame,
    pandas.DataFrame,
    lambda rows: pandas.DataFrame(rows, dtype="category"),
    _cut_up,
]
_cells = st.sampled_from([[3, -1, 2**40], ["b", "", "é\n", "7"], [b"\0", b"a"]])


@given(st.data(), _cells, _cells, st.integers(1, 12))
def test_a_table_is_grouped_as_its_rows_are(data, labels, events, count):
    rows = {
        name: [data.draw(st.sampled_from(own)) for _ in range(count)]
        for name, own in (("case", labels), ("event", events))
    }
    grouped = {}
    for label, item in zip(*rows.values(), strict=True):
        grouped.setdefault(label, []).append(item)
    assert {encode_table(table(rows), level="records") for table in TABLES} == {
        csr.encode(grouped, level="records")
    }


_numbers = st.lists(st.integers(0, 5) | st.lists(st.integers(0, 5), max_size=2), max_size=4)


@given(
    st.lists(st.tuples(st.none() | st.integers(9, 14), _numbers) | st.just((b"empty", [[]])), max_size=9),
    st.sampled_from([1, 70, 999]),
)
def test_a_decoded_table_has_a_row_for_each_item(pairs, block_size):
    file = io.BytesIO()
    with csr.open(file, "w", level="records", block_size=block_size) as archive:
        for label, sequence in pairs:
            archive.append(sequence, label)
    assert decode_table(file.getvalue()).to_pylist() == [
        {"case": index if label is None else label, "event": item}
        for index, (label, sequence) in enumerate(pairs)
        for item, _ in flatten(sequence)
    ]
