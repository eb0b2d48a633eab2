"""Every level holds the same rules and records, and the compact ones are small."""

import io
import lzma
import os
import random
import subprocess
import sys
import uuid

import msgpack
import naive
import pytest
import zstandard
from helpers import LEVELS, ROOT, blocks, sample
from hypothesis import given
from strategies import minconfs, minsups, small_databases

import comsr_codec as csr
from comsr_codec import _kernels
from comsr_codec._coding import levels
from comsr_codec._coding.block import BlockDecoder
from comsr_codec._coding.codings import Coding
from comsr_codec._coding.streams import Objects, Section


def opened(archive):
    return csr.open(io.BytesIO(archive))


@given(small_databases(), minsups, minconfs)
def test_all_levels_give_the_records_of_the_naive_comsr_ful(db, minsup, minconf):
    _, code_set = naive.comsr(db, minsup, minconf, full=True, leftover_cost=2)
    expected = []
    for sequence in db:
        records, free = naive.cover(sequence, code_set)
        flat = [item for itemset in sequence for item in itemset]
        records = tuple(csr.Record(*rule, tuple(at + 1 for at in positions)) for rule, positions in records)
        expected.append(csr.Cover(records, tuple((flat[at], at + 1) for at in sorted(free))))
    usage = naive.usage(db, code_set)
    for level in LEVELS:
        archive = opened(csr.encode(db, level=level, minsup=minsup, minconf=minconf))
        assert [archive.records(index) for index in range(len(db))] == expected
        listed = [
            (rule, usage[rule])
            for rule in code_set
            if usage[rule] and (level == "records" or len(rule[0] + rule[1]) > 2)
        ]
        assert [((rule.antecedent, rule.consequent), rule.usage) for rule in archive.rules] == listed


@pytest.mark.parametrize("kind", ["shop", "clicks", "events", "one-line"])
def test_without_thresholds_all_levels_find_the_same_true_rules(kind):
    archives = [opened(csr.compress(sample(kind), level=level)) for level in LEVELS]
    larger = [
        [rule for rule in archive.rules if len(rule.antecedent + rule.consequent) > 2] for archive in archives
    ]
    assert larger[0]
    assert larger == [larger[0]] * 4
    assert len({archive.records(-1) for archive in archives}) == 1
    db = [[[item] for item in sequence] for sequence in archives[0]]
    assert larger[0][0].support == naive.support(db, larger[0][0].antecedent, larger[0][0].consequent)


def test_rules_are_found_where_they_explode_at_any_support():
    assert opened(csr.encode([list(range(40))] * 50)).rules


@pytest.mark.parametrize("given_one", [{"minsup": 0.6}, {"minconf": 0.95}])
def test_a_single_threshold_is_honoured(given_one):
    archive = opened(csr.compress(sample(), **given_one))
    assert archive.rules
    assert all(rule.support >= given_one.get("minsup", 0) * len(archive) for rule in archive.rules)
    assert all(rule.confidence >= given_one.get("minconf", 0) for rule in archive.rules)


def test_rules_are_read_without_decoding_items(monkeypatch):
    archive = csr.compress(sample())
    monkeypatch.delattr(_kernels, "items_decode")
    assert opened(archive).rules


def test_the_records_level_is_plain_msgpack():
    archive = csr.encode([[1, 2, 3, 4]] * 20 + [[5]], level="records", minsup=0.5, minconf=1)
    header, block, trailer = msgpack.Unpacker(io.BytesIO(archive))
    assert (header, block[0], trailer[:2]) == (["comsr", 1], "Bk", ["En", 1])
    *_, items, _ = msgpack.Unpacker(io.BytesIO(block[3]))
    *repeated, last = msgpack.Unpacker(io.BytesIO(zstandard.decompress(msgpack.unpackb(items).data)))
    assert repeated == [[4, [[0, 0, 1, 2, 3]], [], []]] * 20
    assert last == [1, [], [[4, 0]], []]


def clicks_over_few_pages():
    rng = random.Random(0)
    return "".join(" ".join(str(rng.randrange(60)) for _ in range(20)) + "\n" for _ in range(5100)).encode()


def archives_of_every_profile():
    spmf = sample("clicks").replace(b"0 ", b"0 -1 ").replace(b"\n", b" -1 -2\n")
    inputs = [sample(), sample("clicks"), sample("events"), spmf, b"1 2 3 4 5\n" * 2000]
    return [csr.compress(clicks_over_few_pages())] + [
        csr.compress(data, level=level) for data in inputs for level in LEVELS[2:]
    ]


def test_the_portable_path_gives_the_same_bytes_as_avx2(here):
    archives = archives_of_every_profile()
    profiles = {
        Objects(BlockDecoder(block).sections["items"]).number() // 2 for a in archives for block in blocks(a)
    }
    assert profiles == {0, 1, 2, 3, 4}
    if not _kernels.uses_avx2():
        pytest.skip("this CPU has only the portable path")
    script = (
        "import sys, test_levels as t; assert not t._kernels.uses_avx2();"
        "all = b''.join(t.archives_of_every_profile());"
        "sys.stdout.buffer.write(all + t.csr.decompress(all))"
    )
    path = os.pathsep.join(
        [str(ROOT / "tests"), str(ROOT / "tests/coding"), *filter(None, [os.environ.get("PYTHONPATH")])]
    )
    portable = subprocess.check_output(
        [sys.executable, "-c", script], env=os.environ | {"COMSR_PORTABLE": "1", "PYTHONPATH": path}
    )
    assert portable == b"".join(archives) + csr.decompress(b"".join(archives))


@pytest.mark.parametrize("kind", ["shop", "clicks", "events"])
def test_each_level_is_smaller_than_the_one_before_and_default_beats_xz(kind, monkeypatch):
    data = sample(kind, 300_000)
    records, fast, default, best = (len(csr.compress(data, level=level)) for level in LEVELS)
    monkeypatch.setitem(levels.LEVELS, "fast", levels.FAST._replace(codings=(Coding.RANKED,)))
    assert records > len(csr.compress(data, level="fast")) > default >= 0.995 * best
    # Here each item follows from the last alone, so the 1x1 rules are the true model and may just win.
    assert len(csr.compress(data, level="fast")) > fast > 0.98 * default
    assert default < 0.85 * len(lzma.compress(data, preset=9 | lzma.PRESET_EXTREME))


@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.parametrize("size", [0, 1, 100, 10_000, 1_000_000])
def test_random_bytes_hardly_grow(level, size):
    assert len(csr.compress(random.Random(size).randbytes(size), level=level)) <= size * 1.001 + 100


@pytest.mark.parametrize("level", LEVELS[1:])
def test_noise_that_begins_like_text_hardly_grows(level):
    for start in (b"\xff\xfe", b"1 2 3\n" * 3, b"case,event\n"):
        data = start + random.Random(0).randbytes(50_000)
        assert len(csr.compress(data, level=level)) <= len(data) * 1.001 + 100


def test_a_tiny_file_of_sequences_costs_about_100_bytes():
    assert len(csr.compress(b"1 2 3\n")) <= 110


def test_random_labels_cost_little_more_than_their_bits():
    rng = random.Random(0)
    for bits, label in [
        (63, lambda: f"blk_{rng.getrandbits(63)}"),
        (128, lambda: uuid.UUID(int=rng.getrandbits(128))),
    ]:
        data = "".join(f"{label()},1 2\n" for _ in range(2000)).encode()
        assert len(csr.compress(data)) < 1.04 * 2000 * bits / 8


def test_times_and_counters_are_stored_as_differences():
    rows = "".join(
        f"c{n // 3},go,{n + 10**9},{1 + n // 1440:02}-12-2010:{n // 60 % 24:02}.{n % 60:02}\n"
        for n in range(9000)
    )
    assert len(csr.compress(f"case,event,row,time\n{rows}".encode())) < 450


def test_a_stream_is_read_by_its_type_whatever_the_level():
    stored = [7, b"\7\7", msgpack.ExtType(1, zstandard.compress(b"\7\7"))]
    assert {Section(msgpack.packb(each)).numbers(2) for each in stored} == {
        (7).to_bytes(8, sys.byteorder) * 2
    }
