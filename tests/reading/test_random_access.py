"""open() reads any part of an archive, and decodes only what that needs."""

import io
import threading

import pytest
from helpers import Pipe, blocks, flipped, frames, labelled, sample
from hypothesis import given
from hypothesis import strategies as st

import comsr_codec as csr
from comsr_codec import _kernels

KINDS = ["shop", "events"]
ARCHIVES = {kind: csr.compress(sample(kind), block_size=2000) for kind in KINDS}
WHOLE = {kind: labelled(csr.compress(sample(kind))) for kind in KINDS}
bounds = st.none() | st.integers(-400, 400)


@given(st.sampled_from(KINDS), st.builds(slice, bounds, bounds, st.sampled_from([None, 2, 37, -1, -3])))
def test_slices_are_those_of_a_list(kind, wanted):
    assert csr.open(io.BytesIO(ARCHIVES[kind]))[wanted] == [sequence for _, sequence in WHOLE[kind]][wanted]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("file", [io.BytesIO, Pipe])
def test_a_reader_on_a_file_or_a_pipe(kind, file):
    whole = WHOLE[kind]
    with csr.open(file(ARCHIVES[kind])) as archive:
        assert list(archive.items()) == whole
        assert (len(archive), archive[-1], archive[0]) == (len(whole), whole[-1][1], whole[0][1])
        assert (archive.find(whole[40][0]), archive.find("nobody")) == ([40], [])
        assert b"".join(archive.chunks()) == sample(kind)
        with pytest.raises(IndexError):
            archive[len(whole)]
    with pytest.raises(ValueError, match="closed"):
        archive[0]


def test_the_records_of_a_case_in_several_blocks_spell_it():
    archive = csr.open(io.BytesIO(ARCHIVES["events"]))
    for index in range(0, len(archive), 9):
        cover = archive.records(index)
        placed = {
            at: item
            for r in cover.records
            for item, at in zip(r.antecedent + r.consequent, r.positions, strict=True)
        }
        placed |= {at: item for item, at in cover.leftovers}
        assert placed == dict(enumerate(archive[index], 1))


@pytest.fixture
def decodes(monkeypatch):
    calls, real = [], _kernels.items_decode
    monkeypatch.setattr(_kernels, "items_decode", lambda *arguments: calls.append(1) or real(*arguments))
    return calls


def test_only_the_blocks_needed_are_decoded(decodes):
    archive = csr.open(io.BytesIO(ARCHIVES["shop"]))
    assert (len(archive), archive.find("visit-100"), len(decodes)) == (len(WHOLE["shop"]), [99], 0)
    assert (archive[100], archive[101], len(decodes)) == (WHOLE["shop"][100][1], WHOLE["shop"][101][1], 1)


def test_interleaved_cases_decode_each_block_once(decodes):
    assert labelled(ARCHIVES["events"]) == WHOLE["events"]
    assert len(decodes) == len(blocks(ARCHIVES["events"]))


def test_damage_to_one_block_leaves_the_others_readable():
    archive = csr.open(io.BytesIO(flipped(ARCHIVES["shop"], len(b"".join(frames(ARCHIVES["shop"])[:2])) - 5)))
    assert archive[-1] == WHOLE["shop"][-1][1]
    with pytest.raises(csr.DamagedError, match="block 0"):
        archive[0]


def test_a_pipe_is_read_as_it_is_iterated_and_its_fault_is_not_forgotten():
    pipe = Pipe(ARCHIVES["shop"][:-1])
    archive = csr.open(pipe)
    assert next(iter(archive)) == WHOLE["shop"][0][1]
    assert pipe.source.tell() < len(ARCHIVES["shop"]) // 4
    for _ in range(2):
        with pytest.raises(csr.DamagedError, match="cut short"):
            len(archive)


def test_joined_archives_of_different_layouts():
    more = csr.compress(b"session_id,event\ns1,late\nnew,one\n")
    archive = ARCHIVES["shop"] + ARCHIVES["events"] + csr.encode([[b"x"]]) + more
    events = [
        (label, [*sequence, "late"] if label == "s1" else sequence) for label, sequence in WHOLE["events"]
    ]
    assert labelled(archive) == [*WHOLE["shop"], *events, (None, [b"x"]), ("new", ["one"])]
    assert csr.decompress(ARCHIVES["shop"] + ARCHIVES["events"]) == sample("shop") + sample("events")


def test_the_bytes_depend_neither_on_threads_nor_on_how_input_arrives():
    data = sample("events", 1_500_000)
    file = io.BytesIO()
    with csr.open(file, "w", level="fast", block_size=100_000, threads=3) as archive:
        for at in range(0, len(data), 70_001):
            archive.write(data[at : at + 70_001])
        assert file.tell(), "blocks are written before the end"
    assert file.getvalue() == csr.compress(data, level="fast", block_size=100_000, threads=1)


def test_blocks_are_decoded_side_by_side(monkeypatch):
    together, real = threading.Barrier(2, timeout=30), _kernels.items_decode
    monkeypatch.setattr(_kernels, "items_decode", lambda *arguments: (together.wait(), real(*arguments))[1])
    assert csr.decompress(csr.compress(b"1 2\n") * 2, threads=2) == b"1 2\n" * 2


def test_writing_to_a_path(here):
    with csr.open("log.csr", "w") as archive:
        archive.append([1, 2], "a")
        with pytest.raises(TypeError):
            archive.append([1.5])
        archive.extend([[3]])
        assert not (here / "log.csr").exists()
    assert labelled((here / "log.csr").read_bytes()) == [("a", [1, 2]), (None, [3])]


@pytest.mark.parametrize("mode", ["w", "a"])
def test_a_writer_that_does_not_finish_changes_nothing(here, mode):
    (here / "log.csr").write_bytes(ARCHIVES["shop"])

    def abandoned():
        archive = csr.open("log.csr", mode, level="fast", block_size=100_000)
        archive.write(sample("events", 1_500_000))
        return archive

    with pytest.raises(KeyError), abandoned():
        raise KeyError
    with pytest.warns(RuntimeWarning, match="never closed"):
        abandoned()
    assert {path.name: path.read_bytes() for path in here.iterdir()} == {"log.csr": ARCHIVES["shop"]}


@pytest.mark.parametrize(
    "options",
    [{"level": "max"}, {"format": "xml"}, {"block_size": 0}, {"block_size": 1 << 30}, {"threads": -1}],
)
def test_bad_options_are_refused_before_a_file_is_made(here, options):
    with pytest.raises(ValueError, match=next(iter(options)).replace("_", " ")):
        csr.open("log.csr", "a", **options)
    assert not list(here.iterdir())


def test_a_fault_within_a_property_keeps_its_message(monkeypatch):
    monkeypatch.setattr("comsr_codec._library.reader.rules_of", lambda contents: contents.missing)
    with pytest.raises(AttributeError, match="missing"):
        _ = csr.open(io.BytesIO(ARCHIVES["shop"])).rules
