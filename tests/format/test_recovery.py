"""--salvage gives back every intact block, and appends survive kills and full disks."""

import os
import random
import resource
import signal
import subprocess
import time

import pytest
from helpers import blocks, flipped, frames, heed_signals, joined, sample

import comsr_codec as csr
from comsr_codec._container.frames import PENDING_HEADER

ARCHIVE = joined(blocks(csr.compress(sample(), block_size=1000))[:4])
HEADER, *BLOCKS, TRAILER = frames(ARCHIVE)
PARTS = [csr.decompress(joined([block])) for block in blocks(ARCHIVE)]
A, B, C, D = BLOCKS

DAMAGE = {
    "body": ([HEADER, A, flipped(B, len(B) - 9), C, D, TRAILER], [0, 2, 3], "block 1 is missing"),
    "head": ([HEADER, A, flipped(B, 9), C, D, TRAILER], [0, 2, 3], "block 1 is missing"),
    "lost bytes": ([HEADER, A, B[:-30], C, D, TRAILER], [0, 2, 3], "block 1 is missing"),
    "lost across blocks": ([HEADER, A[:60], B[-20:], C, D, TRAILER], [2, 3], "block 1 is missing"),
    "added bytes": ([HEADER, A, b"junk", B, C, D, TRAILER], [0, 1, 2, 3], "unreadable"),
    "no trailer": ([HEADER, A, B, C[:-5]], [0, 1], "trailer is missing"),
    "no header": ([B[20:], C, D, TRAILER], [2, 3], "blocks 0 to 1 are missing"),
    "only no header": ([A, B, C, D, TRAILER], [0, 1, 2, 3], "header is missing"),
    "last dropped": ([HEADER, A, B, C, TRAILER], [0, 1, 2], "block 3 is missing"),
    "bad trailer": ([HEADER, A, B, C, D, flipped(TRAILER, -1)], [0, 1, 2, 3], "trailer"),
    "shuffled": ([HEADER, A, C, B, B, D, TRAILER], [0, 1, 2, 3], "out of order"),
    "between segments": (
        [HEADER, A, B, b"?" * 30, A, B, C, D, TRAILER],
        [0, 1, 0, 1, 2, 3],
        "trailer is missing",
    ),
}


@pytest.mark.parametrize("name", DAMAGE)
def test_salvage(run, here, name):
    pieces, intact, complaint = DAMAGE[name]
    (here / "log.csr").write_bytes(b"".join(pieces))
    run("comsr-unpack", "log.csr", code=1)
    assert complaint in run("comsr-unpack", "--salvage", "--rm", "log.csr", code=1).stderr
    assert (here / "log").read_bytes() == b"".join(PARTS[index] for index in intact)
    assert (here / "log.csr").exists()


def test_salvage_of_a_whole_archive_or_of_nothing(run, here):
    assert run("comsr-unpack", "--salvage", input=ARCHIVE * 2).stdout == b"".join(PARTS) * 2
    assert "no intact block" in run("comsr-unpack", "--salvage", "-o", "out", input=b"junk", code=1).stderr
    assert (
        "newer version"
        in run("comsr-unpack", "--salvage", input=ARCHIVE[:7] + b"\2" + b"?" * 9, code=1).stderr
    )
    assert not list(here.iterdir())


def test_salvage_does_not_take_a_stored_archive_for_its_own_blocks(run):
    inner = csr.compress(random.Random(0).randbytes(9000), block_size=3000)
    header, stored, last, trailer = frames(
        joined(blocks(csr.compress(inner, format="raw")) + blocks(ARCHIVE)[:1])
    )
    assert inner in stored
    assert (
        run("comsr-unpack", "--salvage", input=header + flipped(stored, -3) + last + trailer, code=1).stdout
        == PARTS[0]
    )


def test_append_adds_without_rewriting(run, here):
    run("comsr-pack", "--append", "-o", "log.csr", input=b"1 2\n")
    before, inode = (here / "log.csr").read_bytes(), os.stat("log.csr").st_ino
    (here / "more").write_bytes(b"3 4\n")
    run("comsr-pack", "--append", "--rm", "-o", "log.csr", "more")
    with csr.open("log.csr", "a") as archive:
        archive.append([5])
    after = (here / "log.csr").read_bytes()
    assert (after[: len(before)], os.stat("log.csr").st_ino) == (before, inode)
    assert (csr.decode(after), os.listdir()) == ([[1, 2], [3, 4], [5]], ["log.csr"])


def test_an_append_torn_at_any_byte_hides_nothing_and_is_replaced(here):
    pending = PENDING_HEADER + csr.compress(b"1 2\n3 4\n", block_size=1)[len(PENDING_HEADER) :]
    (here / "untorn.csr").write_bytes(ARCHIVE)
    with csr.open("untorn.csr", "a") as archive:
        archive.write(b"5\n")
    untorn = (here / "untorn.csr").read_bytes()
    assert untorn.startswith(ARCHIVE)
    assert csr.decompress(untorn) == b"".join(PARTS) + b"5\n"
    for size in range(1, len(pending) + 1):
        (here / "log.csr").write_bytes(ARCHIVE + pending[:size])
        assert csr.decompress(ARCHIVE + pending[:size]) == b"".join(PARTS)
        with csr.open("log.csr", "a") as archive:
            archive.write(b"5\n")
        assert (here / "log.csr").read_bytes() == untorn


@pytest.mark.parametrize(
    "existing", [b"1 2 3\n", ARCHIVE[:-20], ARCHIVE + PENDING_HEADER + ARCHIVE], ids=range(3)
)
def test_append_leaves_alone_what_is_not_a_sound_archive(run, here, existing):
    (here / "log.csr").write_bytes(existing)
    assert "cannot append" in run("comsr-pack", "--append", "-o", "log.csr", input=b"1\n", code=1).stderr
    assert (here / "log.csr").read_bytes() == existing


def append_in_progress(here):
    """Start an append, and return once part of it is in the file."""
    (here / "log.csr").write_bytes(ARCHIVE)
    command = ["comsr-pack", "--append", "-o", "log.csr", "--level", "fast", "--block-size", "100k", "-T1"]
    process = subprocess.Popen(command, stdin=subprocess.PIPE, preexec_fn=heed_signals)
    process.stdin.write(sample("clicks", 2_500_000))
    process.stdin.flush()
    while os.path.getsize("log.csr") == len(ARCHIVE):
        assert process.poll() is None
        time.sleep(0.01)
    return process


def test_a_killed_append(run, here):
    with append_in_progress(here) as process:
        process.kill()
    done = run("comsr-unpack", "-c", "log.csr")
    assert done.stdout == b"".join(PARTS)
    assert "never finished" in done.stderr
    run("comsr-pack", "--append", "-o", "log.csr", input=b"5\n")
    assert run("comsr-unpack", "-c", "log.csr").stdout == b"".join(PARTS) + b"5\n"


def test_an_interrupted_append_is_undone(here):
    with append_in_progress(here) as process:
        process.send_signal(signal.SIGINT)
        assert process.wait() == -signal.SIGINT
    assert (here / "log.csr").read_bytes() == ARCHIVE


def test_an_archive_removed_during_an_append_is_reported(run, here):
    with append_in_progress(here) as process:
        assert "--rm is refused" in run("comsr-unpack", "--rm", "log.csr", code=1).stderr
        os.unlink("log.csr")
    assert process.returncode == 1


def test_two_appends_at_once_take_turns(here):
    (here / "second").write_bytes(b"5\n")
    with (
        append_in_progress(here) as first,
        subprocess.Popen(["comsr-pack", "--append", "-o", "log.csr", "second"]) as second,
    ):
        with pytest.raises(subprocess.TimeoutExpired):
            second.wait(1)
        first.stdin.close()
    assert (first.returncode, second.returncode) == (0, 0)
    assert (
        csr.decompress((here / "log.csr").read_bytes())
        == b"".join(PARTS) + sample("clicks", 2_500_000) + b"5\n"
    )


@pytest.mark.parametrize("flags", [["--append", "-o", "log.csr"], ["-f", "-o", "log.csr"], ["--append"], []])
def test_a_full_disk_leaves_everything_as_it_was(run, here, flags):
    before = {"log.csr": ARCHIVE, "more": sample("clicks")}
    for name, data in before.items():
        (here / name).write_bytes(data)
    room = (len(ARCHIVE) + 100,) * 2
    done = run(
        "comsr-pack",
        "--rm",
        *flags,
        "more",
        code=1,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, room),
    )
    assert ".csr: File too large" in done.stderr
    assert {path.name: path.read_bytes() for path in here.iterdir()} == before
