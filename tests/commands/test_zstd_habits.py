"""The flags that a zstd user types, and the programs that type them: tar and logrotate."""

import os
import re
import shutil
import subprocess

import pytest
from click.testing import CliRunner
from helpers import ROOT, flipped, sample

import comsr_codec as csr
from comsr_codec._cli.transfer import pack, unpack
from comsr_codec._files.outputs import open_output

DATA = sample(size=3000)
ARCHIVE = csr.compress(DATA)
COMMANDS = {"pack": pack.command, "unpack": unpack.command}


@pytest.fixture
def call(here, capfdbinary):
    """Run a command in this process, and return what it printed and what it complained of."""

    def call(line, code=0):
        name, *arguments = line.split()
        result = CliRunner().invoke(COMMANDS[name], arguments, catch_exceptions=False)
        assert result.exit_code == code, result.stderr
        return capfdbinary.readouterr().out, result.stderr

    return call


def make(here, files):
    for name, data in files.items():
        (here / name).parent.mkdir(parents=True, exist_ok=True)
        (here / name).write_bytes(data)


def tree(here):
    return {
        str(path): path.read_bytes() for path in here.rglob("*") if path.is_file() and not path.is_symlink()
    }


def parsed(line):
    return pack.command.make_context("comsr-pack", line.split()).params


def test_every_number_has_a_level():
    levels = [parsed(f"-{number}")["level"] for number in range(23)]
    assert levels == ["default"] + ["fast"] * 2 + ["default"] * 13 + ["best"] * 7


@pytest.mark.parametrize(
    ("line", "meaning"),
    [
        ("-19kf", {"level": "best", "force": True, "remove": False}),
        ("-f1c", {"level": "fast", "force": True, "stdout": True}),
        ("-T12", {"level": None, "threads": 12}),
        ("-T 1", {"level": None, "threads": 1}),
        ("-19T2f", {"level": "best", "threads": 2, "force": True}),
        ("-T0 -1", {"level": "fast", "threads": 0}),
        ("-o -1", {"level": None, "output": "-1"}),
        ("-fo -19 a", {"level": None, "output": "-19", "files": ("a",)}),
        ("-1o19k", {"level": "fast", "output": "19k"}),
        ("-o -- -1", {"level": "fast", "output": "--"}),
        ("--case -1 --event=-2 --output -3", {"level": None, "case": "-1", "event": "-2", "output": "-3"}),
        ("- -1 -- -19 --fast=1", {"level": "fast", "files": ("-", "-19", "--fast=1")}),
        ("--fast=3", {"level": "fast"}),
        ("--fast --best", {"level": "best"}),
        ("--best -1", {"level": "fast"}),
        ("-19 --level records", {"level": "records"}),
        ("--level records --fast", {"level": "fast"}),
        ("--rm -k", {"remove": False}),
        ("--keep --rm", {"remove": True}),
        ("-dt", {"action": "test"}),
        ("-td", {"action": "unpack"}),
        ("-dz --ultra -22", {"action": "pack", "level": "best"}),
        ("--test --list", {"action": "list"}),
    ],
)
def test_bundles_values_and_the_last_flag_winning(line, meaning):
    given = parsed(line)
    assert {name: given[name] for name in meaning} == meaning


@pytest.mark.parametrize(("flags", "level"), [("-1zc", "fast"), ("-c", "default"), ("-c --best", "best")])
def test_the_level_reaches_the_archive(call, here, flags, level):
    make(here, {"log": DATA})
    assert call(f"pack {flags} log")[0] == csr.compress(DATA, level=level)


@pytest.mark.parametrize("name", COMMANDS)
def test_either_command_takes_the_flags_of_the_other_when_it_unpacks(call, here, name):
    make(here, {"log.csr": ARCHIVE, "cut.csr": ARCHIVE[:-3]})
    for flags in ("-dk9c", "-dc --ultra -22", "--fast=3 -dc", "--best --level fast -dc"):
        assert call(f"{name} {flags} log.csr") == (DATA, "")
    assert "cap of 100 bytes" in call(f"{name} -dc --max-size 100 log.csr", code=1)[1]
    assert call(f"{name} -dc --salvage cut.csr", code=1)[0] == DATA


@pytest.mark.parametrize("name", COMMANDS)
def test_either_command_unpacks_and_tests(call, here, name):
    make(here, {"log.csr": ARCHIVE, "bad.csr": flipped(ARCHIVE, 100)})
    before = tree(here)
    assert call(f"{name} -dc log.csr") == (DATA, "")
    assert call(f"{name} -t log.csr") == (b"", "")
    assert "bad.csr" in call(f"{name} -t bad.csr log.csr", code=1)[1]
    assert tree(here) == before
    call(f"{name} -d --rm -k log.csr")
    assert tree(here) == before | {"log": DATA}
    call(f"{name} -dfk --rm log.csr")
    assert sorted(tree(here)) == ["bad.csr", "log"]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("pack -23 log", "-23 is no level"),
        ("pack --salvage log", "need -d"),
        ("pack -9x log", "-x"),
        ("pack -c- log", "No such option"),
        ("pack log -9o", "requires an argument"),
        ("pack -d --append -o log log.csr", "--append"),
        ("pack -t --rm log.csr", "--test"),
        ("pack -l --rm log.csr", "--list"),
        ("unpack -l -o out log.csr", "--list"),
        ("unpack -l --salvage log.csr", "--salvage"),
    ],
)
def test_misuse_changes_nothing(call, here, line, cause):
    make(here, files := {"log": DATA, "log.csr": ARCHIVE})
    assert cause in call(line, code=2)[1]
    assert tree(here) == files


@pytest.mark.parametrize("name", COMMANDS)
def test_list(call, here, name):
    fast = csr.compress(DATA, level="fast")
    make(here, {"a.csr": ARCHIVE, "cut.csr": ARCHIVE[:-5], "b\x1b.csr": fast * 2})
    out, complaint = call(f"{name} -l a.csr cut.csr b\x1b.csr", code=1)

    def row(blocks, packed, *words):
        size = blocks * len(DATA)
        return [str(blocks), str(packed), str(size), f"{size / packed:.3f}", "lines", *words]

    assert [line.split() for line in out.decode().splitlines()] == [
        ["Blocks", "Compressed", "Uncompressed", "Ratio", "Layout", "Level", "Filename"],
        row(1, len(ARCHIVE), "default", "a.csr"),
        row(2, 2 * len(fast), "fast", "b\\x1b.csr"),
        row(3, len(ARCHIVE) + 2 * len(fast), "mixed", "2", "files"),
    ]
    assert "cut.csr: the archive is cut short" in complaint


def test_a_forgotten_flag_is_named(call, here):
    make(here, {"d/log.csr": ARCHIVE})
    assert "-r takes" in call("pack d", code=1)[1]
    [note] = call("pack d/log.csr")[1].splitlines()
    assert "-d unpacks" in note
    assert csr.decompress((here / "d/log.csr.csr").read_bytes()) == ARCHIVE


def test_list_reads_a_pipe(run):
    assert run("comsr-pack", "-l", input=csr.compress(b"")).stdout.endswith(b"  standard input\n")


def test_recursion_takes_regular_files_that_are_not_packed_yet(call, here):
    plain = {"d/a": DATA, "d/e/.b": b"1 2\n", "d/e/c.tmp": b"3 4\n"}
    make(here, plain | {"d/old.CSR": ARCHIVE, "outside/x": DATA})
    (here / "d/link").symlink_to("../outside/x")
    (here / "d/folder").symlink_to("../outside")
    os.mkfifo("d/fifo")
    with open_output("d/busy", overwrite=False):
        others = {name: data for name, data in tree(here).items() if name not in plain}
        assert len(others) == 3
        notes = call("pack -r --rm d")[1]
        assert tree(here) == others | {name + ".csr": csr.compress(data) for name, data in plain.items()}
        assert re.findall(r"(\S+): skipped", notes) == ["d/fifo", "d/folder", "d/link"]
        assert call("pack -qr d") == (b"", "")
        assert call("pack -qlr d")[0].endswith(b"  4 files\n")
        call("unpack -qr --rm d")
        del others["d/old.CSR"]
        assert tree(here) == plain | others | {"d/old": DATA}


def test_recursion_into_one_output_leaves_that_out(call, here):
    make(here, {"d/b": b"3 4\n", "d/a/z": b"1 2\n", "d/c": b"5 6\n", "d/all": b"old"})
    assert "d/all: skipped, as it is the output" in call("pack -rf --rm d -o d/all")[1]
    assert list(tree(here)) == ["d/all"]
    assert call("pack -dc d/all")[0] == b"1 2\n3 4\n5 6\n"


@pytest.mark.parametrize("flags", ["-r", "-r -o out", "-dr", "-lr"])
def test_an_empty_folder_is_not_standard_input(call, here, flags):
    (here / "d").mkdir()
    out, note = call(f"pack {flags} d")
    assert (out, tree(here)) == (b"", {})
    assert "d: has no" in note


def test_a_folder_that_cannot_be_read_fails_but_stops_nothing_else(call, here, monkeypatch):
    make(here, files := {"d/a/x": DATA, "d/b/x": DATA})
    real = os.scandir
    with monkeypatch.context() as patch:
        patch.setattr(os, "scandir", lambda path: real("d/a/x" if path == "d/a" else path))
        assert "d/a" in call("pack -r --rm d -o all.csr", code=1)[1]
        assert "d/a" in call("pack -r d", code=1)[1]
    assert tree(here) == files | {"d/b/x.csr": ARCHIVE}


@pytest.mark.parametrize(
    ("packer", "unpacker"),
    [("comsr-pack", "comsr-pack"), ("comsr-pack -q -1", "comsr-pack -q -1"), ("comsr-pack", "comsr-unpack")],
)
def test_tar_both_ways(run, here, packer, unpacker):
    if not shutil.which("tar") or b"GNU" not in run("tar", "--version").stdout:
        pytest.skip("needs GNU tar")
    make(here, files := {"d/a": DATA, "d/e/b": bytes(range(256))})
    run("tar", "-I", packer, "-cf", "d.tar.csr", "d")
    assert DATA in csr.decompress((here / "d.tar.csr").read_bytes())
    shutil.rmtree("d")
    assert run("tar", "-I", unpacker, "-xf", "d.tar.csr").stderr == ""
    assert tree(here / "d") == files


def test_logrotate_with_the_recipe_of_the_manual(here):
    logrotate = shutil.which("logrotate", path=os.environ["PATH"] + ":/usr/sbin:/sbin")
    if not logrotate:
        pytest.skip("needs logrotate, which is not installed")
    [recipe] = re.findall(r"^```text\n(/var/log/.*?)^```", (ROOT / "docs/guide.md").read_text(), re.S | re.M)
    recipe = re.sub(r"/var/log/\S+", f'"{here.absolute()}/app.log"', recipe)
    (here / "conf").write_text(re.sub(r"/\S+/(comsr-\w+)", lambda found: shutil.which(found[1]), recipe))
    (here / "conf").chmod(0o644)
    for day in (DATA, bytes(range(256))):
        (here / "app.log").write_bytes(day)
        done = subprocess.run(
            [logrotate, "--force", "--state", "state", "conf"], capture_output=True, timeout=60
        )
        assert (done.returncode, done.stderr) == (0, b"")
    packed = {name: csr.decompress(data) for name, data in tree(here).items() if name.startswith("app.log.")}
    assert packed == {"app.log.1.csr": bytes(range(256)), "app.log.2.csr": DATA}


def test_packing_does_not_load_what_the_other_flags_need(run):
    script = "import sys, comsr_codec._cli.transfer.pack; print(*sys.modules)"
    loaded = set(run("python", "-c", script).stdout.decode().split())
    assert "comsr_codec._cli.transfer.pack" in loaded
    assert not loaded & {
        f"comsr_codec._cli.{name}"
        for name in ("transfer.unpack", "transfer.sizes", "transfer.walking", "printing")
    }
