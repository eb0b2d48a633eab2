"""The adapters change no value, and leave no folder that looks complete and is not."""

import enum
import os

import dask.bag
import fsspec
import numpy
import pandas
import polars
import pytest

import comsr_codec as csr
from comsr_codec.arrow import encode_table
from comsr_codec.dask import read_archives, to_archives

Step = enum.StrEnum("Step", "pay")
MIXED = ["a", b"b", 1, 2**70, numpy.int8(3), Step.pay]
UNUSED = [object(), 1.5, None, [], "x", 2**80]


@pytest.mark.parametrize(
    "table",
    [
        pandas.DataFrame({"case": 7, "event": MIXED, 0: UNUSED}),
        pandas.DataFrame({"case": 7, "event": MIXED}).set_index("case"),
        polars.DataFrame(
            [
                polars.Series("case", [7] * 6),
                polars.Series("event", MIXED, dtype=polars.Object),
                polars.Series("unused", UNUSED, dtype=polars.Object),
            ]
        ),
        {"case": numpy.full(6, 7), "event": MIXED, "unused": UNUSED},
    ],
    ids=["pandas", "index", "polars", "dict"],
)
def test_python_objects_keep_their_values_and_types(table):
    assert repr(csr.decode(encode_table(table))) == repr({7: ["a", b"b", 1, 2**70, 3, "pay"]})


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (
            polars.DataFrame({"case": [1], "event": polars.Series([object()], dtype=polars.Object)}),
            "0: .* object",
        ),
        (pandas.DataFrame({"case": 1, "event": [5, None]}), "1: .* a null"),
        (pandas.DataFrame({"case": 1, "event": ["a", True]}), "1: .* bool"),
        (pandas.DataFrame({"case": 1, "event": pandas.to_datetime([0])}), "0: .* Timestamp"),
        ({"case": [1], "event": numpy.array([0], "M8[ns]")}, "0: .* datetime64"),
    ],
)
def test_other_values_are_refused_by_column_and_row(table, cause):
    with pytest.raises(TypeError, match=f"column 'event', row {cause}"):
        encode_table(table)


def test_a_name_that_two_columns_have_is_refused():
    with pytest.raises(KeyError, match="more than one column 'event'"):
        encode_table(pandas.DataFrame([[1, 2, 3]], columns=["case", "event", "event"]))


DB = [[n, "x"] for n in range(60)]
BAG = dask.bag.from_sequence(DB, npartitions=3)


@pytest.fixture(params=["path", "file", "memory"])
def folder(request, here, tmp_path):
    with dask.config.set(scheduler="threads"):
        yield {"path": "out", "file": f"file://{tmp_path}/out", "memory": f"memory://{tmp_path.name}/out"}[
            request.param
        ]


def names(folder):
    system, path = fsspec.core.url_to_fs(folder)
    return sorted(map(os.path.basename, system.find(path)))


def test_urls_are_read_and_written(folder):
    paths = to_archives(BAG, folder, level="fast", block_size=100)
    assert names(folder) == [f"part-0000{n}.csr" for n in range(3)]
    assert os.listdir() == ([] if folder.startswith("memory") else ["out"])
    for source in (folder, paths, f"{folder}/part-*.csr"):
        assert read_archives(source).compute() == DB
    with pytest.raises(FileExistsError):
        to_archives(BAG, folder)
    with pytest.raises(csr.LimitError):
        read_archives(folder, max_size=10)


def test_a_failed_write_leaves_nothing_to_read_and_can_be_tried_again(folder):
    with pytest.raises(TypeError):
        to_archives(BAG.map(lambda s: [1.5] if s[0] == 59 else s), folder)
    with pytest.raises(FileNotFoundError):
        read_archives(folder)
    to_archives(BAG.repartition(npartitions=2), folder)
    assert read_archives(folder).compute() == DB


def test_a_write_killed_while_naming_its_parts_is_refused_and_can_be_tried_again(folder):
    to_archives(BAG, folder)
    system, path = fsspec.core.url_to_fs(folder)
    system.mv(f"{path}/part-00002.csr", f"{path}/.part-00002.csr.0.tmp")
    system.touch(f"{path}/.unfinished")
    for source in (folder, f"{folder}/*.csr"):
        with pytest.raises(FileNotFoundError, match="did not finish"):
            read_archives(source)
    to_archives(BAG.repartition(npartitions=1), folder)
    assert (names(folder), read_archives(folder).compute()) == (["part-00000.csr"], DB)


def test_an_archive_may_grow_before_compute_but_not_be_replaced(folder):
    [path] = to_archives(dask.bag.from_sequence([[1, 2]]), folder)
    bag = read_archives(folder)
    with fsspec.open(path, "ab") as file:
        file.write(csr.encode([[3]]))
    assert bag.compute() == [[1, 2]]
    with fsspec.open(path, "wb") as file:
        file.write(csr.encode([[1, 3]]))
    with pytest.raises(csr.DamagedError, match="replaced"):
        bag.compute()


def test_a_bracket_in_a_folders_name_is_no_pattern(here):
    os.mkdir("run[1]")
    os.chdir("run[1]")
    with dask.config.set(scheduler="sync"):
        to_archives(BAG, "out[2]")
        for source in ("out[2]", "out*/*.csr", "out[2]/part-00000.csr"):
            assert read_archives(source).take(1) == (DB[0],)
