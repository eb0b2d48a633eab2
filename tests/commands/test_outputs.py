"""Links, modes, descriptors and pipes as outputs stay what they were."""

import fcntl
import os
import stat

import pytest
from helpers import flipped, sample

import comsr_codec as csr

DATA = sample()
ARCHIVE = csr.compress(DATA)


def write(path, mode="w"):
    with csr.open(path, mode) as archive:
        archive.write(DATA)


@pytest.mark.parametrize("way", ["library", "command"])
def test_overwriting_keeps_links_mode_and_owner(run, here, way):
    (here / "store").mkdir()
    real = here / "store/real.csr"
    real.write_bytes(b"old")
    owner = (1234, 5678) if os.geteuid() == 0 else (os.geteuid(), os.getegid())
    os.chown(real, *owner)
    real.chmod(0o2676)
    (here / "store/near").symlink_to("real.csr")
    (here / "link").symlink_to("store/near")
    if way == "library":
        write("link")
    else:
        run("comsr-pack", "-f", "-o", "link", input=DATA)
    status = real.stat()
    assert (stat.S_IMODE(status.st_mode), status.st_uid, status.st_gid) == (0o2676, *owner)
    assert (real.read_bytes(), os.readlink("link")) == (ARCHIVE, "store/near")
    assert sorted(os.listdir("store")) == ["near", "real.csr"]


def test_overwriting_keeps_extended_attributes(here):
    (here / "log.csr").touch()
    try:
        os.setxattr("log.csr", "user.origin", b"shop")
    except (AttributeError, OSError):
        pytest.skip("this file system has no extended attributes")
    write("log.csr")
    assert os.getxattr("log.csr", "user.origin") == b"shop"


def test_a_link_that_the_user_did_not_name_is_not_followed(run, here):
    (here / "log.csr").write_bytes(ARCHIVE)
    (here / "precious").write_bytes(b"precious")
    (here / "log").symlink_to("precious")
    run("comsr-unpack", "-f", "log.csr")
    assert ((here / "log").read_bytes(), (here / "precious").read_bytes()) == (DATA, b"precious")


@pytest.mark.parametrize("mode", ["w", "a"])
def test_a_dangling_link_outlives_a_failure_and_leads_to_the_archive(here, mode):
    (here / "link").symlink_to("real.csr")
    with pytest.raises(KeyError), csr.open("link", mode):
        raise KeyError
    assert os.listdir() == ["link"]
    write("link", mode)
    assert (os.readlink("link"), (here / "real.csr").read_bytes()) == ("real.csr", ARCHIVE)


def test_a_loop_of_links_is_named(here):
    (here / "loop").symlink_to("loop")
    for mode in "wa":
        with pytest.raises(OSError, match="symbolic links: 'loop'"):
            csr.open("loop", mode)


def test_a_descriptor_is_written_to_as_it_was_opened(run, here):
    (here / "all").write_bytes(ARCHIVE)
    with open("all", "ab") as file:
        (here / "descriptor").symlink_to(f"/dev/fd/{file.fileno()}")
        write("descriptor")
        run("comsr-pack", "-o", "descriptor", input=DATA, pass_fds=[file.fileno()])
        run("comsr-unpack", "-o", "descriptor", input=ARCHIVE, pass_fds=[file.fileno()])
    assert (here / "all").read_bytes() == ARCHIVE * 3 + DATA


def test_rm_leaves_the_name_of_a_descriptor(run, here):
    (here / "log").write_bytes(DATA)
    with open("log", "rb") as file:
        (here / "descriptor").symlink_to(f"/dev/fd/{file.fileno()}")
        run("comsr-pack", "--rm", "descriptor", "-o", "log.csr", pass_fds=[file.fileno()])
    assert sorted(os.listdir()) == ["descriptor", "log", "log.csr"]


def test_a_named_pipe_is_not_appended_to(run, here):
    os.mkfifo("pipe")
    assert "not a regular file" in run("comsr-pack", "--append", "-o", "pipe", input=DATA, code=1).stderr
    with pytest.raises(OSError, match="not a regular file"):
        csr.open("pipe", "a")
    assert (here / "pipe").is_fifo()


def test_rm_keeps_its_source_unless_every_stored_checksum_holds(run, here):
    damaged = flipped(ARCHIVE, 200) + ARCHIVE
    (here / "log.csr").write_bytes(damaged)
    (here / "more").write_bytes(b"1 2\n")
    assert "checksum" in run("comsr-pack", "--append", "--rm", "-o", "log.csr", "more", code=1).stderr
    assert ((here / "log.csr").read_bytes(), (here / "more").exists()) == (damaged, True)


def test_rm_keeps_an_archive_that_an_append_has_locked(run, here):
    (here / "log.csr").write_bytes(ARCHIVE)
    with open("log.csr") as file:
        fcntl.flock(file, fcntl.LOCK_EX)
        assert "not removed" in run("comsr-unpack", "--rm", "log.csr", code=1).stderr
    assert (here / "log.csr").exists()
