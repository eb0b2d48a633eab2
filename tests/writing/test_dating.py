"""A time without its year or date keeps the one that it was packed with, whatever is done to the archive."""

import gzip
import io
import os
import time
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest
from helpers import Pipe, blocks, partless, sample

import comsr_codec as csr
from comsr_codec import dask
from comsr_codec._layout.parts import TIMES
from comsr_codec._writing.packing import settings
from comsr_codec._writing.repacking import repack

pytestmark = [
    pytest.mark.filterwarnings("ignore:.*(lack a year|left out)"),
    pytest.mark.usefixtures("set_zone"),
]

SYSLOG = "%b %e %T box cron[7]: Ran the job"


def days(year, month=11, count=40, step=timedelta(3)):
    return [datetime(year, month, 1, 9, tzinfo=UTC) + n * step for n in range(count)]


def text(times, form=SYSLOG):
    return "".join(f"{at:{form}}\n" for at in times).encode()


def written(name, data, last):
    Path(name).write_bytes(data)
    os.utime(name, (0, last.timestamp() + 60))
    return name


def log(name, times):
    return written(name, text(times), times[-1])


def of_1_1(times, **options):
    return written("a.csr", partless(csr.compress(text(times), level="fast", **options)), times[-1])


def times_in(name="a.csr"):
    """Through a pipe, which has no time of its own."""
    with csr.open(Pipe(Path(name).read_bytes())) as reader:
        return [entry.time for entry in reader.entries()]


def recorded(archive):
    return [[part.name for part in block.parts if part in TIMES] for block in blocks(archive)]


@pytest.mark.parametrize("flags", [[], ["--block-size", "1024"], ["--flush", "9"], ["--unzip"], ["--append"]])
def test_the_sources_time_is_kept(run, flags):
    times = days(2015, count=300)
    data = gzip.compress(text(times)) if "--unzip" in flags else text(times)
    run("comsr-pack", "--fast", *flags, written("a", data, times[-1]), "-o", "a.csr")
    assert times_in() == times
    assert sum(map(len, recorded(Path("a.csr").read_bytes()))) == 1
    os.utime("a.csr")
    done = run("comsr", "info", "a.csr")
    assert b"first time      2015-11-01" in done.stdout
    assert "the source's modification time" in done.stderr


@pytest.mark.parametrize(
    ("header", "form", "encoding"),
    [
        ("", "%T INFO Ran the job", "utf-8"),
        ("", SYSLOG, "utf-16"),
        ("case,event,time\n", "c%H,run,%T", "utf-8"),
        ("", '{"case": 1, "event": "run", "time": "%b %d %T"}', "utf-8"),
    ],
)
def test_times_of_day_other_encodings_and_tables(run, header, form, encoding):
    times = days(2015, count=400, step=timedelta(minutes=50))
    data = (header + text(times, form).decode()).encode(encoding)
    run("comsr-pack", "--fast", written("a", data, times[-1]))
    assert times_in() == times


@pytest.mark.parametrize("kind", ["log", "json-log", "events", "shop"])
def test_nothing_is_recorded_for_whole_times(here, kind):
    for _ in range(2):
        with csr.open("a.csr", "a", level="fast") as archive:
            archive.write(sample(kind, 3000))
    assert recorded(Path("a.csr").read_bytes()) == [[], []]
    repack("a.csr", settings(), None)
    assert not any(recorded(Path("a.csr").read_bytes()))


@pytest.mark.parametrize(("mode", "options"), [("wt", {}), ("at", {}), ("at", {"flush": 9})])
def test_the_library_records_the_present(here, monkeypatch, mode, options):
    times = days(2015)
    with monkeypatch.context() as patch:
        patch.setattr(time, "time", times[-1].timestamp)
        with csr.open("a.csr", mode, level="fast", encoding="utf-8", **options) as file:
            file.write(text(times).decode())
    assert times_in() == times


def test_the_same_input_gives_the_same_archive_all_day(monkeypatch):
    def packed(times, hours):
        monkeypatch.setattr(time, "time", lambda: times[-1].timestamp() + 3600 * hours)
        return csr.compress(text(times), level="fast")

    times = days(2015)
    assert packed(times, 0) == packed(times, 14)
    with csr.open(io.BytesIO(packed(times, -1))) as reader:
        assert next(reader.entries()).time.year == 2014


PIECES = {
    "in order": ([days(2015), days(2016, 3), days(2016, 7)], 1),
    "years apart": ([days(2011), days(2012, 3), days(2018, 7)], 2),
    "newest first": ([days(2016, 7), days(2016, 3), days(2015)], 3),
}


@pytest.mark.parametrize(("pieces", "count"), PIECES.values(), ids=PIECES)
@pytest.mark.parametrize("how", ["append", "cat", "at once"])
def test_each_piece_has_its_own_time(run, pieces, count, how):
    names, times = [log(str(n), own) for n, own in enumerate(pieces)], [at for own in pieces for at in own]
    if how == "cat":
        Path("a.csr").write_bytes(run("comsr-pack", "--fast", "-c", *names).stdout)
    for some in {"append": [[name] for name in names], "at once": [names]}.get(how, ()):
        run("comsr-pack", "--fast", "--append", "-o", "a.csr", *some)
    assert times_in() == times
    assert dask.read_entries("a.csr").time.compute(scheduler="sync").tolist() == times
    repack("a.csr", settings(), settings("records").level)
    assert times_in() == times
    assert recorded(Path("a.csr").read_bytes()) == [["MODIFIED"]] * count


@pytest.mark.parametrize("block_size", [700, 1500, 2500, 4000])
def test_a_repack_that_ends_a_block_within_a_piece(here, monkeypatch, block_size):
    pieces = [days(2011), days(2012, 3), days(2018, 7), days(2013), days(2014, 3, count=200)]
    for times in pieces:
        with monkeypatch.context() as patch:
            patch.setattr(time, "time", times[-1].timestamp)
            with csr.open("a.csr", "a", level="fast", block_size=300) as archive:
                archive.write(text(times))
    count = len(blocks(Path("a.csr").read_bytes()))
    repack("a.csr", settings(block_size=block_size), None)
    assert times_in() == [at for times in pieces for at in times]
    assert len(blocks(Path("a.csr").read_bytes())) < count


def by_command(run, *flags):
    run("comsr-pack", "--fast", "--append", "-o", "a.csr", *flags, input=b"1 -1 -2\n")


def by_text(file, **options):
    with csr.open(file, "at", level="fast", encoding="utf-8", **options) as appended:
        appended.write("1 -1 -2\n")


def by_own_file(_):
    with open("a.csr", "r+b") as file:
        by_text(file)


CHANGES = {
    "append": by_command,
    "flush": lambda run: by_command(run, "--flush", "9"),
    "text": lambda _: by_text("a.csr"),
    "text with flush": lambda _: by_text("a.csr", flush=9),
    "own file": by_own_file,
    "repack": lambda run: run("comsr", "repack", "a.csr"),
}


@pytest.mark.parametrize("change", CHANGES.values(), ids=CHANGES)
def test_an_archive_of_1_1_has_its_time_recorded_before_it_changes(run, change):
    of_1_1(times := days(2015), block_size=1000)
    for _ in range(2):
        change(run)
        assert times_in()[: len(times)] == times
    assert sum(map(len, recorded(Path("a.csr").read_bytes()))) == 1
    repack("a.csr", settings(), None)
    assert times_in()[: len(times)] == times


def test_the_time_of_a_full_block_outlasts_the_merging_of_those_after_it(run):
    of_1_1(old := days(2011, count=100))
    for name, times in enumerate(pieces := [days(2015, count=5), days(2015, 12, count=5)]):
        run("comsr-pack", "--fast", "--append", "-o", "a.csr", log(str(name), times))
    repack("a.csr", settings(block_size=2048), None)
    assert recorded(Path("a.csr").read_bytes()) == [[], ["MODIFIED", "MODIFIED_BEFORE"]]
    assert times_in() == old + pieces[0] + pieces[1]


def test_an_append_that_adds_nothing_leaves_the_archives_time(here):
    before = os.stat(of_1_1(days(2015))).st_mtime_ns
    csr.open("a.csr", "a").close()
    with (
        suppress(KeyError),
        csr.open("a.csr", "a", level="fast", block_size=1 << 16, threads=1) as archive,
    ):
        archive.write(bytes(1 << 21))
        assert os.stat("a.csr").st_mtime_ns != before
        raise KeyError
    assert os.stat("a.csr").st_mtime_ns == before
