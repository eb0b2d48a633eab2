"""comsr shows what is in an archive, and shows it safely."""

import io
import json
import os

import naive
import pytest
from helpers import sample
from hypothesis import given
from hypothesis import strategies as st
from strategies import items, small_databases

import comsr_codec as csr
from comsr_codec._cli.printing.listings import sides_text
from comsr_codec._reading.contents import Contents
from comsr_codec._search.matching import Matcher, search
from comsr_codec._search.queries import rule_query

TEXT = b"".join(b"s%d,1 2 3 4\n" % n for n in range(9)) + b"odd,4 x 1\nlone,7\n"


@pytest.fixture
def comsr(run):
    def comsr(command, *flags, archive=None, **options):
        archive = archive or csr.compress(TEXT, minsup=0.5, minconf=0.5)
        done = run("comsr", command, "-", *flags, input=archive, **options)
        return done.stderr if done.returncode else done.stdout.decode().splitlines()

    return comsr


def test_info(comsr):
    archive = csr.compress(sample("events"), level="fast", block_size=5000)
    [line] = comsr("info", "--json", archive=archive)
    facts, db = json.loads(line), csr.decode(archive)
    assert sum(facts.pop("bytes").values()) == len(archive)
    assert facts.pop("rules") == len(comsr("rules", archive=archive))
    assert facts == {
        "format_version": 1,
        "layout": "events",
        "level": "fast",
        "encoding": None,
        "blocks": 4,
        "sequences": len(db),
        "items": sum(map(len, db)),
        "original_bytes": len(sample("events")),
        "packed_bytes": len(archive),
    }
    assert "layout          lines" in comsr("info")


def test_rules(comsr):
    assert comsr("rules") == ["1 ==> 2,3,4 #SUP: 9 #CONF: 0.9 #USAGE: 9"]
    rule = {"antecedent": [1], "consequent": [2, 3, 4], "support": 9, "confidence": 0.9, "usage": 9}
    assert json.loads(comsr("rules", "--json")[0]) == {"rules": [rule]}


def test_records(comsr):
    assert comsr("records", "--sequences", "8:") == [
        "8 s8: (1 ==> 2,3,4|1,2,3,4)",
        "9 odd: (4 ==> 1|1,3) (4 ==> x|1,2)",
        "10 lone: (7|1)",
    ]
    last = {"sequence": 10, "id": "lone", "records": [], "leftovers": [{"item": 7, "position": 1}]}
    assert list(map(json.loads, comsr("records", "--json", "--sequences", "-1:"))) == [last]


def test_cat(comsr):
    assert (
        comsr("cat", "--sequences", "-2:-1")
        == comsr("cat", "--id", "odd")
        == ['{"id": "odd", "events": [4, "x", 1]}']
    )
    assert comsr("cat", "--to", "lines") == TEXT.decode().splitlines()
    assert comsr("cat", "--to", "spmf", "--rule", "4,x ==> 1") == ["4 -1 x -1 1 -1 -2"]
    assert comsr("cat", "--to", "spmf", archive=csr.encode([[[1, 2], 3], []])) == ["1 2 -1 3 -1 -2", "-2"]
    assert comsr("cat", "--id", "5", archive=csr.encode({5: [1], 6: [2]})) == ['{"id": 5, "events": [1]}']


@pytest.mark.parametrize(
    ("to", "element", "named"),
    [
        ("spmf", -1, "item -1"),
        ("spmf", "a b", "item a b"),
        ("spmf", "<1>", "item <1>"),
        ("spmf", "5", 'item "5"'),
        ("spmf", [], "empty itemset"),
        ("lines", [1, 2], "itemset [1, 2]"),
        ("lines", "a,b", 'item "a,b"'),
        ("lines", "", 'item ""'),
        ("lines", b"x", '{"bytes": "78"}'),
        ("lines", "a\nb", r'"a\nb"'),
    ],
)
def test_cat_refuses_what_a_format_cannot_hold(comsr, to, element, named):
    assert named in comsr("cat", "--to", to, archive=csr.encode([[element]]), code=1)


@pytest.mark.parametrize("command", ["rules", "records", "cat", "rules --json", "records --json"])
def test_control_characters_are_escaped_in_any_locale(comsr, command):
    archive = csr.encode({"\x07": ["\x1b[2J", "\x9b1m", "\u202ex", "é\ud800"]}, level="records")
    ascii_only = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    text = "".join(comsr(*command.split(), archive=archive, env=ascii_only))
    assert text.isprintable()
    assert r"\u001b[2J" in text
    assert "é" in text


def matching(rule, db):
    return list(search(Contents(io.BytesIO(csr.encode(db, level="records"))), Matcher(rule_query(rule))))


@given(st.lists(items, min_size=3, max_size=3, unique=True))
def test_a_listed_rule_can_be_typed_back(three):
    assert matching(sides_text(three[:2], three[2:]), [three, [three]]) == [0]


@given(small_databases(), st.permutations(range(5)), st.integers(1, 2), st.integers(1, 2))
def test_the_rule_filter_equals_the_naive_test(db, order, p, q):
    x, y = order[:p], order[p : p + q]
    assert matching(sides_text(x, y), db) == [n for n, s in enumerate(db) if naive.holds(s, x, y)]


def test_mine(comsr):
    flags = ["--minsup", "0.5", "--minconf", "0.95", "--algorithm"]
    assert comsr("mine", *flags, "all", "--max-size", "1x1", archive=TEXT) == [
        "2 ==> 3 #SUP: 9 #CONF: 1.0",
        "2 ==> 4 #SUP: 9 #CONF: 1.0",
        "3 ==> 4 #SUP: 9 #CONF: 1.0",
    ]
    for name, select in (("non", csr.comsr_non), ("ful", csr.comsr_ful)):
        found = json.loads(comsr("mine", *flags, name, "--json")[0])
        expected = select(csr.decode(csr.compress(TEXT)), 0.5, 0.95)
        assert [rule["usage"] for rule in found.pop("rules")] == [rule.usage for rule in expected.rules]
        assert found == {
            key: getattr(expected, key)
            for key in ("initial_length", "length", "initial_rules_used", "coverage")
        }
    assert "found no sequences" in comsr("mine", *flags, "all", archive=bytes(range(256)), code=1)
