"""Mode "at" loses no line, however the file or the process ends, and `flush` commits on the clock."""

import errno
import fcntl
import gc
import io
import os
import sys
import textwrap
import threading
import time
from contextlib import suppress
from pathlib import Path

import pytest
from helpers import ROOT, labelled, sample

import comsr_codec as csr
from comsr_codec._writing import packing, repacking
from comsr_codec._writing.appending import Appendix

pytestmark = pytest.mark.filterwarnings(
    "error", "ignore:.*fork:DeprecationWarning", "ignore::ResourceWarning"
)
either_way = pytest.mark.parametrize("flush", [None, 3600])


def text(path="log.csr"):
    return csr.decompress(Path(path).read_bytes()).decode()


def eventually(condition):
    for _ in range(3000):
        with suppress(FileNotFoundError, csr.DamagedError):
            if condition():
                return
        time.sleep(0.01)
    pytest.fail("it never came about")


PREAMBLE = """
import atexit, logging, multiprocessing, os, signal, sys, threading, time, warnings
import comsr_codec as csr
warnings.filterwarnings("ignore", ".*fork")
log = logging.warning
def start(place="log.csr"):
    logging.basicConfig(stream=csr.open(place, "at", flush=FLUSH), format="%(message)s")
    log("1")
def log_after_main():
    threading.main_thread().join()
    log("2")
"""
ENDINGS = {
    "the end": ("start(); log('2')", 0),
    "sys.exit": ("start(); log('2'); sys.exit(3)", 3),
    "an exception": ("start(); log('2'); sys.excepthook = lambda *_: None; 1 / 0", 1),
    "an earlier exit handler": ("atexit.register(log, '2'); start()", 0),
    "a later exit handler": ("start(); atexit.register(log, '2')", 0),
    "opened by an exit handler": ("atexit.register(log, '2'); atexit.register(start)", 0),
    "a thread that outlives main": ("start(); threading.Thread(target=log_after_main).start()", 0),
    "a caller's file": ("start(open('log.csr', 'ab')); log('2')", 0),
    "another folder": ("start(); os.chdir('..'); log('2')", 0),
    "a child that exits": ("start(); os.fork() or sys.exit(); os.wait(); log('2')", 0),
    "opened by a child": (
        "csr.open('other.csr', 'at'); os.fork() and sys.exit(os.wait()[1]); start(); log('2')",
        0,
    ),
    "a worker": (
        """
        def work():
            start()
            threading.Thread(target=log_after_main).start()
        multiprocessing.get_context("fork").Process(target=work).start()
        """,
        0,
    ),
    "a signal in the midst of packing": (
        """
        from comsr_codec._library import buffers
        from comsr_codec._writing.packing import Packer
        def write(*arguments, real=Packer.write, **options):
            Packer.write = real
            os.kill(os.getpid(), signal.SIGTERM)
            time.sleep(0.1)
            real(*arguments, **options)
        signal.signal(signal.SIGTERM, lambda *_: sys.exit(4))
        start()
        Packer.write, buffers.WriteBuffer._room, buffers.TimedBuffer._room = write, 1, 1
        log("2")
        time.sleep(30)
        """,
        4,
    ),
}


def program(run, source, flush, code=0):
    source = PREAMBLE.replace("FLUSH", repr(flush)) + textwrap.dedent(source)
    return run(sys.executable, "-c", source, code=code, env=os.environ | {"PYTHONPATH": str(ROOT)})


@either_way
@pytest.mark.parametrize("ending", ENDINGS)
def test_what_was_logged_is_committed_at_exit(run, ending, flush):
    source, code = ENDINGS[ending]
    assert program(run, source, flush, code).stderr == ""
    assert text() == "1\n2\n"


@pytest.mark.parametrize("flush", [None, 0.01])
def test_a_daemon_that_logs_on_neither_holds_up_the_exit_nor_tears_the_archive(run, flush):
    source = """
        def chatter():
            while True:
                log("2")
                began.set()
        began = threading.Event()
        start()
        threading.Thread(target=chatter, daemon=True).start()
        began.wait()
    """
    assert program(run, source, flush).stderr == ""
    assert set(text().splitlines(keepends=True)) == {"1\n", "2\n"}
    assert run("comsr-unpack", "-t", "log.csr").stderr == ""


def test_at_exit_the_file_that_holds_the_lock_goes_first(run):
    program(run, "start(); other = csr.open('log.csr', 'at'); other.write('0\\n')", 3600)
    assert text() == "0\n1\n"


def test_at_exit_a_writer_that_was_never_closed_gives_up_its_lock(run):
    done = program(run, "start(); other = csr.open('log.csr', 'a'); other.append([0])", 3600)
    assert ("never closed" in done.stderr, text()) == (True, "1\n")


def test_a_failure_at_exit_is_shown_and_spares_the_other_files(run):
    source = """
        sys.unraisablehook = lambda failure: print(failure.exc_value)
        os.mkdir("gone")
        lost = csr.open("gone/log.csr", "at", flush=3600)
        os.rmdir("gone")
        start()
    """
    assert (b"gone/log.csr" in program(run, source, 3600).stdout, text()) == (True, "1\n")


@either_way
def test_a_dropped_file_commits_once_its_buffer_is_dropped_too(here, flush):
    csr.open("log.csr", "at", flush=flush).write("1\n")
    assert text() == "1\n"
    binary = csr.open("log.csr", "at", flush=flush).buffer
    binary.write(b"2")
    assert text() == "1\n"
    del binary
    assert text() == "1\n2"


@either_way
def test_the_collector_commits_before_it_closes_the_callers_file(here, flush):
    cycle = [open("log.csr", "ab")]  # noqa: SIM115
    cycle += [cycle, csr.open(cycle[0], "at", flush=flush)]
    cycle[2].write("1\n")
    del cycle
    gc.collect()
    assert text() == "1\n"
    gc.collect()  # of the caller's file, whose warning is ignored here


def test_the_collector_may_strike_while_this_thread_has_the_lock(here, monkeypatch):
    cycle = [csr.open("log.csr", "at", flush=3600)]
    cycle[0].write("2\n")
    cycle.append(cycle)
    writer, real = csr.open("log.csr", "a"), Appendix.commit
    writer.write(b"1\n")
    holder = [cycle]
    del cycle
    monkeypatch.setattr(Appendix, "commit", lambda self: (holder.clear(), gc.collect(), real(self)))
    writer.close()
    eventually(lambda: text() == "1\n2\n")


def test_whole_lines_are_committed_on_the_clock_and_others_have_the_archive_meanwhile(here):
    with csr.open("log.csr", "at", flush=0.02) as file:
        file.write("1 2\n3")
        eventually(lambda: text() == "1 2\n")
        with csr.open("log.csr", "at") as other:
            other.write("7 8\n")
        repacking.repack("log.csr", packing.settings(), None)
        file.write(" 4\n5")
        eventually(lambda: text() == "1 2\n7 8\n3 4\n")
        os.rename("log.csr", "old.csr")
    assert (text("old.csr"), text()) == ("1 2\n7 8\n3 4\n", "5")


def test_a_write_does_not_wait_for_a_commit_that_waits(here):
    with csr.open("log.csr", "at", flush=0.01) as file, open("log.csr", "ab") as other:
        fcntl.flock(other, fcntl.LOCK_EX)
        for _ in range(5):
            file.write("1\n")
            time.sleep(0.02)
        assert os.path.getsize("log.csr") == 0
    assert text() == "1\n" * 5


def test_an_exception_discards_only_what_was_not_committed(here):
    def fail():
        with csr.open("log.csr", "at", flush=0.01) as file:
            file.write("1\n2")
            eventually(lambda: text() == "1\n")
            raise KeyError

    threads = threading.active_count()
    with pytest.raises(KeyError):
        fail()
    eventually(lambda: threading.active_count() <= threads)
    assert text() == "1\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("on_disk", [True, False])
def test_flushed_text_continues_the_archive_as_it_was_read(here, encoding, on_disk):
    place, lines = "log.csr" if on_disk else io.BytesIO(), sample("events", 2000).decode().splitlines(True)

    def archive():
        return Path(place).read_bytes() if on_disk else place.getvalue()

    for part in (lines[:20], lines[20:]):
        with csr.open(place, "at", flush=0.01, encoding=encoding, level="fast") as file:
            file.writelines(part[:5])
            eventually(lambda part=part: csr.decompress(archive()).decode(encoding).endswith(part[4]))
            file.writelines(part[5:])
    whole = "".join(lines).encode(encoding)
    assert (csr.decompress(archive()), labelled(archive())) == (whole, labelled(csr.compress(whole)))


@pytest.mark.parametrize("flush", [None, 0.01])
def test_threads_share_a_file(here, flush):
    def write(name):
        for number in range(3000):
            file.write(f"{name} {number} {'x' * 150}\n")

    with csr.open("log.csr", "at", flush=flush, level="fast") as file:
        threads = [threading.Thread(target=write, args=(name,)) for name in "abc"]
        for thread in threads:
            thread.start()
        for thread in threads:
            thread.join()
    lines = [line.split() for line in text().splitlines()]
    for name in "abc":
        assert [int(line[1]) for line in lines if line[0] == name] == list(range(3000))


def fill_disk(monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Appendix, "commit", full)


def write_until_it_fails(file, written):
    for _ in range(3000):
        written.append(f"{len(written)}\n")
        file.write(written[-1])
        time.sleep(0.01)


def test_a_failed_commit_is_raised_by_a_write_and_made_up_for(here):
    written = []
    with csr.open("log.csr", "at", flush=0.01) as file:
        with pytest.MonkeyPatch.context() as patch:
            fill_disk(patch)
            with pytest.raises(OSError, match="No space"):
                write_until_it_fails(file, written)
        eventually(lambda: text() == "".join(written))


def test_a_failed_last_commit_is_raised_by_close(here, monkeypatch):
    file = csr.open("log.csr", "at", flush=3600)
    file.write("1\n")
    fill_disk(monkeypatch)
    with pytest.raises(OSError, match="No space"):
        file.close()
    file.close()
    assert (file.closed, os.listdir()) == (True, [])


@pytest.mark.parametrize("cause", ["packing", "a caller's file"])
def test_a_fault_that_loses_a_block_is_raised_from_then_on(here, monkeypatch, cause):
    place = io.BytesIO()
    file = csr.open(place, "at", flush=0.01)
    if cause == "packing":
        monkeypatch.setattr(packing, "encode_parsed", lambda *_: int("no"))
    else:
        place.close()
    for attempt in (lambda: write_until_it_fails(file, []), lambda: file.write("1\n"), file.close):
        with pytest.raises(ValueError, match=r"'no'|closed file"):
            attempt()


def test_what_is_no_archive_is_refused_at_once(here):
    (here / "log.csr").write_bytes(b"precious")
    with pytest.raises(csr.DamagedError, match="cannot append"):
        csr.open("log.csr", "at", flush=1)
    assert (here / "log.csr").read_bytes() == b"precious"


@pytest.mark.parametrize(
    ("mode", "flush", "advice"),
    [
        *((mode, 1, "nothing is written") for mode in ("r", "rt")),
        *((mode, 1, "takes effect whole") for mode in ("w", "wt", "xb", "xt")),
        *((mode, 1, "buffer") for mode in ("a", "ab")),
        *(("at", bad, "seconds above 0") for bad in (0, -1, True, "10", float("nan"), float("inf"))),
    ],
)
def test_flush_is_refused_where_it_makes_no_sense(here, mode, flush, advice):
    with pytest.raises(ValueError, match=advice):
        csr.open("log.csr", mode, flush=flush)
    assert os.listdir() == []
