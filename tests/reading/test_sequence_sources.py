"""A file gives the sequences that its archive would, without being packed; caps and a full disk show."""

import errno
import io

import pytest
from click.testing import CliRunner
from helpers import Pipe, labelled, sample

import comsr_codec as csr
from comsr_codec._cli.comsr import group
from comsr_codec._files import spool
from comsr_codec._layout.detect import Hints
from comsr_codec._reading import cases, gathering, index, sources
from comsr_codec._writing import storing

TEXTS = {"shop": sample("shop"), "events": sample("events"), "after noise": bytes(3000) + sample("shop")}


@pytest.mark.parametrize("name", TEXTS)
@pytest.mark.parametrize("file", [io.BytesIO, Pipe])
def test_a_file_and_its_archive_give_the_same(monkeypatch, name, file):
    archive = csr.compress(TEXTS[name], level="fast", block_size=3000)
    monkeypatch.setattr(sources, "DEFAULT_BLOCK_SIZE", 3000)
    monkeypatch.setattr(storing, "encode_block", None)
    for data in (TEXTS[name], archive):
        assert list(sources.read_sequences(file(data), Hints())) == labelled(archive)
        with pytest.raises(csr.LimitError):
            list(sources.read_sequences(file(data), Hints(), max_size=1000))


def test_a_file_is_read_as_its_sequences_are_wanted(monkeypatch):
    monkeypatch.setattr(sources, "DEFAULT_BLOCK_SIZE", 3000)
    file = io.BytesIO(b"1 2 3\n" * 1_000_000)
    assert next(sources.read_sequences(file, Hints())) == (None, [1, 2, 3])
    assert file.tell() < 3_000_000


@pytest.mark.parametrize(
    "command", ["info", "rules", "records", "cat", "repack", "mine --algorithm all --minsup 1 --minconf 1"]
)
def test_every_command_takes_a_cap(here, capfd, command):
    (here / "log.csr").write_bytes(csr.compress(b"1 2\n" * 300))
    refused = CliRunner().invoke(group.command, [*command.split(), "log.csr", "--max-size", "1k"])
    assert "cap of 1024 bytes" in str(refused.exception)
    assert CliRunner().invoke(group.command, [*command.split(), "log.csr", "--max-size", "2k"]).exit_code == 0


@pytest.mark.parametrize(
    ("module", "name"), [(cases, "MOST_BYTES"), (index, "MOST_FRAGMENTS"), (gathering, "MOST_WAITING")]
)
def test_a_full_temporary_folder_is_an_os_error(monkeypatch, module, name):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    archive = csr.compress(sample("events", 100_000), level="fast", block_size=10_000)
    monkeypatch.setattr(spool, "write_all", full)
    assert csr.decode(archive)
    monkeypatch.setattr(module, name, 0)
    with pytest.raises(OSError, match="No space left on device; set TMPDIR"):
        csr.decode(archive)
