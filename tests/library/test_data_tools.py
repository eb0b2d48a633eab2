"""The optional adapters for Arrow and Dask."""

import dask.bag
import pandas
import polars
import pyarrow
import pytest
from distributed import Client, LocalCluster
from helpers import blocks, labelled, sample

import comsr_codec as csr
from comsr_codec.arrow import decode_table, encode_table
from comsr_codec.dask import read_archives, to_archives

COLUMNS = {"who": [7, 8, 7], "what": ["a", "007", "b"], "other": [0.5, None, 1.5]}


@pytest.mark.parametrize(
    "table",
    [
        pyarrow.table(COLUMNS),
        polars.DataFrame(COLUMNS),
        pandas.DataFrame(COLUMNS | {"other": [object(), 1, "x"]}, index=[5, 3, 9]).astype(
            {"what": "category"}
        ),
    ],
    ids=["arrow", "polars", "pandas"],
)
def test_a_table_comes_back_grouped_by_case(table):
    archive = encode_table(table, "who", "what", level="fast")
    assert decode_table(archive, "who", "what").to_pydict() == {"who": [7, 7, 8], "what": ["a", "b", "007"]}


def test_any_archive_reads_as_a_table():
    assert decode_table(csr.compress(b"1 x\n2\n")).to_pydict() == {
        "case": [0, 0, 1],
        "event": ["1", "x", "2"],
    }
    assert decode_table(csr.encode([[2**63]])).to_pydict() == {"case": [0], "event": [2**63]}
    assert decode_table(csr.encode([])).num_rows == 0


def test_unusable_columns_are_named():
    with pytest.raises(KeyError, match="no column 'case'; the columns are 'who', 'what'"):
        encode_table(pyarrow.table(COLUMNS))
    with pytest.raises(TypeError, match=r"column 'event', row 1: .* got a null"):
        encode_table(pyarrow.table({"case": [1, 1], "event": ["a", None]}))


@pytest.fixture(scope="module")
def cluster():
    options = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0", "dashboard": False},
    }
    with LocalCluster(n_workers=2, threads_per_worker=1, processes=True, **options) as local, Client(local):
        yield


def test_a_bag_to_archives_and_back(cluster, tmp_path):
    db = [[n, "x", [1, b"y"]] for n in range(300)]
    paths = to_archives(dask.bag.from_sequence(db, npartitions=3), tmp_path / "out", block_size=2000)
    assert [csr.open(path)[0] for path in paths] == [db[0], db[100], db[200]]
    bag = read_archives(tmp_path / "out")
    assert bag.npartitions == sum(len(blocks(path.read_bytes())) for path in (tmp_path / "out").iterdir()) > 3
    assert bag.compute() == db
    with pytest.raises(FileExistsError):
        to_archives(bag, tmp_path / "out")


def test_cases_that_span_blocks_come_whole_and_once(cluster, tmp_path):
    archive = csr.compress(sample("events"), block_size=3000)
    (tmp_path / "log.csr").write_bytes(archive)
    bag = read_archives(tmp_path / "*.csr", labels=True)
    assert (bag.npartitions, bag.compute()) == (len(blocks(archive)), labelled(archive))
    assert read_archives(
        to_archives(bag, tmp_path / "again", labels=True), labels=True
    ).compute() == labelled(archive)
    with pytest.raises(FileNotFoundError):
        read_archives(tmp_path / "nothing")
