"""The miner and ComSR give the paper's results."""

import random

import naive
import pytest
from helpers import labelled
from hypothesis import given
from hypothesis import strategies as st
from strategies import minconfs, minsups, small_databases

import comsr_codec as csr
from comsr_codec import _kernels
from comsr_codec._comsr.cover import CodeSet, cover, with_usage
from comsr_codec._comsr.mining import support_count
from comsr_codec._comsr.rules import IdRule, with_supports
from comsr_codec._library.paper import to_database


def sides(rule):
    return rule.antecedent, rule.consequent


def corpus(shared, name):
    [path] = (shared / "corpus/sequences").glob(name + ".*")
    return csr.decode(csr.compress(path.read_bytes(), level="fast"))


@pytest.mark.parametrize(
    ("x", "y", "support", "confidence"),
    [
        ("a", "c", 2, 1 / 2),
        ("ac", "bg", 2, 1),
        ("a", "b", 3, 3 / 4),
        ("ag", "b", 2, 1 / 2),
        ("af", "g", 1, 1 / 3),
    ],
)
def test_the_five_example_rules(x, y, support, confidence):
    db = [
        [list(itemset) for itemset in text.split()]
        for text in ("ag c g eb", "ad c b gbef", "f a g b", "ag fgh")
    ]
    assert csr.Rule(tuple(x), tuple(y), support, confidence) in csr.mine_rules(db, 0.25, 0.3)


@pytest.mark.parametrize(
    ("rules", "length", "records"),
    [
        ("a>b d>e c>f g>f", 30, ["a>b|12 d>e|45 c>f|36", "a>b|12 d>e|34 g>f|56"]),
        ("ab>de c>f g>f", 27, ["ab>de|1245 c>f|36", "ab>de|1234 g>f|56"]),
    ],
)
def test_the_two_example_code_sets(rules, length, records):
    database, items = to_database([list("abcdef"), list("abdegf")])
    parsed = [
        IdRule(*(tuple(map(items.index, side)) for side in text.split(">")), support=9 - rank)
        for rank, text in enumerate(rules.split())
    ]
    code_set = CodeSet(
        [rule for rule in parsed if rule.size > 2], [rule for rule in parsed if rule.size == 2]
    )
    search = _kernels.search_start(*code_set.over(database), 0)
    for rank in range(len(code_set.larger)):
        _kernels.search_add(search, rank)
    assert _kernels.search_length(search) == length
    found = [[], []]
    for sequence, rule, positions in cover(database, code_set):
        name = ">".join("".join(items[item] for item in side) for side in rule)
        found[sequence].append(f"{name}|{''.join(str(position + 1) for position in positions)}")
    assert list(map(" ".join, found)) == records


def test_minsup_becomes_a_count_without_rounding_errors():
    assert [support_count(percent / 100, 100) for percent in range(1, 101)] == list(range(1, 101))
    assert [support_count(0.3, 730), support_count(0.071, 100), support_count(0.5, 0)] == [219, 8, 1]


@given(small_databases(), minsups, minconfs, st.none() | st.tuples(st.integers(1, 3), st.integers(1, 3)))
def test_mining_equals_the_naive_miner(db, minsup, minconf, cap):
    p, q = cap or (9, 9)
    expected = {
        (x, y): v for (x, y), v in naive.mine(db, minsup, minconf).items() if len(x) <= p and len(y) <= q
    }
    found = csr.mine_rules(db, minsup, minconf, max_size=cap)
    assert [(sides(rule), (rule.support, rule.confidence)) for rule in found] == sorted(expected.items())


@given(small_databases(), minsups, minconfs, st.booleans())
def test_comsr_equals_the_naive_search(db, minsup, minconf, full):
    initial, final = naive.comsr(db, minsup, minconf, full)
    found = (csr.comsr_ful if full else csr.comsr_non)(db, minsup, minconf)
    assert (found.initial_length, found.length) == (naive.length(db, initial, 0), naive.length(db, final, 0))
    assert found.initial_rules_used == len(naive.usage(db, initial))
    assert {sides(rule): rule.usage for rule in found.rules} == naive.usage(db, final)
    assert [rule.support for rule in found.rules] == [naive.support(db, *sides(rule)) for rule in found.rules]
    total = sum(len(itemset) for sequence in db for itemset in sequence)
    left = sum(len(naive.cover(sequence, final)[1]) for sequence in db)
    assert found.coverage == (total - left) / max(total, 1)


@pytest.mark.parametrize("seed", range(12))
def test_counting_and_covering_equal_the_naive_code_across_word_and_window_ends(seed):
    rng = random.Random(seed)
    db = [
        [rng.choices(range(7), k=rng.choice([1, 1, 2]) if seed % 3 == 0 else 1) for _ in range(size)]
        for size in (5, 62, 63, 64, 65, 128, 150 if seed % 3 == 0 else 600)
    ]
    database, _ = to_database(db)
    shapes = [(rng.sample(range(7), rng.randint(3, 5)), rng.randint(1, 2)) for _ in range(6)]
    shapes += [(list(range(6)), 3)] * (seed % 2)
    larger = list({IdRule(tuple(sorted(some[q:])), tuple(sorted(some[:q]))): None for some, q in shapes})
    assert [rule.support for rule in with_supports(database, larger)] == [
        naive.support(db, *r.sides) for r in larger
    ]
    windows = [s[at : at + 256] for s in db for at in range(0, len(s), 256)]
    pairs = [((x,), (y,)) for x in range(7) for y in range(7) if x != y]
    code_set = [rule.sides for rule in larger] + sorted(
        pairs, key=lambda pair: -naive.support(windows, *pair)
    )
    expected = [
        (rule, positions) for window in windows for rule, positions in naive.cover(window, code_set)[0]
    ]
    found = [
        (record.sides, tuple(at % 256 for at in record.positions))
        for record in cover(database, CodeSet(larger))
    ]
    assert found == expected
    usage = {rule: count for rule, count in naive.usage(windows, code_set).items() if rule not in pairs}
    assert {rule.sides: rule.usage for rule in with_usage(database, larger)} == usage


@pytest.mark.parametrize(
    "name", ["bms1_0.002_0.3", "hdfs-deeplog_0.3_0.6", "sign_0.3_0.3", "syn10k_0.003_0.01"]
)
def test_mining_equals_erminer(shared, name):
    data, minsup, minconf = name.split("_")
    lines = [line.split() for line in (shared / "expected" / f"{name}.rules").read_text().splitlines()]
    expected = {
        (words[0], words[2]): (int(words[4]), pytest.approx(float(words[6]), abs=6e-5)) for words in lines
    }
    rules = csr.mine_rules(corpus(shared, data), float(minsup), float(minconf))
    found = {tuple(",".join(map(str, side)) for side in sides(r)): (r.support, r.confidence) for r in rules}
    assert found == expected


@pytest.mark.parametrize(
    ("minconf", "covered", "lengths"),
    [(0.7, 6835, (12498, 9398)), (0.5, 10401, (17040, 14791)), (0.3, 11438, (18831, 16837))],
)
def test_comsr_non_on_sign(shared, minconf, covered, lengths):
    """These figures are ours: 18.01%, 27.40% and 30.13% covered. The paper has 18.19%, 27.45% and 30%."""
    found = csr.comsr_non(corpus(shared, "sign"), 0.3, minconf)
    assert (found.coverage, (found.initial_length, found.length)) == (covered / 37958, lengths)


def test_comsr_ful_on_sign(shared):
    """These figures are ours. Where we use 879 and 884 rules, the paper has 882 and 876."""
    found = csr.comsr_ful(corpus(shared, "sign")[:100], 0.7, 0.7)
    assert (found.initial_rules_used, len(found.rules), found.coverage) == (879, 884, 1)
    assert (found.initial_length, found.length) == (76773, 76660)
    usage = {sides(rule): rule.usage for rule in found.rules}
    assert (usage[(1, 17, 18, 245), (253,)], usage[(1, 27, 245), (253,)]) == (73, 18)


@pytest.mark.parametrize("call", [csr.mine_rules, csr.comsr_non, csr.comsr_ful])
@pytest.mark.parametrize("length", [40, 60_000])
def test_exploding_thresholds_are_refused_with_advice(call, length):
    with pytest.raises(csr.ThresholdError, match="raise minsup or minconf"):
        call([list(range(length))] * 2, 0.5, 0.5)


@pytest.mark.parametrize(
    ("minsup", "minconf"), [(0, 0.5), (1.5, 0.5), (0.5, -1), (0.5, 2), (float("nan"), 0.5)]
)
def test_thresholds_out_of_range_are_refused(minsup, minconf):
    with pytest.raises(ValueError, match=r"minsup|minconf"):
        csr.mine_rules([[1, 2]], minsup, minconf)


def test_items_of_different_types_are_different_items():
    db = [[1, "1", b"1"]] * 2
    assert [sides(rule) for rule in csr.mine_rules(db, 1, 1, max_size=(1, 1))] == [
        ((1,), ("1",)),
        ((1,), (b"1",)),
        (("1",), (b"1",)),
    ]
    assert labelled(csr.encode(db)) == [(None, [1, "1", b"1"])] * 2
