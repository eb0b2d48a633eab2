"""--flush commits whole lines as they come, and everything on a signal."""

import io
import os
import select
import signal
import subprocess
import time
from contextlib import contextmanager, nullcontext, suppress

import pytest
from helpers import heed_signals, labelled, sample

import comsr_codec as csr
from comsr_codec._files.outputs import Output
from comsr_codec._writing.flushing import Flusher
from comsr_codec._writing.packing import settings


@contextmanager
def running(*command, **options):
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, bufsize=0, preexec_fn=heed_signals, **options) as process:
        try:
            yield process
        finally:
            process.kill()


def await_bytes(path, expected):
    for _ in range(3000):
        with suppress(FileNotFoundError, csr.DamagedError):
            if csr.decompress(path.read_bytes()) == expected:
                return
        time.sleep(0.01)
    pytest.fail(f"{expected} was never committed")


def test_others_have_the_archive_between_commits_and_a_kill_loses_only_the_rest(run, here):
    log = here / "log.csr"
    with running("comsr-pack", "--append", "--flush", "0.05", "-o", log) as process:
        process.stdin.write(b"1 2\n3")
        await_bytes(log, b"1 2\n")
        run("comsr-pack", "--append", "-o", log, input=b"7 8\n")
        run("comsr", "repack", log)
        process.stdin.write(b" 4\n5")
        await_bytes(log, b"1 2\n7 8\n3 4\n")
    assert csr.decode(log.read_bytes()) == [[1, 2], [7, 8], [3, 4]]


@pytest.mark.parametrize(("number", "append"), [(signal.SIGTERM, ["--append"]), (signal.SIGINT, [])])
def test_a_signal_commits_all_that_arrived(here, number, append):
    log = here / "log.csr"
    with running("comsr-pack", *append, "--flush", "0.05", "-o", log, stderr=subprocess.PIPE) as process:
        process.stdin.write(b"1 2\n")
        await_bytes(log, b"1 2\n")
        process.stdin.write(b"3 4\n5")
        process.send_signal(number)
        process.send_signal(number)
        assert (process.wait(30), process.stderr.read()) == (-number, b"")
    assert (os.listdir(), csr.decompress(log.read_bytes())) == (["log.csr"], b"1 2\n3 4\n5")


def receive(pipe, size):
    data = b""
    while len(data) < size:
        assert select.select([pipe], [], [], 30)[0], "nothing came"
        data += pipe.read(size - len(data))
    return data


def test_lines_pass_through_packing_and_unpacking_while_the_input_stays_open():
    with (
        running("comsr-pack", "-c", "--flush", "0.05", stdout=subprocess.PIPE) as pack,
        subprocess.Popen(
            ["comsr-unpack", "-T4"], stdin=pack.stdout, stdout=subprocess.PIPE, bufsize=0
        ) as unpack,
    ):
        with pack.stdin:
            for line in (b"1 2\n", b"3 4\n"):
                pack.stdin.write(line)
                assert receive(unpack.stdout, 4) == line
        assert (pack.wait(), unpack.wait()) == (0, 0)


def test_a_finished_block_is_written_while_the_input_stays_open():
    flags = ["-T4", "--level", "fast", "--block-size", "100k"]
    with running("comsr-pack", *flags, stdout=subprocess.PIPE) as process:
        process.stdin.write(b"1 2 3\n" * 200_000)
        assert receive(process.stdout, 12).endswith(b"Bk")


def flushed(chunks, **options):
    """Return the archive as it stands after each chunk and at the end, and the notes."""
    file, states, notes = io.BytesIO(), [], []
    chosen = settings(level="fast", threads=1, **options)
    flusher = Flusher(lambda: nullcontext(Output(file)), chosen, notes.append, lambda: None)
    for chunk in chunks:
        flusher.write(chunk)
        flusher.flush()
        states.append(file.getvalue())
    flusher.finish()
    return [*states, file.getvalue()], notes


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "utf-32"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_only_whole_lines_are_committed(encoding, end):
    data = f"a,1 2{end}\u0a41\u0100\u0a41,3 4{end}c,5 6{end}d,7".encode(encoding)
    states, _ = flushed(data[at : at + 1] for at in range(len(data)))
    texts = {csr.decompress(state).decode(encoding) for state in states[:-1] if state}
    assert (
        sorted(text.count(end) for text in texts if text.endswith(end))
        == [1, 2, 3]
        == [*range(1, len(texts) + 1)]
    )
    assert csr.decompress(states[-1]) == data
    assert labelled(states[-1]) == labelled(csr.compress(data))


@pytest.mark.parametrize("kind", ["shop", "events"])
def test_a_stream_has_the_sequences_of_the_whole_file(kind):
    data = sample(kind, 3000)
    states, notes = flushed(data.splitlines(keepends=True))
    assert (labelled(states[-1]), notes) == (labelled(csr.compress(data)), [])


def test_a_line_too_long_to_hold_stays_one_sequence():
    data = b"1 2\n" + b"1234567 " * 400_000 + b"\n3\n"
    states, _ = flushed((data[at : at + 300_001] for at in range(0, len(data), 300_001)), block_size=300_000)
    assert len(csr.decompress(states[-3])) > 1_000_000
    assert csr.decode(states[-1]) == [[1, 2], [1234567] * 400_000, [3]]


def test_an_empty_stream_makes_an_empty_archive_and_a_senseless_one_gets_a_note():
    assert flushed([]) == ([csr.compress(b"")], [])
    [note] = flushed([bytes(range(20)), bytes(range(20))])[1]
    assert "found no sequences" in note


@pytest.mark.parametrize("flags", [["0"], ["nan"], ["1", "--rm"]])
def test_misuse(run, flags):
    assert "--flush" in run("comsr-pack", "--flush", *flags, code=2).stderr
