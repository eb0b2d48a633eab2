"""Forks, changes of folder, odd descriptors and the interpreter's exit lose nothing."""

import fcntl
import io
import os
import subprocess
import termios
import threading
import time

import numpy
import pytest
from helpers import labelled, sample

import comsr_codec as csr
from comsr_codec._container.stream import Stream

DATA = sample()
ARCHIVE = csr.compress(DATA)
NOISE = numpy.random.default_rng(0).bytes(300_000)

pytestmark = pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning", "ignore:.*fork:RuntimeWarning")


def forked(work):
    """Start a child that exits with 0 if `work` raises nothing."""
    if child := os.fork():
        return child
    try:
        work()
        os._exit(0)
    finally:
        os._exit(1)


def succeeded(child):
    return os.waitpid(child, 0)[1] == 0


@pytest.mark.parametrize("mode", ["w", "a"])
@pytest.mark.parametrize(
    ("existing", "ending"), [(b"", "__del__"), (ARCHIVE, "close"), (ARCHIVE, "__exit__")], ids=range(3)
)
def test_a_child_that_ends_leaves_its_parents_writer_alone(here, mode, existing, ending):
    if existing:
        (here / "log.csr").write_bytes(existing)

    def child():
        with pytest.raises(ValueError, match="forked"):
            archive.append([1])
        getattr(archive, ending)(*[SystemExit] * (ending == "__exit__"))

    with csr.open("log.csr", mode, level="fast", block_size=100_000, threads=1) as archive:
        archive.write(NOISE * 5)
        assert succeeded(forked(child))
    before = DATA if existing and mode == "a" else b""
    assert csr.decompress((here / "log.csr").read_bytes()) == before + NOISE * 5


def test_a_child_has_no_buffered_part_of_the_archive_to_write_again(here):
    with open("log.csr", "wb") as file, csr.open(file, "w", level="fast", threads=1) as archive:
        archive.write(b"1 2\n")
        archive.append([3])
        assert succeeded(forked(file.flush))
    assert csr.decode((here / "log.csr").read_bytes()) == [[1, 2], [3]]


def test_a_living_child_does_not_keep_the_lock(here):
    reading, writing = os.pipe()
    with csr.open("log.csr", "a") as archive:
        child = forked(lambda: os.read(reading, 1))
        archive.append([1])
        with open("log.csr") as file, pytest.raises(BlockingIOError):
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    try:
        with open("log.csr") as file:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    finally:
        os.write(writing, b"!")
    assert succeeded(child)


@pytest.mark.parametrize("kind", ["shop", "events"])
def test_forked_workers_share_a_reader(here, kind):
    packed = csr.compress(sample(kind), level="fast", block_size=1000)
    (here / "log.csr").write_bytes(packed)
    whole = [sequence for _, sequence in labelled(packed)]

    def read():
        for index in range(0, 3 * len(whole), 11):
            assert archive[index % len(whole)] == whole[index % len(whole)]
        archive.close()

    with open("log.csr", "rb") as file, csr.open(file) as archive:
        assert archive[0] == whole[0]
        assert all(map(succeeded, [forked(read) for _ in range(3)]))
        assert file.tell() == 0
        read()


def test_a_child_takes_nothing_from_its_parents_pipe():
    reading, writing = os.pipe()
    os.write(writing, ARCHIVE)
    os.close(writing)

    def child():
        with pytest.raises(ValueError, match="forked"):
            len(archive)

    with open(reading, "rb") as file, csr.open(file) as archive:
        assert succeeded(forked(child))
        assert b"".join(archive.chunks()) == DATA
        assert succeeded(forked(lambda: archive[-1]))


@pytest.mark.parametrize("mode", ["w", "a"])
@pytest.mark.parametrize("fails", [False, True])
def test_a_writer_keeps_to_its_folder(tmp_path, here, mode, fails):
    (here / "other").mkdir()
    (here / "other/log.csr").write_bytes(b"precious")
    archive = csr.open("log.csr", mode)
    archive.append([1])
    os.chdir("other")
    archive.__exit__(KeyError if fails else None)
    found = {str(path.relative_to(tmp_path)): path.read_bytes() for path in tmp_path.rglob("*.*")}
    assert found == {"other/log.csr": b"precious"} | ({} if fails else {"log.csr": csr.encode([[1]])})


def trickling(data):
    """Return a non-blocking pipe that is empty for a while in the middle of `data`."""
    reading, writing = os.pipe()
    os.set_blocking(reading, False)

    def feed():
        with open(writing, "wb", buffering=0) as file:
            file.write(data[:100])
            while int.from_bytes(fcntl.ioctl(writing, termios.FIONREAD, bytes(4))):
                time.sleep(0.01)
            time.sleep(0.05)
            file.write(data[100:])

    threading.Thread(target=feed, daemon=True).start()
    return reading


MINE = "comsr mine - --algorithm all --minsup 0.9 --minconf 0.9"


@pytest.mark.parametrize(
    ("command", "data"),
    [("comsr-pack", DATA), ("comsr-unpack", ARCHIVE), ("comsr cat -", ARCHIVE), (MINE, DATA)],
    ids=["pack", "unpack", "cat", "mine"],
)
def test_commands_wait_for_a_non_blocking_input(run, command, data):
    with open(trickling(data), "rb") as pipe:
        assert (
            run(*command.split(), input=None, stdin=pipe).stdout == run(*command.split(), input=data).stdout
        )


@pytest.mark.parametrize("buffering", [0, -1])
def test_a_reader_waits_for_a_non_blocking_pipe(buffering):
    with open(trickling(ARCHIVE), "rb", buffering=buffering) as pipe:
        assert b"".join(csr.open(pipe).chunks()) == DATA


def full_pipe():
    reading, writing = os.pipe()
    os.set_blocking(writing, False)
    return reading, writing, os.write(writing, bytes(1 << 20))


@pytest.mark.parametrize("buffering", [0, -1])
def test_a_writer_waits_for_a_full_non_blocking_pipe(buffering):
    reading, writing, filled = full_pipe()
    got = []
    with open(reading, "rb") as other_end:
        drain = threading.Timer(0.1, lambda: got.append(other_end.read()))
        drain.start()
        with open(writing, "wb", buffering=buffering) as pipe, csr.open(pipe, "w", level="fast") as archive:
            archive.write(NOISE)
        drain.join()
    assert csr.decompress(got[0][filled:]) == NOISE


def test_a_command_waits_for_a_full_non_blocking_pipe(here):
    (here / "noise.csr").write_bytes(csr.compress(NOISE, level="fast"))
    reading, writing, filled = full_pipe()
    with subprocess.Popen(["comsr-unpack", "-c", "noise.csr"], stdout=writing) as process:
        os.close(writing)
        with open(reading, "rb") as pipe:
            assert b"".join(iter(lambda: time.sleep(0.01) or pipe.read1(), b""))[filled:] == NOISE
    assert process.returncode == 0


@pytest.mark.parametrize("fault", ["closed", "broken"])
def test_a_useless_standard_error_fails_nothing(here, fault):
    (here / "noise").write_bytes(NOISE[:1000])
    reading, writing = os.pipe()
    os.close(reading)
    options = {"stderr": writing} if fault == "broken" else {"preexec_fn": lambda: os.close(2)}
    assert subprocess.run(["comsr-pack", "-v", "noise"], **options).returncode == 0
    assert subprocess.run(["comsr-pack", "missing"], **options).returncode == 1
    os.close(writing)
    assert csr.decompress((here / "noise.csr").read_bytes()) == NOISE[:1000]


def test_a_closed_standard_output_is_reported(run):
    done = run("comsr", "cat", "-", input=ARCHIVE, preexec_fn=lambda: os.close(1), code=1)
    assert "standard output" in done.stderr


def test_a_writer_closes_where_no_thread_can_start(here, monkeypatch):
    def refuse(_):
        raise RuntimeError("can't create new thread at interpreter shutdown")

    archive = csr.open("log.csr", "w")
    archive.write(DATA)
    monkeypatch.setattr(threading.Thread, "start", refuse)
    archive.close()
    assert (here / "log.csr").read_bytes() == ARCHIVE
    assert csr.decompress(ARCHIVE) == DATA


def test_a_reader_is_not_misled_by_appends_that_complete_as_it_looks(here, monkeypatch):
    (here / "log.csr").write_bytes(ARCHIVE)
    first, real = csr.open("log.csr", "a", threads=1), Stream.find
    first.append([1])
    first.write(b"2\n")

    def find(stream, patterns):
        monkeypatch.undo()
        first.close()
        with open(path, "ab") as file:
            file.write(csr.encode([[3]]))
        return real(stream, patterns)

    path = (here / "log.csr").absolute()
    monkeypatch.setattr(Stream, "find", find)
    assert csr.open(path)[-3:] == [[1], [2], [3]]


def test_numpy_numbers_are_options_like_any_other():
    db = [[1, 2, 3]] * 7 + [[4]] * 93 + [[5]] * 200
    plain = {"block_size": 200, "threads": 2, "minsup": 1, "minconf": 0.5}
    wrapped = {
        "block_size": numpy.uint8(200),
        "threads": numpy.int8(2),
        "minsup": numpy.uint8(1),
        "minconf": numpy.float32(0.5),
    }
    packed = csr.encode(db, **wrapped)
    assert packed == csr.encode(db, **plain)
    archive = csr.open(io.BytesIO(packed), max_size=numpy.int64(10**6), threads=numpy.int64(1))
    assert (archive[numpy.int8(-1)], archive[numpy.uint8(3) : numpy.int64(4)]) == ([5], [[1, 2, 3]])
    for mine in (csr.mine_rules, csr.comsr_non, csr.comsr_ful):
        found = mine(db[:100], numpy.float32(0.07), numpy.int8(1), max_size=numpy.array([2, 1]))
        assert found == mine(db[:100], 0.07, 1, max_size=(2, 1))
    table = b"x,a,1\ny,b,1\n"
    assert labelled(csr.compress(table, case=numpy.int64(3), event=2)) == [("1", ["a", "b"])]
    with pytest.raises(ValueError, match="block size must be a whole number"):
        csr.encode(db, block_size=1.5)
