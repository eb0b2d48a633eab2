"""A bag has an archive's sequences in order, in even partitions, and for one decoding of each block."""

import pickle
import random
from contextlib import contextmanager
from functools import cache, partial

import dask
import fsspec
import pytest
from dask.callbacks import Callback
from dask.sizeof import sizeof
from distributed import Client, LocalCluster
from helpers import blocks, labelled, sample
from hypothesis import given, settings
from hypothesis import strategies as st

import comsr_codec as csr
from comsr_codec._coding.block import BlockDecoder
from comsr_codec._reading.batches import Batch
from comsr_codec._reading.gathering import part_of
from comsr_codec.dask import read_archives

ROWS = 400
CASES = {
    "short": lambda rng, block, row: (block * ROWS + row) // 5 + rng.randrange(9),
    "one in every block": lambda rng, block, row: 1 + (block * ROWS + row) // 5 if row % 200 else 0,
    "all in every block": lambda rng, block, row: row,
    "some come back": lambda rng, block, row: (
        block * ROWS + row if row % 4 else rng.randrange(block * ROWS + 1)
    ),
}
LONG_LINES = (b" ".join(b"%d" % n for n in range(3000)) + b" -1 -2\n" + b"1 2 3 -1 " * 900 + b"-2\n") * 2


def table(rows):
    text = "case,event\n" + "".join(f"c{case},{event}\n" for case, event in rows)
    return csr.compress(text.encode(), format="events", level="records")


@cache
def log(kind, count):
    """Archives end to end are one archive, here of `count` blocks."""
    rng = random.Random(0)
    rows = ([(CASES[kind](rng, n, row), rng.choice("abcdefg")) for row in range(ROWS)] for n in range(count))
    return b"".join(map(table, rows))


def bag_of(archive, folder):
    (folder / "a.csr").write_bytes(archive)
    return read_archives(folder / "a.csr", labels=True)


def partitions(bag):
    return list(dask.compute(*bag.to_delayed(), scheduler="sync"))


def note_decodes(path, patch=setattr):
    """From now on, this process adds a byte to the file for each block whose items it decodes."""
    decode = vars(BlockDecoder)["database"]._compute

    def database(self):
        with open(path, "ab") as file:
            file.write(b".")
        return decode(self)

    patch(vars(BlockDecoder)["database"], "_compute", database)


@contextmanager
def scheduler(name, prepare):
    if name != "distributed":
        with dask.config.set({"scheduler": name, "num_workers": 2, "multiprocessing.initializer": prepare}):
            yield
        return
    options = {"dashboard_address": "127.0.0.1:0", "dashboard": False}
    with (
        LocalCluster(2, 1, host="127.0.0.1", dashboard_address=None, scheduler_kwargs=options) as cluster,
        Client(cluster) as client,
    ):
        client.run(prepare)
        yield


@pytest.mark.parametrize("name", ["threads", "processes", "distributed"])
def test_each_block_is_decoded_once(name, tmp_path, monkeypatch):
    archives = [log(kind, 20) for kind in CASES]
    archives += [csr.compress(text, level="records", block_size=3000) for text in (sample("xes"), LONG_LINES)]
    archives.append(csr.compress(sample("log"), block_size=3000))
    expected = [pair for archive in archives for pair in labelled(archive)]
    for number, archive in enumerate(archives):
        (tmp_path / f"{number}.csr").write_bytes(archive)
    note_decodes(tmp_path / "decodes", monkeypatch.setattr)
    with scheduler(name, partial(note_decodes, tmp_path / "decodes")):
        assert read_archives(tmp_path, labels=True).compute() == expected
    assert (tmp_path / "decodes").stat().st_size == sum(len(blocks(archive)) for archive in archives)


def test_one_partition_decodes_only_the_blocks_that_it_needs(tmp_path, monkeypatch):
    bag, first = bag_of(log("short", 20), tmp_path), labelled(log("short", 20))[0]
    note_decodes(tmp_path / "decodes", monkeypatch.setattr)
    with dask.config.set(scheduler="sync"):
        assert bag.take(1) == (first,)
    assert (tmp_path / "decodes").stat().st_size <= 2


@pytest.mark.parametrize("kind", CASES)
def test_partitions_are_even(kind, tmp_path):
    parts = partitions(bag_of(log(kind, 20), tmp_path))
    sizes = [sum(len(sequence) for _, sequence in part) for part in parts]
    assert len(sizes) == 20
    assert 0.7 * ROWS < min(sizes) <= max(sizes) < 1.3 * ROWS


def test_small_appends_to_a_large_block_get_their_share_of_it(tmp_path):
    archive = table((n // 4, "a") for n in range(4000)) + b"".join(table([(n, "b")]) for n in range(9))
    sizes = [len(part) for part in partitions(bag_of(archive, tmp_path))]
    assert 80 < min(sizes) <= max(sizes) < 120


class Traffic(Callback):
    """The bytes of all results, and of those that tasks are given, were each sent afresh."""

    def _start(self, _):
        self.sizes, self.given = {}, 0

    def _pretask(self, key, _, state):
        self.given += sum(self.sizes[own] for own in state["dependencies"][key])

    def _posttask(self, key, result, *_):
        self.sizes[key] = len(pickle.dumps(result))


@pytest.mark.parametrize(("kind", "tasks"), list(zip(CASES, [4, 4, 6, 6], strict=True)))
def test_neither_the_graph_nor_the_traffic_grows_with_the_square_of_the_blocks(kind, tasks, tmp_path):
    bag = bag_of(log(kind, 200), tmp_path)
    graph = dict(bag.dask)
    assert len(graph) < tasks * 200
    assert sum(len(task) - 1 for task in graph.values()) < 20 * 200
    assert len(pickle.dumps(graph)) < 1200 * 200
    with Traffic() as traffic:
        parts = dask.get(graph, bag.__dask_keys__())
    assert [pair for part in parts for pair in part] == labelled(log(kind, 200))
    assert traffic.given < 20 * sum(size for key, size in traffic.sizes.items() if "decode" in key[0])


def test_a_worker_knows_what_fragments_weigh():
    assert sizeof([part_of(0, range(1), Batch.of([(None, [1] * 100_000)]))]) > 400_000


@pytest.mark.parametrize("kind", ["shop", "xes"])
def test_lines_keep_a_partition_for_each_block(kind, tmp_path):
    archive = csr.compress(sample(kind), level="fast", block_size=3000)
    parts = partitions(bag_of(archive, tmp_path))
    begun = [block.summary.sequences - block.summary.source.continues for block in blocks(archive)]
    assert [len(part) for part in parts] == begun
    assert [pair for part in parts for pair in part] == labelled(archive)


segments = st.one_of(
    st.lists(st.tuples(st.integers(0, 12), st.sampled_from("abc")), min_size=1, max_size=20).map(table),
    st.lists(st.lists(st.sampled_from([1, "x", [2, 3], [4], []]), max_size=60), max_size=4).map(
        partial(csr.encode, level="records", block_size=100)
    ),
    st.just(csr.compress(LONG_LINES, level="records", block_size=1500)),
    st.just(csr.compress(b"\0\1\2", format="raw")),
)


@settings(max_examples=40)
@given(st.lists(segments, min_size=1, max_size=25).map(b"".join))
def test_any_mix_of_cases_long_lines_and_raw_blocks_reads_as_a_reader_does(tmp_path_factory, archive):
    parts = partitions(bag_of(archive, tmp_path_factory.mktemp("mix")))
    assert len(parts) == max(1, len(blocks(archive)))
    assert [pair for part in parts for pair in part] == labelled(archive)


def test_damage_in_a_local_archive_is_named_at_once(tmp_path):
    archive = bytearray(log("short", 20))
    archive[-20] ^= 1
    with pytest.raises(csr.DamagedError, match=r"a\.csr: block 0 is damaged"):
        bag_of(archive, tmp_path)


def test_a_case_with_two_spellings_keeps_its_order_across_padded_segments(tmp_path):
    text = b'case,event\na"b,login\n"a""b",pay\nc,login\na"b,logout\n'
    archive = csr.compress(text, format="events").ljust(512, b"\0") * 2
    expected = [('a"b', ["login", "pay", "logout"] * 2), ("c", ["login"] * 2)]
    with fsspec.open(url := f"memory://{tmp_path.name}.csr", "wb") as file:
        file.write(archive)
    assert read_archives(url, labels=True).compute(scheduler="sync") == expected
