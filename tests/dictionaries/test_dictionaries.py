"""A trained dictionary codes any one sequence in a few bytes, checks it, and stays readable for good."""

import copy
import pickle
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest
import reference_decoder as reference
import traces
from dictionary_vectors import sealed
from helpers import ROOT, flipped
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import databases, sequences
from vectors import outcome

import comsr_codec as csr
from comsr_codec import _kernels
from comsr_codec._dictionary import dictionary as module
from comsr_codec._dictionary import training
from comsr_codec._items.spelling import from_json, to_json

JOBS = traces.make("jobs", 20_000)
OTHER_JOBS = traces.make("jobs", 3000, seed=1)


@pytest.fixture(scope="module")
def trained():
    return csr.train(JOBS)


@settings(max_examples=settings().max_examples // 2)
@given(databases, st.lists(sequences, max_size=4))
def test_any_sequence_comes_back_under_any_dictionary(db, others):
    dictionary = csr.train(db)
    second = reference.Dictionary(dictionary.to_bytes())
    for sequence in [*(db.values() if isinstance(db, dict) else db), *others]:
        message = dictionary.encode(sequence)
        assert repr(dictionary.decode(message)) == repr(second.decode(message)) == repr(sequence)


@pytest.mark.parametrize("kind", traces.KINDS)
def test_every_kind_of_rule_codes_sequences_that_it_was_not_trained_on(kind):
    dictionary = csr.train(traces.make(kind, 20_000))
    second = reference.Dictionary(dictionary.to_bytes())
    for sequence in traces.make(kind, 1000, seed=1):
        assert dictionary.decode(message := dictionary.encode(sequence)) == second.decode(message) == sequence


def test_it_takes_what_encode_takes(trained):
    numpy = pytest.importorskip("numpy")
    for sequence in (
        ("start", ("a", 1)),
        {3, "start", 1},
        [{2, 1}, frozenset()],
        numpy.array([[1, 2], [3, 4]]),
    ):
        assert [trained.decode(trained.encode(sequence))] == csr.decode(csr.encode([sequence]))


@pytest.mark.parametrize("wrong", ["start", None, [True], [1.0], [None], [[[1]]], [bytearray(b"a")], {1: 2}])
def test_it_refuses_what_encode_refuses(wrong):
    dictionary = csr.train([[1, b"a"]])
    for call in dictionary.encode, dictionary.score, lambda sequence: csr.train([sequence]):
        with pytest.raises(TypeError, match="expected"):
            call(wrong)


def test_messages_are_a_few_bytes(trained):
    assert sum(map(len, map(trained.encode, OTHER_JOBS))) < 6.5 * len(OTHER_JOBS)
    assert len(trained.to_bytes()) < 400


def test_items_that_usually_come_as_lists_cost_no_more():
    wrapped = csr.train([[item] for item in sequence] for sequence in JOBS)
    assert sum(len(wrapped.encode([[item] for item in own])) for own in OTHER_JOBS) < 6.5 * len(OTHER_JOBS)


def test_every_flipped_bit_and_every_cut_of_a_message_is_caught(trained):
    for sequence in [], OTHER_JOBS[0], ["start", ["new", b"x"], []]:
        message = trained.encode(sequence)
        flips = [flipped(message, offset, bit) for offset in range(len(message)) for bit in range(8)]
        for wrong in [
            *flips,
            *(message[:size] for size in range(len(message))),
            message + b"\0",
            message + bytes(2),
        ]:
            with pytest.raises(csr.DamagedError):
                trained.decode(wrong)


def test_the_wrong_dictionary_is_caught_even_if_only_its_items_differ(trained):
    renamed = csr.train([item + "s" for item in sequence] for sequence in JOBS)
    for other in renamed, csr.train(JOBS[1:]):
        for sequence in OTHER_JOBS:
            with pytest.raises(csr.ComsrError, match="another dictionary"):
                other.decode(trained.encode(sequence))


@given(st.binary(max_size=40))
def test_other_bytes_are_no_message(trained, data):
    with pytest.raises(csr.DamagedError):
        trained.decode(data)


@pytest.mark.parametrize(
    "tail", [b"\xc0", b"\x90", b"\x00\x00", b"\x02\x00", b"\x04", b"\x07", b"\xff", b"\xa1"]
)
def test_a_tail_that_does_not_fit_its_symbols_is_damage(trained, tail):
    symbols = trained._alphabet.spell(["start", ["send", "send"]]).symbols
    message = _kernels.message_encode(trained._table, symbols, tail)
    assert outcome(trained.decode, message) == "damaged"
    assert outcome(reference.Dictionary(trained.to_bytes()).decode, message) == "damaged"


def test_a_damaged_dictionary_is_refused_and_a_forged_one_does_no_harm(trained):
    data = trained.to_bytes()
    for offset in range(len(data)):
        changed = flipped(data, offset, offset % 8)
        for wrong in changed, data[:offset]:
            with pytest.raises(csr.DamagedError):
                csr.Dictionary.from_bytes(wrong)
        found = outcome(csr.Dictionary.from_bytes, sealed(changed))
        second = outcome(reference.Dictionary, sealed(changed))
        assert found == second if isinstance(found, str) else not isinstance(second, str)
        if not isinstance(found, str):
            assert found.decode(found.encode(OTHER_JOBS[0])) == OTHER_JOBS[0]


def test_the_length_of_a_message_is_limited(monkeypatch):
    dictionary = csr.train([[1] * 5000])
    message = dictionary.encode([1] * 100_000)
    assert len(message) < 20
    assert dictionary.decode(memoryview(message), max_items=100_000) == [1] * 100_000
    with pytest.raises(csr.LimitError, match="more than 99999 items"):
        dictionary.decode(message, max_items=99_999)
    with pytest.raises(ValueError, match="negative"):
        dictionary.decode(message, max_items=-1)
    monkeypatch.setattr(module, "MAX_ITEMS", 10)
    with pytest.raises(ValueError, match="at most 10 items"):
        dictionary.encode([1] * 11)


def test_only_bytes_are_decoded(trained):
    for call in trained.decode, csr.Dictionary.from_bytes:
        for wrong in "text", 5, None:
            with pytest.raises(TypeError, match="is bytes, not"):
                call(wrong)


def test_copies_and_the_same_training_give_the_same_dictionary(trained):
    stored = pickle.dumps((trained, trained.score([])))
    assert b"_dictionary" not in stored
    copies = [
        pickle.loads(stored)[0],
        copy.deepcopy(trained),
        csr.Dictionary.from_bytes(bytearray(trained.to_bytes())),
    ]
    for other in [*copies, csr.train(dict(enumerate(JOBS)))]:
        assert (other, hash(other)) == (trained, hash(trained))
        assert other.decode(trained.encode(JOBS[0])) == JOBS[0]
    assert trained != csr.train(JOBS[1:])


def test_threads_share_one_and_a_fault_in_one_leaves_it_whole(trained):
    def work(sequence):
        message = trained.encode(sequence * 20)
        with suppress(csr.DamagedError):
            trained.decode(message[:-1])
        return trained.decode(message), trained.score(sequence)

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(work, JOBS)) == [(sequence * 20, trained.score(sequence)) for sequence in JOBS]


def test_much_input_is_sampled_evenly(monkeypatch):
    monkeypatch.setattr(training, "SAMPLE_POSITIONS", 100)
    assert training.sample_of([n] for n in range(300)) == [[n] for n in range(0, 300, 8)]
    assert training.sample_of([[[1, 2]] * 80]) == [[[1, 2]] * 49]


def test_the_rarest_items_give_way_if_there_are_too_many(monkeypatch):
    monkeypatch.setattr(_kernels, "MOST_ITEMS", 4)
    dictionary = csr.train(JOBS)
    assert "3 items" in repr(dictionary)
    assert [dictionary.decode(dictionary.encode(sequence)) for sequence in OTHER_JOBS] == OTHER_JOBS


@pytest.mark.parametrize(
    "path", sorted((ROOT / "spec/vectors/dictionaries").glob("*.csd")), ids=lambda path: path.stem
)
@pytest.mark.parametrize(
    "load", [csr.Dictionary.from_bytes, reference.Dictionary], ids=["library", "reference"]
)
def test_vectors(path, load):
    dictionary = outcome(load, path.read_bytes())
    rows = [line.split("\t") for line in path.with_suffix(".tsv").read_text("utf-8").splitlines()[1:]]
    assert rows
    for message, result in rows:
        found = dictionary if message == "-" else outcome(dictionary.decode, bytes.fromhex(message))
        assert found == result if isinstance(found, str) else to_json(found) == to_json(from_json(result))
