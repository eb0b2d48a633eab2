"""Bags to and from S3, while another client changes what is there."""

import io
import random
import threading
import zipfile
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler
from itertools import count

import dask.bag
import fsspec
import pytest
import s3fs
from helpers import blocks, flipped, joined, labelled, sample
from s3_server import serving

import comsr_codec as csr
from comsr_codec._coding.block import BlockDecoder
from comsr_codec._layout.parts import Part, time_part
from comsr_codec.dask import read_archives, read_entries, to_archives

DB = [[n, "x"] for n in range(60)]
BAG = dask.bag.from_sequence(DB, npartitions=3)
BUCKETS = (f"bucket-{n}" for n in count())


@pytest.fixture(scope="module")
def s3(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("settings")) as server, dask.config.set(scheduler="threads"):
        yield server


@pytest.fixture
def bucket(s3):
    s3.other.mkdir(name := next(BUCKETS))
    return f"s3://{name}"


def names(s3, folder):
    return [path.rpartition("/")[2] for path in s3.other.find(folder)]


def fill_the_cache(bucket):
    """As the user's own program may."""
    fsspec.filesystem("s3").invalidate_cache()
    fsspec.filesystem("s3").find(bucket)


@pytest.mark.parametrize("link", ["", "simplecache::", "blockcache::"])
def test_there_and_back(s3, bucket, link):
    paths = to_archives(BAG, f"{link}{bucket}/out", level="fast", block_size=100)
    assert names(s3, bucket) == [f"part-0000{n}.csr" for n in range(3)]
    for source in (f"{link}{bucket}/out", paths, f"{link}{bucket}/*/part-*.csr"):
        assert read_archives(source).compute() == DB


def test_workers_in_other_processes_write_and_read(s3, bucket):
    s3.other.pipe(f"{bucket}/in/a.csr", archive := csr.compress(sample("log"), block_size=8000))
    with dask.config.set(scheduler="processes", num_workers=1):
        to_archives(read_archives(f"{bucket}/in", labels=True), f"{bucket}/out", labels=True)
    assert read_archives(f"{bucket}/out", labels=True).compute() == labelled(archive)


@pytest.mark.filterwarnings("ignore:.*lack a year")
def test_ranges_of_an_archive_of_both_versions(s3, bucket):
    [block] = blocks(csr.compress(b"Jan  5 01:02:03 gate door[7]: opened\n" * 9, level="fast"))
    parts = {127: random.Random(0).randbytes(5000), **time_part(Part.MODIFIED, 1_400_000_000)}
    archive = joined([block._replace(parts={})]) + joined([block._replace(parts=parts)])
    s3.other.pipe(f"{bucket}/a.csr", archive)
    assert read_archives(bucket, labels=True).compute() == labelled(archive)
    assert read_entries(bucket).time.dt.year.compute().tolist() == [2014] * 18


@pytest.mark.parametrize("source", ["a/b", "a/b/", "a/b/*.csr", "a/*/*.csr", "**/*.csr", "a/b/*"])
def test_parts_that_others_add_or_remove_are_seen(s3, bucket, source):
    s3.other.pipe({f"{bucket}/a/b/{n}.csr": csr.encode([[n]]) for n in (1, 2)})
    fill_the_cache(bucket)
    assert read_archives(f"{bucket}/{source}").compute() == [[1], [2]]
    s3.other.pipe({f"{bucket}/a/b/3.csr": csr.encode([[3]]), f"{bucket}/a/b/.draft.csr": b"half"})
    s3.other.rm_file(f"{bucket}/a/b/1.csr")
    assert read_archives(f"{bucket}/{source}").compute() == [[2], [3]]


@pytest.mark.parametrize("link", ["", "blockcache::"])
def test_a_new_folder_a_new_file_and_an_append_are_seen(s3, bucket, link):
    s3.other.pipe(f"{bucket}/a/1.csr", csr.encode([[1]]))
    for path, source in [("b/1.csr", "b"), ("a/2.csr", "a/2.csr"), ("a/1.csr", "a/1.csr")]:
        fill_the_cache(bucket)
        s3.other.pipe(f"{bucket}/{path}", csr.encode([[1]]) + csr.encode([[2]]))
        assert read_archives(f"{link}{bucket}/{source}").compute() == [[1], [2]]


def test_the_mark_of_an_unfinished_folder_is_seen(s3, bucket):
    paths = to_archives(BAG, f"{bucket}/out")
    for source in (f"{bucket}/out", f"{bucket}/*/*.csr", paths):
        fill_the_cache(bucket)
        s3.other.pipe(f"{bucket}/out/.unfinished", b"")
        with pytest.raises(FileNotFoundError, match="did not finish"):
            read_archives(source)
        s3.other.rm_file(f"{bucket}/out/.unfinished")


def test_a_write_that_finishes_just_after_the_listing_is_read_whole(s3, bucket, monkeypatch):
    s3.other.pipe({f"{bucket}/out/part-00000.csr": csr.encode([[0]]), f"{bucket}/out/.unfinished": b""})
    system = fsspec.filesystem("s3")
    ls = system.ls

    def ls_and_finish(*arguments, **options):
        listed = ls(*arguments, **options)
        s3.other.pipe(f"{bucket}/out/part-00001.csr", csr.encode([[1]]))
        s3.other.rm_file(f"{bucket}/out/.unfinished")
        return listed

    monkeypatch.setattr(system, "ls", ls_and_finish)
    assert read_archives(f"{bucket}/out").compute() == [[0], [1]]


def test_archives_that_another_has_written_are_not_mixed_with(s3, bucket):
    s3.other.pipe(f"{bucket}/out/notes.txt", b"")
    fill_the_cache(bucket)
    s3.other.pipe(f"{bucket}/out/a.csr", csr.encode([[1]]))
    with pytest.raises(FileExistsError):
        to_archives(BAG, f"{bucket}/out")


def test_the_object_that_stands_for_a_folder_is_no_archive(s3, bucket):
    s3.other.call_s3("put_object", Bucket=bucket.removeprefix("s3://"), Key="out.csr/", Body=b"")
    to_archives(BAG, f"{bucket}/out.csr")
    assert read_archives(f"{bucket}/out.csr").compute() == DB


def test_a_failed_write_leaves_nothing(s3, bucket):
    with dask.config.set(scheduler="sync"), pytest.raises(TypeError):
        to_archives(BAG.map(lambda s: [1.5] if s[0] == 30 else s), f"{bucket}/out")
    assert names(s3, bucket) == []


@pytest.mark.parametrize("url", ["s3://mistyped", "s3://mistyped/out", "simplecache::s3://mistyped/out"])
def test_a_mistyped_bucket_is_not_created(s3, url):
    with pytest.raises(FileNotFoundError, match="there is no bucket mistyped"):
        to_archives(BAG, url)
    with pytest.raises(FileNotFoundError, match=f"no archives at {url}"):
        read_archives(url)
    assert not s3.other.exists("mistyped")


def test_rights_to_the_folder_alone_are_enough(s3, bucket, monkeypatch):
    call = s3fs.S3FileSystem._call_s3

    async def within_folder(self, method, *arguments, **options):
        if not options.get("Key", options.get("Prefix", "")).startswith("out"):
            raise PermissionError("Access Denied")
        return await call(self, method, *arguments, **options)

    monkeypatch.setattr(s3fs.S3FileSystem, "_call_s3", within_folder)
    to_archives(BAG, f"{bucket}/out")
    assert read_archives(f"{bucket}/out").compute() == DB


ARCHIVE = csr.encode(DB, level="fast", block_size=200)


@pytest.mark.parametrize(
    "other",
    [csr.encode(DB[::-1], level="fast", block_size=200), ARCHIVE[:-30], b"short", b""],
    ids=len,
)
def test_an_object_may_grow_under_a_bag_but_not_be_replaced(s3, bucket, other):
    s3.other.pipe(path := f"{bucket}/a.csr", ARCHIVE)
    bag = read_archives(bucket)
    fill_the_cache(bucket)
    s3.other.pipe(path, ARCHIVE + csr.encode([[3]]))
    assert bag.compute() == DB
    s3.other.pipe(path, other)
    with pytest.raises(csr.DamagedError, match=f"{path} is damaged, or was replaced"):
        bag.compute(scheduler="sync")


def test_a_deleted_object_is_named(s3, bucket):
    s3.other.pipe(path := f"{bucket}/a.csr", ARCHIVE)
    bag = read_archives(bucket)
    s3.other.rm_file(path)
    with pytest.raises(FileNotFoundError, match=path):
        bag.compute(scheduler="sync")


def test_a_request_that_fails_is_not_called_damage(s3, bucket, monkeypatch):
    def refuse(*_, **__):
        raise PermissionError("Access Denied")

    s3.other.pipe(f"{bucket}/a.csr", ARCHIVE)
    bag = read_archives(bucket)
    monkeypatch.setattr(fsspec.filesystem("s3"), "cat_file", refuse)
    with pytest.raises(PermissionError):
        bag.compute(scheduler="sync")


def test_an_archive_inside_a_replaced_zip(s3, bucket, monkeypatch):
    def put(sequences):
        with zipfile.ZipFile(file := io.BytesIO(), "w") as zipped:
            zipped.writestr("a.csr", csr.encode(sequences))
        s3.other.pipe(f"{bucket}/all.zip", file.getvalue())

    for sequences in ([[1]], [[2]]):
        fill_the_cache(bucket)
        put(sequences)
        bag = read_archives(f"zip://*.csr::{bucket}/all.zip")
        assert bag.compute() == sequences
    monkeypatch.setitem(fsspec.config.conf["s3"], "default_cache_type", "none")
    bag = read_archives(f"zip://*.csr::{bucket}/all.zip")
    put([[3]])
    with pytest.raises(csr.DamagedError, match="replaced"):
        bag.compute()


def labels_size(archive):
    return sum(len(BlockDecoder(block).sections["labels"]) for block in blocks(archive))


@pytest.mark.parametrize(("kind", "requests"), [("shop", 1), ("log", 3), ("events", 3)])
def test_only_what_is_needed_is_fetched(s3, bucket, kind, requests):
    archive = csr.compress(sample(kind, 1_200_000), level="fast", block_size=200_000)
    s3.other.pipe(path := f"{bucket}/a.csr", archive)
    parts = len(blocks(archive))
    s3.sent.clear()
    bag = read_archives(path, labels=True)
    assert len(s3.sent) <= requests * parts + 3
    assert sum(s3.sent) < labels_size(archive) + 1024 * (parts + 1) < len(archive) / 3
    s3.sent.clear()
    assert bag.compute() == labelled(archive)
    assert len(s3.sent) == parts
    assert 0 <= sum(s3.sent) - sum(len(block.body) for block in blocks(archive)) <= 100 * parts


@pytest.mark.parametrize(("size", "requests"), [(10, 15), (2500, 100)])
def test_many_small_appends_do_not_take_a_request_each(s3, bucket, size, requests):
    append = csr.compress(random.Random(0).randbytes(size), format="raw", level="fast")
    s3.other.pipe(path := f"{bucket}/a.csr", append * 1000)
    s3.sent.clear()
    assert read_archives(path).npartitions == 1000
    assert len(s3.sent) < requests


def test_damage_anywhere_in_a_stored_log_is_an_error():
    """Labels are fetched without the checksum's help. Memory is read as S3 is, and sooner."""
    archive = csr.compress(sample("log", 3000), level="fast", block_size=1500)
    system = fsspec.filesystem("memory")
    for offset in range(8, len(archive), 5):
        system.pipe("/damaged.csr", flipped(archive, offset))
        with pytest.raises(csr.DamagedError, match=r"damaged\.csr"):
            read_archives("memory://damaged.csr").compute(scheduler="sync")
    system.rm_file("/damaged.csr")


@pytest.mark.parametrize("sequences", [[[1]], DB * 9], ids=len)
def test_a_web_server_that_ignores_ranges(s3, tmp_path, sequences):
    (tmp_path / "a.csr").write_bytes(csr.encode(sequences, level="fast", block_size=1000))
    with HTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path)) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            assert read_archives(f"http://127.0.0.1:{server.server_port}/a.csr").compute() == sequences
        finally:
            server.shutdown()
