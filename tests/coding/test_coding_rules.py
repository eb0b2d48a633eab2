"""At level fast, stored rules code the items: losslessly, in few bytes, and so that they can be read."""

import io
import json
import random
from array import array
from collections import Counter
from contextlib import suppress
from math import log2

import msgpack
import pytest
import reference_decoder as reference
import traces
from helpers import ROOT, blocks, flipped, joined, sample
from hypothesis import given, settings
from hypothesis import strategies as st
from vectors import outcome, with_section

import comsr_codec as csr
from comsr_codec import _kernels
from comsr_codec._arrays import Database, to_numbers
from comsr_codec._cli.printing.coding_rules import coding_rule_text
from comsr_codec._coding import levels, rule_coding
from comsr_codec._coding.block import BlockDecoder
from comsr_codec._coding.codings import Coding
from comsr_codec._comsr import refine
from comsr_codec._reading.contents import Contents
from comsr_codec._search.coding_rules import Bounds, Special, coding_rules


def fast(kind, size, **options):
    return csr.compress(traces.as_text(traces.make(kind, size)), level="fast", **options)


def rules_of(archive):
    return coding_rules(Contents(io.BytesIO(archive)))


def items_size(archive):
    return sum(len(BlockDecoder(block).sections["items"]) for block in blocks(archive))


def only(patch, coding):
    patch.setitem(levels.LEVELS, "fast", levels.FAST._replace(codings=(coding,)))


@st.composite
def regular_databases(draw):
    """Stretches that recur, so that conditions pay, in sequences both short and long."""
    item = st.integers(0, draw(st.sampled_from([1, 5, 300])))
    stretches = draw(
        st.lists(st.lists(item | st.lists(item, min_size=2, max_size=4), max_size=30), min_size=1, max_size=4)
    )
    rng, parts = random.Random(draw(st.integers(0, 9))), draw(st.sampled_from([1, 3, 40]))
    return [
        [x for _ in range(parts) for x in rng.choice(stretches)]
        for _ in range(draw(st.integers(1, 120 // parts)))
    ]


@settings(max_examples=settings().max_examples // 2)
@given(regular_databases(), st.sampled_from([1, 37, 300, 10_000]))
def test_any_sequences_in_any_lanes_come_back_in_all_three_decoders(db, per_lane):
    with pytest.MonkeyPatch.context() as patch:
        only(patch, Coding.RULES)
        patch.setattr(rule_coding, "_POSITIONS_PER_LANE", per_lane + 1)
        patch.setattr(rule_coding, "_LEAST_SHARE", 0)
        archive = csr.encode(db, level="fast")
        text = csr.decompress(archive)
        assert csr.decode(archive) == db
        patch.setattr(_kernels, "uses_avx2", lambda: False)
        assert csr.decompress(archive) == reference.decode(archive) == text


def test_the_vectors_have_every_kind_of_condition_and_consequent():
    rules = [
        rule for path in (ROOT / "spec/vectors").glob("good-ruled-*") for rule in rules_of(path.read_bytes())
    ]
    kinds = {condition.kind for rule in rules for condition in rule.antecedent}
    assert kinds == {"last", "other", "back", "times", "recent", "length", "itemset", "echo", "streak"}
    assert {(Special.NEW, False), (Special.END, False), (2, True)} <= {
        one for rule in rules for one, _ in rule.consequents
    }


@pytest.mark.parametrize(
    ("kind", "most"), [("jobs", 0.65), ("loops", 0.95), ("baskets", 0.85), ("words", 0.9)]
)
def test_rules_are_smaller_than_ranks_through_zstd(kind, most, monkeypatch):
    archive = fast(kind, 80_000)
    assert csr.decompress(archive) == traces.as_text(traces.make(kind, 80_000))
    only(monkeypatch, Coding.RANKED)
    assert items_size(archive) < most * items_size(fast(kind, 80_000))


def test_larger_rules_are_smaller_than_the_1x1_rules_alone(monkeypatch):
    whole = items_size(fast("jobs", 30_000))
    monkeypatch.setattr(rule_coding, "kinds_for", lambda _: 0)
    assert whole < 0.65 * items_size(fast("jobs", 30_000))


def test_zstd_is_kept_where_it_is_smaller():
    rng = random.Random(0)
    stretch = "".join(
        " ".join(str(rng.randrange(999)) for _ in range(20)) + "\n" for _ in range(700)
    ).encode()
    codings = [
        blocks(csr.compress(data, level="fast"))[0].summary.coding
        for data in (stretch, stretch * 3, b"1 2\n")
    ]
    assert codings == [Coding.RULES, Coding.RANKED, Coding.RANKED]


def test_a_block_beyond_the_limits_is_left_to_zstd(monkeypatch):
    monkeypatch.setattr(_kernels, "MOST_ITEMS", 5)
    assert blocks(fast("jobs", 3000))[0].summary.coding is Coding.RANKED


def test_event_tables_are_coded_by_rules_too():
    data = sample("events", 150_000)
    archive = csr.compress(data, level="fast")
    assert blocks(archive)[0].summary.coding is Coding.RULES
    assert csr.decompress(archive) == data


def test_the_search_keeps_to_its_budget():
    numbers = {}
    symbols = [
        s
        for own in traces.make("jobs", 20_000)
        for s in [*(2 * numbers.setdefault(x, len(numbers) + 1) for x in own), 0]
    ]
    database = Database(array("I", symbols).tobytes(), symbols.count(0), len(numbers))

    def splits(*budget):
        code_set = refine.one_by_one_rules(database, to_numbers([0]))
        refine.refine(code_set, refine.kinds_for(database), 0, refine.Budget(*budget))
        return _kernels.rules_encode(code_set)[0]

    assert 0 == splits(0, 256) < splits(3000, 256) < splits(10**6, 256)
    assert splits(10**6, 256, 0, 3) == 3
    assert splits(10**6, 256, 0.99) == splits(10**6, 1) == 0


def test_random_ids_take_their_own_bits_and_no_more():
    rng = random.Random(0)
    data = b"".join(b"blk_%d,1 2\n" % rng.getrandbits(56) for _ in range(2000))
    archive = csr.compress(data, level="fast")
    assert len(archive) < 2000 * 7 + 200
    assert csr.decompress(archive) == reference.decode(archive) == data


@pytest.mark.parametrize("kind", traces.KINDS)
def test_both_decoders_agree_on_flipped_bits_under_valid_checksums(kind, monkeypatch):
    only(monkeypatch, Coding.RULES)
    monkeypatch.setattr(rule_coding, "_POSITIONS_PER_LANE", 150)
    data = traces.as_text(traces.make(kind, 1200))
    archive = csr.compress(data, level="fast")
    size, verdicts = items_size(archive), Counter()
    for offset in range(size):
        changed = with_section(archive, "items", lambda items, at=offset: flipped(items, at, at % 8))
        found = outcome(csr.decompress, changed)
        verdicts[found] += 1
        if offset % (size // 25) == 0:
            assert outcome(reference.decode, changed) == found
    assert set(verdicts) <= {data, "damaged", "over the limit", "unsupported"}
    assert verdicts["damaged"] > 0.9 * size


@pytest.mark.parametrize(("index", "value"), [(0, 2**16 + 1), (1, 33), (2, 2**22 + 1), (2, 2**63)])
def test_a_table_too_large_or_too_deep_is_refused_before_it_is_read(index, value, monkeypatch):
    def change(items):
        objects = list(msgpack.Unpacker(io.BytesIO(items)))
        return b"".join(map(msgpack.packb, [*objects[:index], value, *objects[index + 1 :]]))

    archive = with_section(fast("jobs", 3000), "items", change)
    monkeypatch.delattr(_kernels, "rules_decode")
    monkeypatch.delattr(_kernels, "rules_table")
    for read in csr.decompress, rules_of:
        with pytest.raises(csr.LimitError, match=f"{value} .* beyond the format's limit"):
            read(archive)


@given(st.binary(max_size=60), st.binary(max_size=30), st.integers(0, 3))
def test_any_bytes_as_a_table_give_symbols_or_an_error(table, stream, splits):
    with suppress(csr.DamagedError):
        assert (
            len(_kernels.rules_decode(3, 20, splits, splits, 9, table, to_numbers([0]), 3, stream, True, 80))
            == 80
        )


def holds(condition, past, joins):
    """A listed condition, as the manual words it."""
    if isinstance(condition, Bounds):
        count = {
            "times": min(past.count(condition.item), 255),
            "recent": past[::-1].index(condition.item) + 1 if condition.item in past else 999,
            "length": len(past),
            "itemset": joins[::-1].index(False) + 1 if past else 0,
        }[condition.kind]
        return condition.least <= count and (condition.most is None or count <= condition.most)
    back = condition.distance or 1
    return ((past[-back] if len(past) >= back else Special.START) in condition.items) == condition.holds


@pytest.mark.parametrize("kind", ["jobs", "baskets", "loops"])
def test_each_position_is_covered_by_one_listed_rule_as_often_as_it_says(kind, monkeypatch):
    for name, value in ("_ECHO_SHIFTS", ()), ("_SPARSE_PAIRS", 1), ("_LEAST_SHARE", 0):
        monkeypatch.setattr(rule_coding, name, value)
    only(monkeypatch, Coding.RULES)
    rules, usage = rules_of(fast(kind, 5000)), Counter()
    families, others = {}, [rule.antecedent for rule in rules if rule.antecedent[0].kind == "other"]
    for rule in rules:
        if rule.antecedent not in others:
            families.setdefault(rule.antecedent[0].items[0], []).append(rule.antecedent)
    for sequence in traces.make(kind, 5000):
        itemsets = [element if isinstance(element, list) else [element] for element in sequence]
        items = [item for itemset in itemsets for item in itemset]
        joins = [at > 0 for itemset in itemsets for at in range(len(itemset))]
        for at in range(len(items) + 1):
            if family := families.get(items[at - 1] if at else Special.START):
                (covering,) = [one for one in family if all(holds(c, items[:at], joins[:at]) for c in one)]
            else:
                (covering,) = [one for one in others if one[0].items[0] <= items[at - 1] <= one[0].items[1]]
            usage[covering] += 1
    assert usage == {rule.antecedent: rule.usage for rule in rules}
    assert max(map(len, usage)) > 1


def test_the_bits_saved_add_up_to_what_the_stream_saves():
    archive = fast("jobs", 30_000)
    counts = Counter(item for sequence in traces.make("jobs", 30_000) for item in [*sequence, None])
    plain = sum(count * log2(counts.total() / count) for count in counts.values())
    saved = [rule.bits_saved for rule in rules_of(archive)]
    assert saved == sorted(saved, reverse=True)
    assert sum(saved) == pytest.approx(plain - 8 * items_size(archive), rel=0.05)


def test_blocks_with_the_same_rule_list_it_once(monkeypatch):
    (block,) = blocks(fast("jobs", 3000))
    monkeypatch.delattr(_kernels, "rules_decode")
    once, twice = rules_of(joined([block])), rules_of(joined([block, block]))
    assert [(rule.antecedent, 2 * rule.usage) for rule in once] == [
        (rule.antecedent, rule.usage) for rule in twice
    ]


def test_items_that_look_like_the_listings_own_words_are_quoted(monkeypatch):
    only(monkeypatch, Coding.RULES)
    (rule, *_) = rules_of(csr.encode([["(end)", "a, b", "(end)", "a, b"]] * 400, level="fast"))
    assert coding_rule_text(rule).startswith('after "(end)" ==> "a, b" 100% #USAGE: 800 #BITS SAVED: ')


def test_the_command_lists_them(run, here):
    (here / "jobs.csr").write_bytes(fast("jobs", 5000))
    lines = run("comsr", "rules", "jobs.csr", "--coding").stdout.decode().splitlines()
    rules = json.loads(run("comsr", "rules", "jobs.csr", "--coding", "--json").stdout)["rules"]
    assert len(lines) == len(rules)
    (at,) = [n for n, line in enumerate(lines) if line.startswith("at the start ==> submit 100% #USAGE: ")]
    assert rules[at]["antecedent"] == [{"kind": "last", "text": "at the start", "special": "start"}]
    assert rules[at]["consequents"] == [{"item": "submit", "share": pytest.approx(1, abs=0.01)}]
    assert rules[at]["usage"] == len(traces.make("jobs", 5000))
    assert rules[at]["bits_saved"] > 3 * rules[at]["usage"]
    (here / "other.csr").write_bytes(csr.compress(sample("shop", 600)))
    done = run("comsr", "rules", "other.csr", "--coding", "--json")
    assert json.loads(done.stdout) == {"rules": []}
    assert "level fast" in done.stderr
