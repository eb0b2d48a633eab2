"""Arrow and Dask give the entries that a Reader does."""

import os
from dataclasses import asdict
from datetime import UTC, datetime

import fsspec
import pandas
import pyarrow
import pytest
from distributed import Client, LocalCluster
from helpers import blocks, partless, sample

import comsr_codec as csr
from comsr_codec import arrow, dask

pytestmark = pytest.mark.filterwarnings("ignore:.*(lack a year|left out)")

SYSLOG = "".join(
    f"{month} {day:2} 09:00:00 box job[{day}]: Ran step {day}\n"
    + "\tat a.Frame.of(Trace.java:7)\n" * (90 * (day == 9))
    for month in ("Feb", "Jun", "Oct") * 3
    for day in range(1, 12)
).encode()
FAR = b"case,event,time\n1,a,0001-01-02T00:00:00Z\n,b,9999-12-30T00:00:00Z\n"


def as_rows(frame):
    return pyarrow.Table.from_pandas(frame, preserve_index=False).to_pylist()


READ = {
    "arrow": lambda source, **options: arrow.read_entries(source, **options).read_all().to_pylist(),
    "dask": lambda source, **options: as_rows(dask.read_entries(source, **options).compute()),
}


@pytest.fixture
def expected(tmp_path):
    """Of a folder of archives."""
    found = []
    for name, pieces in enumerate(
        [[sample("log"), b"1 -1 -2\n", sample("log", seed=1)], [SYSLOG], [b""], [FAR]]
    ):
        path = tmp_path / f"{name}.csr"
        path.write_bytes(
            b"".join(partless(csr.compress(piece, level="fast", block_size=2048)) for piece in pieces)
        )
        os.utime(path, (0, datetime(2019, 12, 1, tzinfo=UTC).timestamp()))
        with csr.open(path) as reader:
            found += map(asdict, reader.entries())
    assert {row["time"].year for row in found} >= {1, 2017, 2018, 2019, 9999}
    return found


@pytest.mark.parametrize("read", READ.values(), ids=READ)
def test_the_rows(tmp_path, expected, read):
    with pytest.warns(UserWarning, match=r"1\.csr: the times lack a year"):
        assert read(tmp_path) == expected
    assert read([tmp_path / "3.csr", str(tmp_path / "[23].csr")]) == expected[-2:] * 2
    assert read([]) == []


def test_the_types(tmp_path, expected):
    reader = arrow.read_entries(tmp_path)
    assert isinstance(reader, pyarrow.RecordBatchReader)
    assert reader.schema.field("time").type == pyarrow.timestamp("us", "UTC")
    frame = dask.read_entries(tmp_path)
    assert frame.npartitions == sum(len(blocks(path.read_bytes())) for path in tmp_path.iterdir())
    assert list(frame.columns) == reader.schema.names == list(expected[0])
    assert frame.time.dtype == frame.compute().time.dtype == pandas.DatetimeTZDtype("us", "UTC")
    assert frame.variables.compute().tolist() == [row["variables"] for row in expected]


def test_on_a_cluster(tmp_path, expected):
    options = {"n_workers": 1, "processes": False, "host": "127.0.0.1", "protocol": "tcp://"}
    with LocalCluster(**options, dashboard_address=None) as cluster, Client(cluster):
        assert READ["dask"](tmp_path) == expected


@pytest.mark.parametrize("read", READ.values(), ids=READ)
def test_a_store_gives_the_modification_time(read, monkeypatch):
    store, url = fsspec.filesystem("memory"), "memory://entries/a.csr"
    store.pipe(url, partless(csr.compress(SYSLOG)))
    monkeypatch.setattr(type(store), "modified", lambda *_: datetime(2011, 1, 1, tzinfo=UTC))
    try:
        assert read(url)[-1]["time"].year == 2010
    finally:
        store.rm(url)


@pytest.mark.parametrize("module", [arrow, dask])
def test_faults_show_at_once_and_name_the_archive(tmp_path, module):
    (tmp_path / "a.csr").write_bytes(csr.compress(sample("shop")))
    with pytest.raises(ValueError, match=r"a\.csr: no entries.*comsr cat"):
        module.read_entries(tmp_path)
    with pytest.raises(csr.LimitError, match=r"a\.csr"):
        module.read_entries(tmp_path, max_size=10)


def test_an_archive_replaced_under_a_frame(tmp_path):
    (tmp_path / "a.csr").write_bytes(csr.compress(sample("log"), level="fast"))
    frame = dask.read_entries(tmp_path)
    (tmp_path / "a.csr").write_bytes(csr.compress(sample("log", seed=1), level="fast"))
    with pytest.raises(csr.DamagedError, match=r"replaced after read_entries"):
        frame.compute()
