"""The zeros with which tar pads an archive are passed over. Zeros in the place of data are damage."""

import io
import pickle
import shutil

import pytest
import reference_decoder
from helpers import Pipe, sample
from reference.faults import Damaged

import comsr_codec as csr
from comsr_codec._container.frames import PENDING_HEADER

DATA = sample("shop", 600)
ARCHIVE = csr.compress(DATA, level="records", block_size=300)


def padded(archive, record=10240):
    return archive + bytes(-len(archive) % record)


SOUND = {
    "as by tar": (padded(ARCHIVE), 1),
    "one zero": (ARCHIVE + b"\0", 1),
    "long": (padded(ARCHIVE, 1 << 18), 1),
    "joined": (padded(ARCHIVE, 1 << 17) + padded(ARCHIVE, 512) + ARCHIVE, 3),
    "joined to a plain one": (ARCHIVE + padded(ARCHIVE) * 2, 3),
    "of two segments": (padded(ARCHIVE * 2) + ARCHIVE, 3),
    "before an unfinished append": (padded(ARCHIVE) + PENDING_HEADER + b"?", 1),
}


@pytest.mark.parametrize("name", SOUND)
def test_the_library_reads_it_and_appends_to_it(here, name):
    archive, count = SOUND[name]
    assert csr.decompress(archive) == reference_decoder.decode(archive) == DATA * count
    assert csr.open(Pipe(archive), "rt").buffer.read() == DATA * count
    assert list(csr.open(Pipe(archive))) == csr.decode(ARCHIVE) * count
    (here / "log.csr").write_bytes(archive)
    with csr.open("log.csr") as reader, pickle.loads(pickle.dumps(reader)) as copy:
        assert len(copy) == len(reader)
    for _ in range(2):
        with csr.open("log.csr", "a") as writer:
            writer.write(DATA)
    assert csr.decompress((here / "log.csr").read_bytes()) == DATA * (count + 2)


@pytest.mark.parametrize(
    "command",
    [
        "comsr-unpack -c",
        "comsr-unpack -t",
        "comsr-unpack -l",
        "comsr-unpack -c --salvage",
        "comsr cat",
        "comsr info",
    ],
)
def test_commands_read_it_with_one_note(run, here, command):
    (here / "log.csr").write_bytes(archive := padded(ARCHIVE) * 2)
    for done in (run(*command.split(), "log.csr"), run(*command.split(), "-", input=archive)):
        [note] = done.stderr.splitlines()
        assert "zeros" in note
        assert "-c" not in command or done.stdout == DATA * 2


def test_an_append_and_a_repack_drop_it_and_rm_takes_it(run, here):
    log = here / "log.csr"
    log.write_bytes(padded(ARCHIVE))
    assert "zeros" in run("comsr-pack", "--append", "-o", log, input=DATA).stderr
    assert run("comsr-unpack", "-t", log).stderr == ""
    log.write_bytes(padded(log.read_bytes()) + padded(ARCHIVE))
    assert "zeros" in run("comsr", "repack", log).stderr
    assert run("comsr-unpack", "-t", log).stderr == ""
    log.write_bytes(padded(log.read_bytes()))
    assert run("comsr-unpack", "-q", "--rm", log).stderr == ""
    assert {path.name: path.read_bytes() for path in here.iterdir()} == {"log": DATA * 3}


@pytest.mark.skipif(not shutil.which("tar"), reason="needs GNU tar")
def test_tar_reads_what_it_wrote_to_a_pipe_by_name(run, here):
    (here / "log").write_bytes(DATA)
    archive = run("sh", "-c", "tar -I comsr-pack -cf /dev/fd/3 log 3>&1").stdout
    assert len(archive) == 10240
    assert run("tar", "-I", "comsr-pack", "-xOf", "-", input=archive).stdout == DATA


def test_zeros_in_the_place_of_anything_but_the_whole_end_are_damage():
    """Zeros from the start of a segment on are the same as a cut between segments, which nobody can see."""
    whole, size = ARCHIVE * 3, len(ARCHIVE)
    edges = sorted({0, 1, 8, 40, size - 14, size - 1} | {size})
    places = sorted({segment * size + edge for segment in range(3) for edge in edges})
    for start in places:
        for end in (end for end in places if end > start):
            if start in (size, 2 * size) and end == len(whole):
                continue
            wiped = whole[:start] + bytes(end - start) + whole[end:]
            for place in (io.BytesIO(wiped), Pipe(wiped)):
                with pytest.raises(csr.DamagedError):
                    csr.open(place, "rt").buffer.read()
            with pytest.raises(Damaged):
                reference_decoder.decode(wiped)


@pytest.mark.parametrize(
    "archive",
    [ARCHIVE + bytes(len(ARCHIVE)) + ARCHIVE, padded(ARCHIVE) + b"junk", bytes(512) + ARCHIVE, bytes(512)],
    ids=["a wiped segment", "junk after it", "before the archive", "alone"],
)
def test_other_zeros_are_refused_by_salvage_and_appends_too(run, here, archive):
    (here / "log.csr").write_bytes(archive)
    assert "unreadable" in run("comsr-unpack", "-c", "--salvage", "log.csr", code=1).stderr
    with pytest.raises(csr.DamagedError, match="cannot append"):
        csr.open("log.csr", "a")
    assert (here / "log.csr").read_bytes() == archive
