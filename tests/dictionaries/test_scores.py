"""Scores find the sequences whose order of events is odd, and say where."""

import json
import random

import pytest
import traces
from helpers import sample
from hypothesis import given
from strategies import sequences

import comsr_codec as csr
from comsr_codec._dictionary.suspects import without_suspects
from comsr_codec._items.values import flatten

JOBS = traces.make("jobs", 40_000)
OTHER_JOBS = traces.make("jobs", 20_000, seed=1)
USUAL = ["submit", *["start", "send", "finish"] * 3, "drop", "drop", "drop"]


@pytest.fixture(scope="module")
def trained():
    return csr.train(JOBS)


@pytest.mark.parametrize(
    ("sequence", "position", "expected"),
    [
        (USUAL[:2], 3, "send"),
        (USUAL[:-1], 13, "drop"),
        ([*USUAL, "drop"], 14, None),
        (USUAL[1:], 1, "submit"),
        ([*USUAL[:9], *USUAL[10:]], 10, "finish"),
        ([*USUAL[:5], "crash", *USUAL[5:]], 6, "send"),
    ],
)
def test_the_most_surprising_step_is_where_it_went_wrong(trained, sequence, position, expected):
    score = trained.score(sequence)
    assert (score.position, score.expected) == (position, expected)
    assert score.bits >= score.surprise > 9 > 2 > trained.score(USUAL).surprise


def test_an_end_that_is_usual_elsewhere_is_still_a_surprise():
    dictionary = csr.train([["a", "b", "c"], ["a", "d"]] * 500)
    assert dictionary.score(["a", "b"]).surprise > 10


@given(sequences)
def test_any_sequence_has_a_score(trained, sequence):
    score = trained.score(sequence)
    assert 0 <= score.surprise <= score.bits < 1e6
    assert 1 <= score.position <= len(list(flatten(sequence))) + 1


def test_the_bits_are_those_of_the_message(trained):
    for sequence in [*OTHER_JOBS[:100], USUAL[::-1] * 5]:
        assert 4 <= len(trained.encode(sequence)) - trained.score(sequence).bits / 8 < 6.5


def recall(dictionary, normal, odd):
    """At 1% false alarms."""
    threshold = sorted(dictionary.score(sequence).surprise for sequence in normal)[len(normal) * 99 // 100]
    return sum(dictionary.score(sequence).surprise > threshold for sequence in odd) / len(odd)


def test_dropped_added_and_cut_events_are_found(trained):
    rng = random.Random(0)
    places = [(sequence, rng.randrange(1, 10)) for sequence in OTHER_JOBS[:300]]
    assert recall(trained, OTHER_JOBS, [own[:at] for own, at in places]) > 0.95
    assert recall(trained, OTHER_JOBS, [own[:at] + own[at + 1 :] for own, at in places]) > 0.9
    assert recall(trained, OTHER_JOBS, [own[: at + 1] + own[at:] for own, at in places]) > 0.9


def test_a_fault_that_recurs_is_not_learnt_from_the_file_itself():
    odd = [USUAL[:2]] * 60 + [[*USUAL, "retry"]] * 40
    assert without_suspects(JOBS + odd) == JOBS
    learnt, wary = csr.train(JOBS + odd), csr.train(without_suspects(JOBS + odd))
    assert all(learnt.score(sequence).surprise < 7 < 12 < wary.score(sequence).surprise for sequence in odd)


def test_where_rare_items_are_usual_nothing_is_suspect():
    sentences = [[number, number + 1] for number in range(300)]
    assert without_suspects(sentences) == sentences
    assert without_suspects([]) == []


def labelled_text(jobs):
    return "".join(f"job-{number},{' '.join(job)}\n" for number, job in enumerate(jobs)).encode()


def test_the_commands(run, here):
    today = [*OTHER_JOBS[:400], USUAL[:2], [*USUAL, "crash"]]
    (here / "normal.txt").write_bytes(labelled_text(JOBS))
    (here / "today.csr").write_bytes(csr.compress(labelled_text(today), level="fast", block_size=5000))
    run("comsr", "train", "normal.txt", "-o", "normal.csd")
    dictionary = csr.Dictionary.from_bytes((here / "normal.csd").read_bytes())
    assert dictionary == csr.train(JOBS)

    rows = [
        json.loads(line)
        for line in run("comsr", "score", "today.csr", "-D", "normal.csd", "--json").stdout.splitlines()
    ]
    assert [(row["sequence"], row["id"]) for row in rows] == [(n, f"job-{n}") for n in range(len(today))]
    for row, score in zip(rows, map(dictionary.score, today), strict=True):
        assert (row["bits"], row["surprise"]) == pytest.approx((score.bits, score.surprise), abs=0.001)
        assert (row["position"], row["expected"]) == (score.position, score.expected)

    first, second = (
        run("comsr", "score", "-", "--top", "2", input=labelled_text(today)).stdout.decode().splitlines()
    )
    assert first.startswith("401 job-401: surprise ")
    assert first.endswith(" bits at position 14: found crash, expected (end)")
    assert second.endswith(" bits at position 3: found (end), expected send")


def test_the_cases_of_a_table_are_scored(run, here):
    (here / "events.csv").write_bytes(sample("events", 20_000))
    rows = [json.loads(line) for line in run("comsr", "score", "events.csv", "--json").stdout.splitlines()]
    assert [row["id"] for row in rows] == list(
        dict.fromkeys(line.split(",")[0] for line in sample("events", 20_000).decode().splitlines()[1:])
    )


def test_the_commands_name_what_is_wrong_and_lose_nothing(run, here):
    (here / "jobs.txt").write_bytes(text := labelled_text(JOBS[:50]))
    (here / "kept.csd").write_bytes(b"kept")
    (here / "empty.txt").write_bytes(b"")
    assert "use -f" in run("comsr", "train", "jobs.txt", "-o", "kept.csd", code=1).stderr
    assert "the input itself" in run("comsr", "train", "jobs.txt", "-fo", "jobs.txt", code=1).stderr
    assert "no sequences" in run("comsr", "train", "empty.txt", "-fo", "kept.csd", code=1).stderr
    assert (
        "kept.csd: not a comsr dictionary"
        in run("comsr", "score", "jobs.txt", "-D", "kept.csd", code=1).stderr
    )
    assert ((here / "kept.csd").read_bytes(), (here / "jobs.txt").read_bytes()) == (b"kept", text)
