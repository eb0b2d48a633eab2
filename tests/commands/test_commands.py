"""comsr-pack and comsr-unpack treat files as zstd does, and lose none."""

import os
import pty
import signal
import stat
import subprocess
import sys
import time

import pytest
from click.testing import CliRunner
from helpers import flipped, heed_signals, sample

import comsr_codec as csr
from comsr_codec._cli.transfer import pack
from comsr_codec._layout.content import raw_content
from comsr_codec._writing import packing, storing

DATA = sample()
ARCHIVE = csr.compress(DATA)


@pytest.fixture
def log(here):
    (here / "log").write_bytes(DATA)
    return here / "log"


def files(here):
    return {path.name: path.read_bytes() for path in here.iterdir() if path.is_file()}


def test_a_file_keeps_its_source_mode_and_time(run, here, log):
    log.chmod(0o640)
    os.utime(log, ns=(10**18, 10**18 + 5000))
    assert run("comsr-pack", "log").stderr == ""
    assert files(here) == {"log": DATA, "log.csr": ARCHIVE}
    log.unlink()
    run("comsr-unpack", "--rm", "log.csr")
    assert files(here) == {"log": DATA}
    assert (stat.S_IMODE(log.stat().st_mode), log.stat().st_mtime_ns) == (0o640, 10**18 + 5000)


@pytest.mark.parametrize("dash", [[], ["-"], ["-c"], ["-o", "-"]])
def test_pipes(run, dash):
    assert run("comsr-pack", *dash, input=DATA).stdout == ARCHIVE
    assert run("comsr-unpack", *dash, input=ARCHIVE).stdout == DATA


def test_several_files(run, here, log):
    (here / "b").write_bytes(b"1 2\n")
    assert "missing" in run("comsr-pack", "log", "missing", "b", code=1).stderr
    run("comsr-pack", "--rm", "log", "b", "-o", "both.csr")
    assert sorted(files(here)) == ["b.csr", "both.csr", "log.csr"]
    assert run("comsr-unpack", "-c", "both.csr", "b.csr").stdout == DATA + b"1 2\n" * 2


def test_nothing_is_overwritten_without_force(run, here, log):
    (here / "log.csr").write_bytes(b"precious")
    assert "use -f" in run("comsr-pack", "log", code=1).stderr
    assert files(here)["log.csr"] == b"precious"
    run("comsr-pack", "-f", "log")
    assert "use -f" in run("comsr-unpack", "log.csr", code=1).stderr
    assert files(here) == {"log": DATA, "log.csr": ARCHIVE}


@pytest.mark.parametrize(
    ("command", "code", "cause"),
    [
        ("comsr-pack missing", 1, "missing: No such file"),
        ("comsr-pack .", 1, "is a directory"),
        ("comsr-pack log -o nowhere/out", 1, "nowhere/out: No such file"),
        ("comsr-pack log -f -o log", 1, "input itself"),
        ("comsr-pack log -f -o link", 1, "input itself"),
        ("comsr-pack log --append -o link", 1, "input itself"),
        ("comsr-pack log -o /dev/full", 1, "/dev/full: No space left"),
        ("comsr-pack same --minsup 0.5 --minconf 0.5", 1, "raise minsup"),
        ("comsr-pack log --nonsense", 2, "--nonsense"),
        ("comsr-pack log --level max", 2, "--level"),
        ("comsr-pack log --minsup 3", 2, "minsup"),
        ("comsr-pack log --block-size big", 2, "--block-size"),
        ("comsr-pack log --block-size 1G", 2, "block size"),
        ("comsr-pack log -T -1", 2, "-T"),
        ("comsr-pack log -c -o out", 2, "-o and -c"),
        ("comsr-pack log -c --append", 2, "--append"),
        ("comsr-pack log --case who", 2, "no case column 'who'"),
        ("comsr-pack log --encoding klingon", 2, "klingon"),
        ("comsr-unpack log", 1, "does not end in .csr"),
        ("comsr-unpack log -o out", 1, "not a .csr archive"),
        ("comsr-unpack empty.csr", 1, "empty"),
        ("comsr-unpack cut.csr", 1, "cut short"),
        ("comsr-unpack --rm altered.csr", 1, "damaged"),
        ("comsr-unpack -t altered.csr", 1, "damaged"),
        ("comsr-unpack --max-size 1k good.csr", 1, "cap of 1024 bytes"),
        ("comsr-unpack -t --rm good.csr", 2, "--test"),
        ("comsr info log", 1, "not a .csr archive"),
        ("comsr rules missing", 1, "No such file"),
        ("comsr cat good.csr --sequences 1-2", 2, "slice"),
        ("comsr cat good.csr --rule a,b", 2, "not a rule"),
        ("comsr cat good.csr --id nobody", 1, "nobody"),
        ("comsr mine log --algorithm all --minsup 0.5", 2, "--minconf"),
        ("comsr mine same --algorithm ful --minsup 0.5 --minconf 0.5", 1, "raise minsup"),
        ("comsr mine cut.csr --algorithm all --minsup 0.5 --minconf 0.5", 1, "cut short"),
    ],
)
def test_a_fault_gets_one_line_and_changes_no_file(run, here, log, command, code, cause):
    made = {
        "good.csr": ARCHIVE,
        "cut.csr": ARCHIVE[:-20],
        "altered.csr": flipped(ARCHIVE, 200),
        "empty.csr": b"",
    }
    for name, data in (made | {"same": (" ".join(map(str, range(40))) + "\n").encode() * 3}).items():
        (here / name).write_bytes(data)
    os.link("log", "link")
    before = files(here)
    done = run(*command.split(), code=code)
    [line] = done.stderr.splitlines()
    assert cause in line
    assert (done.stdout, files(here)) == (b"", before)


def test_test_writes_nothing(run, here):
    (here / "any name").write_bytes(ARCHIVE)
    assert (
        run("comsr-unpack", "--test", "any name").stdout
        == run("comsr-unpack", "-t", input=ARCHIVE).stdout
        == b""
    )
    assert files(here) == {"any name": ARCHIVE}


def test_notes_and_reports(run):
    assert "found no sequences" in run("comsr-pack", input=bytes(range(256))).stderr
    assert run("comsr-pack", "-q", input=bytes(range(256))).stderr == ""
    assert f"{len(DATA):,} -> {len(ARCHIVE):,} bytes" in run("comsr-pack", "-v", input=DATA).stderr


@pytest.mark.parametrize("target", [["-c"], ["-o", os.devnull]])
def test_rm_keeps_a_source_whose_output_is_no_file(run, log, target):
    assert "--rm is ignored" in run("comsr-pack", "--rm", *target, "log").stderr
    assert log.exists()
    assert stat.S_ISCHR(os.stat(os.devnull).st_mode)


def test_rm_keeps_a_source_that_was_packed_wrongly(here, log, monkeypatch):
    real = storing.encode_block
    monkeypatch.setattr(
        storing, "encode_block", lambda _, rules, level: real(raw_content(b"other"), [], level)
    )
    assert CliRunner().invoke(pack.command, ["--rm", "log"]).exit_code == 1
    assert files(here) == {"log": DATA}


def test_rm_keeps_a_source_that_changes_after_it_was_compared(here, log, monkeypatch):
    real = os.fsync
    monkeypatch.setattr(
        os, "fsync", lambda descriptor: log.write_bytes(DATA + b"late\n") and real(descriptor)
    )
    assert CliRunner().invoke(pack.command, ["--rm", "log"]).exit_code == 1
    assert files(here) == {"log": DATA + b"late\n", "log.csr": ARCHIVE}


def test_output_is_private_then_synced_and_named_before_the_source_goes(here, log, monkeypatch):
    steps = []
    real_fsync, real_finish = os.fsync, packing.Packer.finish

    def finish(packer):
        [temporary] = here.glob(".*.tmp")
        steps.append(oct(stat.S_IMODE(temporary.stat().st_mode)))
        real_finish(packer)

    def fsync(descriptor):
        steps.append((stat.S_ISDIR(os.fstat(descriptor).st_mode), (here / "log.csr").exists(), log.exists()))
        real_fsync(descriptor)

    monkeypatch.setattr(os, "fsync", fsync)
    monkeypatch.setattr(packing.Packer, "finish", finish)
    assert CliRunner().invoke(pack.command, ["--rm", "log"]).exit_code == 0
    assert steps == ["0o600", (False, False, True), (True, True, True)]
    assert files(here) == {"log.csr": ARCHIVE}


@pytest.mark.parametrize("command", ["comsr-unpack", "comsr cat -"])
def test_a_closed_pipe_ends_quietly(run, command):
    reading, writing = os.pipe()
    os.close(reading)
    assert run(*command.split(), input=ARCHIVE, stdout=writing, code=-signal.SIGPIPE).stderr == ""
    os.close(writing)


@pytest.fixture
def terminal():
    ours, theirs = pty.openpty()
    yield ours, theirs
    os.close(ours)
    os.close(theirs)


def test_no_archive_goes_to_a_terminal(run, terminal):
    assert "terminal" in run("comsr-pack", input=DATA, stdout=terminal[1], code=1).stderr


def test_long_work_shows_a_bar_on_a_terminal(here, terminal):
    with subprocess.Popen(["comsr-pack", "-o", "out.csr"], stdin=subprocess.PIPE, stderr=terminal[1]):
        assert b"standard input 0.0 MB" in os.read(terminal[0], 100)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_stops_the_work_and_leaves_no_file(here, number):
    (here / "log").write_bytes(sample("clicks", 2_500_000))
    with subprocess.Popen(
        ["comsr-pack", "--level", "best", "log"], stderr=subprocess.PIPE, preexec_fn=heed_signals
    ) as process:
        while len(os.listdir()) == 1:
            time.sleep(0.01)
        time.sleep(0.7)
        process.send_signal(number)
        assert (process.wait(), process.stderr.read(), os.listdir()) == (-number, b"", ["log"])


def test_strange_file_names(run, here):
    name = os.fsdecode(b"\xff \x1b[2J" + b"x" * 240)
    (here / name).write_bytes(DATA)
    assert "\x1b" not in run("comsr-pack", "-v", "--rm", name).stderr
    run("comsr-unpack", "--rm", name + ".csr")
    assert files(here) == {name: DATA}


@pytest.mark.parametrize("command", ["comsr-pack", "comsr-unpack", "comsr"])
def test_version_help_and_completion(run, command):
    assert run(command, "--version").stdout.decode() == f"{command} {csr.__version__}\n"
    assert b"Examples:" in run(command, "--help").stdout
    variable = f"_{command.upper().replace('-', '_')}_COMPLETE"
    asking = {variable: "bash_complete", "COMP_WORDS": f"{command} --vers", "COMP_CWORD": "1"}
    assert run(command, env=os.environ | asking).stdout == b"plain,--version\n"


def test_packing_imports_nothing_heavy(run):
    script = "import sys, comsr_codec._cli.transfer.pack; print(*sys.modules)"
    loaded = set(run(sys.executable, "-c", script).stdout.decode().split())
    assert not loaded & {"numpy", "decimal", "dask", "pyarrow", "comsr_codec._library"}
