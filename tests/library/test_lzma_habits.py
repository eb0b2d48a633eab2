"""What a user of lzma.open, and of Python's own sequences, expects of the library."""

import io
import lzma
import multiprocessing
import operator
import os
import pickle
import random
from collections.abc import Sequence

import pandas
import polars
import pytest
from helpers import Pipe, flipped, labelled, sample

import comsr_codec as csr

TEXT = "a,é b\r\nb,b c\rc,c\nd"
DATA = sample(size=20_000)
BLOCKS = csr.compress(DATA, level="fast", block_size=3000)


@pytest.mark.parametrize("newline", [None, "", "\n", "\r\n"])
@pytest.mark.parametrize(
    ("encoding", "errors"), [("utf-8", None), ("cp1252", None), ("ascii", "replace"), ("cp037", None)]
)
def test_text_modes_do_as_lzma_does(here, encoding, errors, newline):
    options = {"encoding": encoding, "errors": errors, "newline": newline}
    lines = {}
    for module in (lzma, csr):
        for mode in ("xt", "wt", "at"):
            with module.open(module.__name__, mode, **options) as file:
                assert file.write(TEXT) == len(TEXT)
        with module.open(module.__name__, "rt", **options) as file:
            lines[module] = list(file)
        assert file.closed
    assert csr.decompress((here / "comsr_codec").read_bytes()) == lzma.decompress(
        (here / "lzma").read_bytes()
    )
    assert lines[csr] == lines[lzma]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-32", "utf-16-be", "cp1251", "shift_jis"])
@pytest.mark.parametrize("on_disk", [True, False])
def test_items_are_read_in_the_encoding_and_a_mark_comes_once(here, encoding, on_disk):
    place = "log.csr" if on_disk else io.BytesIO()
    for line in ("a,да нет\n", "b,нет да\n"):
        with csr.open(place, "at", encoding=encoding, level="fast") as file:
            file.write(line * 3)
    archive = (here / place).read_bytes() if on_disk else place.getvalue()
    assert csr.decompress(archive) == ("a,да нет\n" * 3 + "b,нет да\n" * 3).encode(encoding)
    assert labelled(archive) == [("a", ["да", "нет"])] * 3 + [("b", ["нет", "да"])] * 3


def test_pandas_and_polars(here):
    frame = pandas.DataFrame({"case": ["u1", "u2", "u1"], "event": ["home", "é", "cart"], "n": [1, 2, 3]})
    with csr.open("t.csr", "wt", encoding="utf-8", newline="") as file:
        frame.to_csv(file, index=False)
    with csr.open("b.csr", "wt").buffer as file:
        frame.to_csv(file, index=False)
    assert (here / "b.csr").read_bytes() == (here / "t.csr").read_bytes()
    assert labelled((here / "t.csr").read_bytes()) == [("u1", ["home", "cart"]), ("u2", ["é"])]
    assert pandas.read_csv(csr.open("t.csr", "rt", encoding="utf-8")).equals(frame)
    assert pandas.read_csv(csr.open("t.csr", "rt").buffer).equals(frame)
    assert polars.read_csv(csr.open("t.csr", "rt").buffer).to_dict(as_series=False) == frame.to_dict("list")


def test_small_and_large_writes_keep_their_order():
    archive, parts = io.BytesIO(), [*DATA.splitlines(True) * 4, DATA * 4, b"1\n", memoryview(b"2\n"), b"3"]
    with csr.open(archive, "wt", level="fast").buffer as file:
        assert [file.write(part) for part in parts] == list(map(len, parts))
    assert archive.getvalue() == csr.compress(b"".join(parts), level="fast")
    with pytest.raises(ValueError, match="closed"):
        file.write(b"late")


def test_the_binary_file_seeks_as_the_bytes_do():
    file, model, chance = (
        csr.open(io.BytesIO(BLOCKS * 5), "rt").detach(),
        io.BytesIO(DATA * 5),
        random.Random(0),
    )
    for _ in range(60):
        whence = chance.randrange(3)
        offset = chance.randrange(len(DATA) * 6) - [0, model.tell(), len(DATA) * 5][whence]
        size = chance.choice([0, 1, 3000, 70_000, -1])
        assert file.seek(offset, whence) == model.seek(offset, whence)
        assert (file.read(size), file.readline(), file.tell()) == (
            model.read(size),
            model.readline(),
            model.tell(),
        )


def test_a_text_file_reads_a_pipe_and_leaves_the_callers_file_open():
    pipe = Pipe(BLOCKS)
    with csr.open(pipe, "rt") as file:
        assert (file.seekable(), file.read()) == (False, DATA.decode())
    assert not pipe.closed
    with pytest.raises(csr.LimitError):
        csr.open(io.BytesIO(BLOCKS), "rt", max_size=100)


@pytest.mark.parametrize("kind", [io.BytesIO, Pipe])
def test_damage_never_looks_like_the_end(kind):
    file = csr.open(kind(flipped(BLOCKS, len(BLOCKS) - 40)), "rt")
    for _ in range(3):
        with pytest.raises(csr.DamagedError):
            file.read()


@pytest.mark.parametrize("binary", [False, True])
@pytest.mark.parametrize("mode", ["wt", "at", "xt"])
def test_an_exception_or_no_close_of_a_new_file_leaves_the_path_as_it_was(here, mode, binary):
    if mode != "xt":
        (here / "log.csr").write_bytes(BLOCKS)
    before = {path: path.read_bytes() for path in here.iterdir()}

    def started():
        file = csr.open("log.csr", mode, level="fast")
        file.write("1 2\n")
        return file.buffer if binary else file

    with pytest.raises(KeyError), started() as file:
        raise KeyError
    assert file.closed
    if mode != "at":
        with pytest.warns(RuntimeWarning, match="never closed"):
            started()
    assert {path: path.read_bytes() for path in here.iterdir()} == before


def in_a_child(work):
    child = multiprocessing.get_context("fork").Process(target=work)
    child.start()
    child.join()
    assert child.exitcode == 0


def test_a_forked_child_leaves_a_text_file_to_its_parent(here):
    def child():
        with pytest.raises(ValueError, match="forked"):
            file.write("5 6\n")
        file.close()

    with csr.open("log.csr", "wt") as file:
        file.write("1 2\n")
        in_a_child(child)
        assert not (here / "log.csr").exists()
        file.write("3 4\n")
    assert csr.decompress((here / "log.csr").read_bytes()) == b"1 2\n3 4\n"


def test_parent_and_child_both_read_on(here):
    def read_on():
        assert first + file.read() == DATA.decode()

    (here / "log.csr").write_bytes(BLOCKS)
    with csr.open("log.csr", "rt", threads=2) as file:
        first = file.readline()
        in_a_child(read_on)
        read_on()


@pytest.mark.parametrize("mode", ["x", "xb", "xt"])
def test_x_needs_a_free_name(here, mode):
    (here / "link").symlink_to("nowhere")
    os.mkfifo("fifo")
    late = csr.open("log.csr", mode)
    with csr.open("log.csr", "x") as archive:
        archive.append([1, 2])
    for attempt in (
        late.close,
        *(lambda name=name: csr.open(name, mode) for name in ("log.csr", "link", "fifo")),
    ):
        with pytest.raises(FileExistsError, match="File exists"):
            attempt()
    assert sorted(os.listdir()) == ["fifo", "link", "log.csr"]
    assert csr.decode((here / "log.csr").read_bytes()) == [[1, 2]]


@pytest.mark.parametrize(
    ("mode", "options", "error"),
    [
        ("rbt", {}, ValueError),
        ("r", {"encoding": "utf-8"}, ValueError),
        ("w", {"newline": ""}, ValueError),
        ("ab", {"errors": "ignore"}, ValueError),
        ("at", {"newline": "x"}, ValueError),
        ("wt", {"encoding": "klingon"}, LookupError),
        ("wt", {"level": "max"}, ValueError),
    ],
)
def test_bad_options_touch_no_file(here, mode, options, error):
    with pytest.raises(error):
        csr.open("log.csr", mode, **options)
    assert os.listdir() == []


@pytest.mark.parametrize("kind", ["shop", "events"])
def test_a_reader_is_a_sequence(here, kind):
    (here / "log.csr").write_bytes(csr.compress(sample(kind), level="fast", block_size=3000))
    with csr.open("log.csr") as archive:
        model = list(archive)
        last = model[-1]
        assert isinstance(archive, Sequence)
        assert list(reversed(archive)) == model[::-1]
        assert (last in archive, ["no such"] in archive, archive.count(last)) == (
            True,
            False,
            model.count(last),
        )
        for bounds in ((), (-1,), (3, 10**9)):
            assert archive.index(last, *bounds) == model.index(last, *bounds)
        with pytest.raises(ValueError, match="not in"):
            archive.index(last, 0, model.index(last))
        assert random.Random(0).sample(archive, 3) == random.Random(0).sample(model, 3)


def test_a_pickled_reader_holds_what_the_first_did(here, monkeypatch):
    (here / "log.csr").write_bytes(BLOCKS)
    with csr.open("log.csr", max_size=len(DATA)) as archive:
        with csr.open("log.csr", "a") as more:
            more.append(["late"])
        monkeypatch.chdir("..")
        copy = pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(archive))))
        assert list(copy.items()) == list(archive.items())
    assert b"".join(copy.chunks()) == DATA


@pytest.mark.parametrize("other", [csr.encode([[1, 3]]), b"", csr.encode([[n] for n in range(99)]), None])
def test_a_pickled_reader_refuses_another_archive(here, other):
    (here / "log.csr").write_bytes(csr.encode([[1, 2]]))
    with csr.open("log.csr") as archive:
        os.unlink("log.csr")
        if other is not None:
            (here / "log.csr").write_bytes(other)
        copy = pickle.loads(pickle.dumps(archive))
    with pytest.raises(FileNotFoundError if other is None else csr.DamagedError, match=r"log\.csr"):
        copy[0]


def test_a_spawned_pool_gets_the_sequences_or_the_error(here):
    (here / "log.csr").write_bytes(BLOCKS)
    with csr.open("log.csr") as archive, multiprocessing.get_context("spawn").Pool(1) as pool:
        assert pool.apply_async(operator.getitem, (archive, -1)).get(60) == archive[-1]
        with csr.open("log.csr", "w") as other:
            other.append([1])
        with pytest.raises(csr.DamagedError, match="replaced"):
            pool.apply_async(len, (archive,)).get(60)


def test_a_reader_without_a_path_cannot_be_pickled():
    with pytest.raises(TypeError, match="path"):
        pickle.dumps(csr.open(io.BytesIO(BLOCKS)))


@pytest.mark.parametrize(
    ("habit", "error", "advice"),
    [
        (lambda: csr.open(io.BytesIO(csr.encode([]))).read(), AttributeError, "'rt'.*buffer"),
        (lambda: csr.open(io.BytesIO(), "wb", preset=9), TypeError, "'preset'.*level, minsup"),
        (lambda: csr.open(io.BytesIO(), "rt", level="fast"), TypeError, "'level'.*max_size, threads"),
        (lambda: csr.compress(b"", preset=9), TypeError, "'preset'.*level, minsup"),
    ],
)
def test_a_habit_that_does_not_carry_over_is_told_what_to_do(habit, error, advice):
    with pytest.raises(error, match=advice):
        habit()


def test_text_written_in_a_binary_mode_is_refused_and_the_archive_stays_open():
    file = io.BytesIO()
    with csr.open(file, "wb") as writer:
        with pytest.raises(TypeError, match="'wt'"):
            writer.write("1 2\n")
        writer.write(b"3 4\n")
    assert csr.decompress(file.getvalue()) == b"3 4\n"
