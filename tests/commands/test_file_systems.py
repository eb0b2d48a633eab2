"""Access lists, extended attributes, hard links, NFS's locks, and systems that lack something."""

import errno
import fcntl
import itertools
import os
import random
import stat
import struct
import sys
from contextlib import suppress
from pathlib import Path

import pytest
from click.testing import CliRunner
from helpers import sample

import comsr_codec as csr
from comsr_codec._cli.transfer import pack
from comsr_codec._files.permissions import Access, take_after

DATA = sample(size=2000)
ARCHIVE = csr.compress(DATA)
LIST, DEFAULT = "system.posix_acl_access", "system.posix_acl_default"
OWNER, USER, GROUP, NAMED_GROUP, MASK, OTHERS = 1, 2, 4, 8, 16, 32
NOBODY = 2**32 - 1

as_root = pytest.mark.skipif(os.geteuid() != 0, reason="only root can give files away")


def access_list(users=(), group=0, groups=(), mask=4, others=0):
    entries = [
        (OWNER, 6, NOBODY),
        *((USER, rights, who) for who, rights in users),
        (GROUP, group, NOBODY),
        *((NAMED_GROUP, rights, who) for who, rights in groups),
        (MASK, mask, NOBODY),
        (OTHERS, others, NOBODY),
    ]
    return struct.pack("<I", 2) + b"".join(struct.pack("<HHI", *entry) for entry in entries)


ONE_READER = access_list(users=[(1234, 4)])


def set_attribute(path, name, value):
    try:
        os.setxattr(path, name, value)
    except (AttributeError, OSError):
        pytest.skip(f"this file system does not take {name}")


def made(name, data=DATA, mode=0o600, listed=None):
    Path(name).write_bytes(data)
    os.chmod(name, mode)
    if listed:
        set_attribute(name, LIST, listed)


def rights(path):
    return stat.S_IMODE(os.stat(path).st_mode), os.getxattr(path, LIST) if LIST in os.listxattr(
        path
    ) else None


def packed(*arguments):
    """Run comsr-pack in this process, where the system can be mocked."""
    return CliRunner().invoke(pack.command, arguments, catch_exceptions=False).exit_code


def refusing(number):
    def refuse(*_, **__):
        raise OSError(number, os.strerror(number))

    return refuse


MAKERS = [
    "comsr-pack log -o out",
    "comsr-pack log log -o out",
    "comsr-pack --append log -o out",
    "comsr-pack --flush 9 log -o out",
    "comsr-pack --append --flush 9 log -o out",
    "comsr-pack -o out <log",
    "comsr-unpack log.csr -o out",
    "comsr report log.csr -o out",
    "comsr train log -o out",
]


@pytest.mark.parametrize("command", MAKERS)
def test_an_output_gets_its_sources_access_list(run, command):
    made("log", listed=ONE_READER)
    made("log.csr", ARCHIVE, listed=ONE_READER)
    run("sh", "-c", command)
    assert rights("out") == (0o640, ONE_READER)


@pytest.mark.parametrize("flags", [[], ["--append"]])
def test_a_folders_default_list_opens_no_source(here, flags):
    made("log", mode=0o640)
    set_attribute(".", DEFAULT, ONE_READER)
    assert packed(*flags, "log") == 0
    assert rights("log.csr") == (0o640, None)
    csr.open("new.csr", "w").close()
    assert rights("new.csr") == (0o640, ONE_READER)


def test_an_append_in_steps_heeds_its_last_source_too(here):
    made("open", mode=0o644)
    made("secret", listed=ONE_READER)
    assert packed("--append", "--block-size=200", "-o", "out", "open", "secret") == 0
    assert rights("out") == (0o600, None)


@pytest.mark.parametrize(
    ("listed", "mode"),
    [
        (ONE_READER, 0o600),
        (access_list(users=[(1234, 6)], group=4, mask=6, others=4), 0o644),
        (access_list(users=[(1234, 0)], group=4, others=4), 0o600),
        (access_list(groups=[(1234, 0)], group=4, others=4), 0o640),
    ],
    ids=range(4),
)
def test_a_target_without_lists_gets_a_narrower_mode(here, monkeypatch, listed, mode):
    made("log", listed=listed)
    monkeypatch.setattr(os, "setxattr", refusing(errno.EOPNOTSUPP))
    assert packed("log") == 0
    assert rights("log.csr") == (mode, None)


def granted(path, user, groups):
    """The check that acl(5) describes, for reading."""
    status, (mode, listed) = os.stat(path), rights(path)
    entries = list(struct.iter_unpack("<HHI", listed[4:])) if listed else [(GROUP, 7, NOBODY)]
    if user == status.st_uid:
        return True  # an owner can change the mode
    matches = [bits for tag, bits, who in entries if (tag, who) == (USER, user)] or [
        bits for tag, bits, who in entries if {GROUP: status.st_gid, NAMED_GROUP: who}.get(tag) in groups
    ]
    return any(bits & mode >> 3 & 4 for bits in matches) if matches else bool(mode & 4)


@as_root
def test_nobody_is_let_in_whom_a_source_kept_out(here, monkeypatch):
    draw, give = random.Random(0), os.chown
    people = list(
        itertools.product((11, 12, 13, 14), ([], [21], [22], [23], [0], [0, 21], [0, 23], [21, 22]))
    )

    def bits():
        return draw.choice([0, 4, 4])

    for number in range(400):
        sources, out = [f"{number}-{n}" for n in range(draw.choice([1, 1, 2]))], f"{number}"
        for name in sources:
            listed = access_list([(13, bits())], bits(), [(23, bits())], bits(), bits())
            made(name, b"", 0o600 | bits() << 3 | bits(), draw.choice([listed, None]))
            give(name, draw.choice([11, 12]), draw.choice([21, 22]))
        made(out, b"")
        with monkeypatch.context() as patch, open(out) as file:
            for call in draw.sample(["fchown", "setxattr"], draw.randrange(3)):
                patch.setattr(os, call, refusing(errno.EPERM))
            take_after(file.fileno(), [Access.of(name) for name in sources])
        for person in people:
            assert not granted(out, *person) or all(granted(name, *person) for name in sources)


@pytest.mark.parametrize("command", ["comsr repack log.csr", "comsr-pack -f -o log.csr"])
def test_a_successor_keeps_every_attribute_but_the_bookmark(run, command):
    made("log.csr", ARCHIVE * 2, listed=ONE_READER)
    set_attribute(".", DEFAULT, access_list(users=[(99, 4)]))
    for name in ("user.origin", "trusted.origin", "security.origin"):
        with suppress(OSError):
            os.setxattr("log.csr", name, b"shop")
    before = {name: os.getxattr("log.csr", name) for name in os.listxattr("log.csr")}
    set_attribute("log.csr", "user.comsr.tail", b"stale")
    run(*command.split(), input=DATA)
    assert {name: os.getxattr("log.csr", name) for name in os.listxattr("log.csr")} == before


@pytest.mark.parametrize("number", [errno.EOPNOTSUPP, errno.ENOSYS, errno.EINVAL, errno.EPERM])
def test_packing_needs_no_modes_times_links_or_attributes(here, monkeypatch, number):
    made("log", mode=0o644)
    for call in ("fchmod", "fchown", "utime", "link", "getxattr", "setxattr", "listxattr", "removexattr"):
        monkeypatch.setattr(os, call, refusing(number))
    assert [packed("log"), packed("--append", "log", "-o", "all.csr"), packed("-d", "all.csr")] == [0, 0, 0]
    with csr.open("log.csr", "w") as archive:
        archive.write(b"1\n")
    assert (Path("all").read_bytes(), csr.decode(Path("log.csr").read_bytes())) == (DATA, [[1]])


def test_a_failing_disk_is_not_taken_for_one_without_modes(here, monkeypatch):
    made("log")
    monkeypatch.setattr(os, "fchmod", refusing(errno.EIO))
    assert (packed("--rm", "log"), os.listdir()) == (1, ["log"])


def test_on_nfs_rm_sees_an_append(here, monkeypatch):
    def flock(file, operation, real=fcntl.flock):
        if operation & fcntl.LOCK_EX and fcntl.fcntl(file, fcntl.F_GETFL) & os.O_ACCMODE == os.O_RDONLY:
            refusing(errno.EBADF)()
        real(file, operation)

    made("log.csr", ARCHIVE)
    monkeypatch.setattr(fcntl, "flock", flock)
    with csr.open("log.csr", "a") as archive:
        assert packed("-d", "--rm", "log.csr") == 1
        archive.write(DATA)
    assert packed("-df", "--rm", "log.csr") == 0
    assert (os.listdir(), Path("log").read_bytes()) == (["log"], DATA * 2)


@pytest.mark.parametrize(("number", "kept"), [(errno.ENOLCK, True), (errno.ENOSYS, False)])
def test_rm_goes_without_the_lock_only_where_there_are_none(here, monkeypatch, number, kept):
    made("log.csr", ARCHIVE)
    monkeypatch.setattr(fcntl, "flock", refusing(number))
    assert (packed("-d", "--rm", "log.csr"), Path("log.csr").exists()) == (kept, kept)


@pytest.mark.parametrize(
    ("flags", "data"), [([], DATA), (["--append"], DATA), (["-d"], ARCHIVE)], ids=range(3)
)
def test_rm_takes_every_hard_link(here, flags, data):
    made("a", data)
    for name in "bc":
        os.link("a", name)
    assert (packed(*flags, "--rm", "-o", "out", *"abc"), os.listdir()) == (0, ["out"])


STARVED = """
import os, resource, sys, zstandard
from comsr_codec._cli.main import pack
def starved(*arguments, real=zstandard.compress):
    used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (used + (20 << 20), -1))
    return real(bytes(8 << 20), 22)
zstandard.compress = starved
pack()
"""


@pytest.mark.skipif("ASAN_OPTIONS" in os.environ, reason="AddressSanitizer cannot run under a memory cap")
@pytest.mark.parametrize(("level", "data"), [("fast", DATA), ("default", bytes(range(256)))], ids=range(2))
def test_zstd_out_of_memory_is_one_line(run, level, data):
    made("log", data)
    assert run(sys.executable, "-c", STARVED, "--level", level, "log", code=1).stderr.endswith(
        "log: out of memory\n"
    )
    assert os.listdir() == ["log"]


@pytest.mark.skipif("ASAN_OPTIONS" in os.environ, reason="AddressSanitizer cannot run under a memory cap")
def test_a_zstd_window_that_does_not_fit_is_not_called_damage(run):
    made("log.zst", b"\x28\xb5\x2f\xfd\0\xa8" + b"\x09\0\0x")  # a window of 2 GiB, and one byte
    done = run("sh", "-c", "ulimit -v 1000000; comsr-pack --unzip log.zst", code=1)
    assert done.stderr == "comsr-pack: log.zst: out of memory\n"
