"""--unzip packs what is inside compressed files, and never passes over a byte of one."""

import bz2
import gzip
import io
import lzma
import os
import random
import signal
import stat
import subprocess
import time
import tracemalloc
import zlib
from contextlib import suppress

import pytest
import zstandard
from click.testing import CliRunner
from helpers import Pipe, flipped, heed_signals, sample

import comsr_codec as csr
from comsr_codec._cli.transfer import pack
from comsr_codec._files import compressed
from comsr_codec._files.binary import read_some
from comsr_codec._files.compressed import UnzippedFile

DATA = sample(size=3000)
TOOLS = {
    "gz": gzip.compress,
    "bz2": bz2.compress,
    "xz": lambda data: lzma.compress(data, preset=1),
    "zst": lambda data: zstandard.ZstdCompressor(write_checksum=True).compress(data),
}
ZIPPED = gzip.compress(DATA)
SKIPPABLE = b"\x5e\x2a\x4d\x18\3\0\0\0abc"
each_tool = pytest.mark.parametrize("suffix", TOOLS)


class Trickle(Pipe):
    def read(self, size=-1):
        return self.source.read(1)


def unzipped(data, kind=io.BytesIO):
    file = kind(data)
    file.fileno = lambda: 2**20  # poll() finds it invalid, and so never waits
    return UnzippedFile(file).read()


def contents(folder):
    """By name: the bytes of each file, unpacked if it is an archive."""
    found = {str(path): path.read_bytes() for path in folder.rglob("*") if path.is_file()}
    return {name: csr.decompress(data) if name.endswith(".csr") else data for name, data in found.items()}


@each_tool
@pytest.mark.parametrize("kind", [io.BytesIO, Trickle])
def test_any_number_of_members_and_zeros_after_them(suffix, kind):
    zipped = b"".join(map(TOOLS[suffix], (b"", DATA, b"", b"1\n")))
    for zeros in (0, 1, 700):
        assert unzipped(zipped + bytes(zeros), kind) == DATA + b"1\n"


@each_tool
def test_members_larger_than_any_buffer(suffix):
    data = random.Random(0).randbytes(200_000) + bytes(3 << 20)
    assert unzipped(TOOLS[suffix](data) * 2) == data * 2


@each_tool
def test_every_cut_is_an_error_and_no_flip_gives_other_content(suffix):
    zipped = TOOLS[suffix](DATA[:300])
    for size in {*range(4, 2 * len(zipped))} - {len(zipped)}:
        with pytest.raises(csr.DamagedError, match="cut short"):
            unzipped((zipped * 2)[:size])
    for offset in range(compressed.MAGIC_SIZE, len(zipped)):
        with suppress(csr.DamagedError):
            assert unzipped(flipped(zipped, offset, offset % 8)) == DATA[:300]


@each_tool
def test_garbage_and_zeros_within_are_errors_every_time(suffix):
    zipped = TOOLS[suffix](DATA)
    for rest in (b"junk", bytes(100_000) + b"junk", bytes(7) + zipped):
        file = UnzippedFile(io.BytesIO(zipped + rest))
        for _ in range(2):
            with pytest.raises(csr.DamagedError, match=f"ends at byte {len(zipped)}"):
                file.read()


def test_what_only_xz_or_zstd_allows():
    assert unzipped(TOOLS["xz"](DATA) + bytes(8) + TOOLS["xz"](DATA)) == DATA * 2
    assert unzipped((SKIPPABLE + TOOLS["zst"](DATA)) * 2 + SKIPPABLE) == DATA * 2
    long_window = zstandard.ZstdCompressionParameters(window_log=28)
    compressor = zstandard.ZstdCompressor(compression_params=long_window).compressobj()
    zipped = compressor.compress(DATA) + compressor.flush()
    assert (zstandard.get_frame_parameters(zipped).window_size, unzipped(zipped)) == (1 << 28, DATA)


@pytest.mark.parametrize(
    "data", [b"", b"B", b"BZh", b"P*", b"BZh9 is a word\n", bytes(50), DATA], ids=range(7)
)
def test_other_data_is_its_own_content(data):
    assert unzipped(data) == unzipped(data, Trickle) == data


@each_tool
def test_memory_is_flat(suffix):
    size = 100 << 20 if suffix == "zst" else 24 << 20
    file, found = UnzippedFile(io.BytesIO(TOOLS[suffix](bytes(size)))), 0
    tracemalloc.start()
    try:
        while chunk := read_some(file):
            found += len(chunk)
        assert (found, tracemalloc.get_traced_memory()[1] < size // 2) == (size, True)
    finally:
        tracemalloc.stop()


def test_a_folder_is_converted_and_what_is_faulty_stays(run, here):
    (here / "old/deep").mkdir(parents=True)
    faulty = {"old/cut.gz": ZIPPED[:-1], "old/flip.gz": flipped(ZIPPED, -6), "old/taken.gz": ZIPPED}
    sources = {f"old/app.{suffix}.1.{suffix}": tool(DATA) for suffix, tool in TOOLS.items()}
    sources |= {"old/deep/a.TGZ": ZIPPED, "old/b.GZ": ZIPPED, "old/c": ZIPPED, "old/.gz": ZIPPED}
    sources |= {"old/plain.gz": DATA, "old/plain": DATA}
    for name, data in (faulty | sources | {"old/taken.csr": csr.compress(b"1\n")}).items():
        (here / name).write_bytes(data)
    os.chmod("old/b.GZ", 0o640)
    os.utime("old/b.GZ", (1, 2))
    cut, flip, taken = run("comsr-pack", "-r", "--unzip", "--rm", "old", code=1).stderr.splitlines()
    assert "old/cut.gz: the gzip data is cut short" in cut
    assert "old/flip.gz: the gzip data is damaged: incorrect data check" in flip
    assert "old/taken.csr: already exists" in taken
    status = os.stat("old/b.csr")
    assert (stat.S_IMODE(status.st_mode), status.st_mtime) == (0o640, 2)
    names = [*(f"app.{suffix}.1" for suffix in TOOLS), "deep/a.tar", "b", "c", ".gz", "plain.gz", "plain"]
    assert contents(here) == faulty | {"old/taken.csr": b"1\n"} | {f"old/{name}.csr": DATA for name in names}
    assert (here / "old/c.csr").read_bytes() == csr.compress(DATA)


@pytest.mark.parametrize("force", [[], ["-f"]])
def test_two_sources_never_share_an_output(run, here, force):
    (here / "log").write_bytes(b"1\n")
    (here / "log.gz").write_bytes(ZIPPED)
    done = run("comsr-pack", "--unzip", "--rm", *force, "log", "./log.gz", code=1)
    assert "has just been made from log" in done.stderr
    assert contents(here) == {"log.csr": b"1\n", "log.gz": ZIPPED}


@pytest.mark.parametrize(
    "flags",
    [
        "-o all.csr --rm",
        "-o all.csr --append --rm",
        "-o all.csr --flush 9",
        "-o all.csr --append --flush 9",
        "-c",
    ],
)
def test_several_sources_and_standard_input_go_to_one_output(run, here, flags):
    (here / "a.xz").write_bytes(TOOLS["xz"](DATA))
    (here / "b").write_bytes(b"1\n")
    done = run("comsr-pack", "--unzip", *flags.split(), "a.xz", "-", "b", input=ZIPPED)
    assert csr.decompress(done.stdout or (here / "all.csr").read_bytes()) == DATA * 2 + b"1\n"
    assert (here / "a.xz").exists() == ("--rm" not in flags)


@pytest.mark.parametrize("flags", ["-o all.csr", "-o all.csr --append", "-o all.csr --flush 9", "-c"])
def test_a_cut_file_leaves_no_output_though_blocks_were_done(run, here, flags):
    (here / "a.gz").write_bytes(gzip.compress(b"1 2 3\n" * 500_000)[:-1])
    done = run("comsr-pack", "--unzip", "-1T1", "--block-size=200k", *flags.split(), "a.gz", code=1)
    assert (done.stdout, os.listdir(), "a.gz: the gzip data is cut short" in done.stderr) == (
        b"",
        ["a.gz"],
        True,
    )


@pytest.mark.parametrize("flags", ["--rm", "--append --rm", "--flush 9"])
def test_the_others_go_on_into_a_shared_output(run, here, flags):
    for name, data in (("a.gz", ZIPPED), ("b.gz", ZIPPED[:-1]), ("c.gz", ZIPPED)):
        (here / name).write_bytes(data)
    done = run("comsr-pack", "--unzip", "-o", "all.csr", *flags.split(), "a.gz", "b.gz", "c.gz", code=1)
    assert ("b.gz: the gzip data is cut short" in done.stderr, "the 2 files" in done.stderr) == (True, True)
    assert (contents(here)["all.csr"], contents(here)["b.gz"]) == (DATA * 2, ZIPPED[:-1])


@pytest.mark.parametrize("zipped", [True, False])
def test_flush_commits_from_a_pipe_that_stays_open(here, zipped):
    compressor, log = zlib.compressobj(wbits=31), here / "log.csr"

    def send(data):
        process.stdin.write(
            compressor.compress(data) + compressor.flush(zlib.Z_SYNC_FLUSH) if zipped else data
        )

    command = ["comsr-pack", "--unzip", "--flush", "0.05", "-o", log]
    with subprocess.Popen(command, stdin=subprocess.PIPE, bufsize=0, preexec_fn=heed_signals) as process:
        send(b"1\n")
        for _ in range(3000):
            if not log.exists():
                time.sleep(0.01)
        assert csr.decompress(log.read_bytes()) == b"1\n"
        send(b"2\n3")
        process.terminate()
        assert process.wait(30) == -signal.SIGTERM
    assert csr.decompress(log.read_bytes()) == b"1\n2\n3"


def test_flush_keeps_what_a_pipe_gave_before_it_was_cut(run, here):
    run("comsr-pack", "--unzip", "--flush", "9", "-o", "log.csr", input=ZIPPED[:-8], code=1)
    assert contents(here) == {"log.csr": DATA}


def test_rm_compares_the_output_with_what_the_source_holds(here, monkeypatch):
    (here / "a.gz").write_bytes(ZIPPED)
    real = pack.Packer.write
    monkeypatch.setattr(pack.Packer, "write", lambda packer, data: real(packer, data[:-1]))
    assert CliRunner().invoke(pack.command, ["--unzip", "--rm", "a.gz"]).exit_code == 1
    assert contents(here) == {"a.gz": ZIPPED}


def test_progress_is_measured_in_the_sources_own_bytes(here, monkeypatch):
    (here / "a.gz").write_bytes(ZIPPED)
    bars, real = [], pack.progress
    monkeypatch.setattr(
        pack, "progress", lambda *given, quiet: bars.append(given) or real(*given, quiet=quiet)
    )
    assert CliRunner().invoke(pack.command, ["--unzip", "a.gz"]).exit_code == 0
    [(_, done, total)] = bars
    assert done() == total == len(ZIPPED)


def test_v_gives_both_sizes_and_without_the_flag_the_note_names_it(run, here):
    (here / "a.gz").write_bytes(ZIPPED)
    said = run("comsr-pack", "-v", "--unzip", "a.gz").stderr
    assert f"{len(ZIPPED):,} bytes of gzip data hold {len(DATA):,}" in said
    assert "--unzip" in run("comsr-pack", "a.gz").stderr
    assert contents(here) == {"a.gz": ZIPPED, "a.csr": DATA, "a.gz.csr": ZIPPED}
