"""Reading, printing and searching give what the definitions do, however the blocks fall."""

import io
import json
import random
from contextlib import closing

import naive
import pytest
from helpers import Pipe, blocks, flipped, joined, sample
from hypothesis import given
from hypothesis import strategies as st
from strategies import databases, near_text

import comsr_codec as csr
from comsr_codec._arrays import numbers_view, strings_list, symbols_view, to_strings
from comsr_codec._cli.printing.export import EXPORTS, Unfit
from comsr_codec._coding.block import BlockDecoder
from comsr_codec._items.json_items import JsonItems
from comsr_codec._items.values import from_line, items_in
from comsr_codec._layout import splitter
from comsr_codec._layout.content import render, syntax_of
from comsr_codec._layout.detect import Hints
from comsr_codec._layout.layouts import Layout
from comsr_codec._reading import blocks as kept
from comsr_codec._reading import cases, gathering, index, scanning
from comsr_codec._reading.contents import Contents
from comsr_codec._reading.covers import Covers
from comsr_codec._reading.scanning import Scan, sequence_at
from comsr_codec._search.labels import find, with_label
from comsr_codec._search.matching import Matcher, RuleQuery, search
from comsr_codec._writing.packing import encode_parsed, settings

FEW = [1, 2, 3, "a", "1", "null", "é\u202e\x7f", b"b"]
few = st.sampled_from(FEW)
sides = st.lists(st.lists(few, min_size=1, max_size=2), min_size=1, max_size=2)
rules = st.one_of(st.none(), st.builds(RuleQuery, sides, sides))
block_sizes = st.sampled_from([1, 25, 60, 4000])
close_values = st.lists(st.lists(st.one_of(few, st.lists(few, max_size=3)), max_size=9), max_size=9)
_words = st.sampled_from(["1", "2", "3", "a", "null", "é\u202e\x7f"])
_ids = st.sampled_from(["7", "x", "y", "é", "null"])


def _spmf(db):
    return "".join("".join(f"{' '.join(map(str, s))} -1 " for s in line) + "-2\n" for line in db)


def _table(rows):
    return "case,event\n" + "".join(f"{case},{event}\n" for case, event in rows)


def _json_table(rows):
    return "".join(json.dumps({"case": case, "event": event}) + "\n" for case, event in rows)


TEXTS = {
    "spmf": st.lists(
        st.lists(st.lists(st.integers(1, 3), min_size=1, max_size=3), max_size=9), max_size=6
    ).map(_spmf),
    "lines": st.lists(
        st.tuples(_ids, st.lists(_words, max_size=20).map(" ".join)).map("%s,%s\n".__mod__), max_size=8
    ).map("".join),
    "events": st.lists(st.tuples(_ids, _words), max_size=30).map(_table)
    | st.lists(st.tuples(_ids | st.just(7), _words | st.integers(1, 3)), min_size=1, max_size=20).map(
        _json_table
    ),
}


@st.composite
def parts(draw):
    kind, size = draw(st.sampled_from(["values", "events", *TEXTS])), draw(block_sizes)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(splitter, "LOOKAHEAD", draw(st.sampled_from([12, 1000])) if kind != "events" else 1000)
        if kind == "values":
            return csr.encode(draw(close_values | databases), level="records", block_size=size)
        return csr.compress(draw(TEXTS[kind]).encode(), level="records", block_size=size, format=kind)


archives = st.lists(parts(), min_size=1, max_size=4).map(b"".join)


def opened(archive):
    return closing(Contents(io.BytesIO(archive)))


def naively(archive):
    """Join the blocks' fragments as the specification says, with dicts and lists."""
    found, key, previous = {}, None, None
    for block in blocks(archive):
        content = BlockDecoder(block).content()
        (layout, encoding, continues), count = content.source[:3], block.summary.sequences
        read_item, read_label = syntax_of(layout)[1:3]
        items = [read_item(spelling, encoding) for spelling in strings_list(content.alphabet)]
        labels, symbols = iter(strings_list(content.labels)), iter(symbols_view(content.database.symbols))
        lines, fragments = render(content).split(b"\n"), []
        for at, place in enumerate(numbers_view(content.places)):
            label = read_label(next(labels), encoding) if place else None
            if layout.traits.merges_cases:
                key = (label,)
            elif at or not (continues and previous is layout):
                key = len(found)
            own = found.setdefault(key, {"label": None, "itemsets": [], "line": b""})
            own["label"] = label if own["label"] is None else own["label"]
            own["line"] += lines[at] if layout is Layout.VALUES else b""
            fragments.append([(own["itemsets"], symbol) for symbol in iter(symbols.__next__, 0)])
        events = [event for fragment in fragments for event in fragment]
        if layout.traits.merges_cases:
            events = [fragments[case - 1].pop(0) for case in numbers_view(content.details.cases) if case]
        for itemsets, symbol in events:
            itemsets += [] if symbol & 1 and itemsets else [[]]
            itemsets[-1].append(items[symbol // 2 - 1])
        previous = layout if count else None
    return [
        (
            own["label"],
            from_line(own["line"]) if own["line"] else [s if s[1:] else s[0] for s in own["itemsets"]],
        )
        for own in found.values()
    ]


def squeeze(patch, room):
    """Leave so little memory that cases and fragments go to temporary files."""
    for module, names in {
        cases: ["MOST_BYTES"],
        gathering: ["MOST_WAITING", "GROUP_SIZE", "LEAST_SLICE"],
        index: ["MOST_FRAGMENTS"],
        kept: ["MOST_ITEMS"],
        scanning: ["_WORTH_THREADS"],
    }.items():
        for name in names:
            patch.setattr(module, name, room)


def spelled_out(cover):
    placed = {
        at: item
        for r in cover.records
        for item, at in zip(r.antecedent + r.consequent, r.positions, strict=True)
    }
    return [item for _, item in sorted((placed | {at: item for item, at in cover.leftovers}).items())]


def holds(rule, sequence):
    """Each item stands for the terms that it satisfies."""
    terms = [*rule.antecedent, *rule.consequent]
    itemsets = [element if isinstance(element, list) else [element] for element in sequence]
    met = [[n for n, term in enumerate(terms) if set(term) & set(itemset)] for itemset in itemsets]
    return naive.holds(met, range(len(rule.antecedent)), range(len(rule.antecedent), len(terms)))


def until_unfit(texts):
    done = []
    try:
        for text in texts:
            done += [text]
    except Unfit as unfit:
        done += [str(unfit).encode()]
    return b"".join(done)


def check(archive, rule, chosen=slice(None)):
    plain = naively(archive)
    matching = [n for n, (_, sequence) in enumerate(plain) if not rule or holds(rule, sequence)]
    numbers, matcher = range(len(plain))[chosen], rule and Matcher(rule)
    expected = [plain[n] for n in matching if n in numbers]
    with opened(archive) as contents:
        assert contents.index.count == len(plain)
        for wanted in [None] if chosen == slice(None) else [numbers, list(numbers)]:
            batches = list(Scan(contents, wanted, matcher).batches())
            assert [pair for batch in batches for pair in batch.labelled()] == expected
        covers = [(label, spelled_out(cover)) for label, cover in Covers(contents).of(numbers)]
        assert covers == [(plain[n][0], items_in(plain[n][1])) for n in numbers]
        assert [next(iter(sequence_at(contents, n).labelled())) for n in numbers] == plain[chosen]
        for export in EXPORTS.values():
            lines = (f"{export.line(*pair)}\n".encode() for pair in expected)
            assert until_unfit(export.texts(batches)) == until_unfit(lines)
        assert not rule or list(search(contents, Matcher(rule))) == matching
        for label in [*dict.fromkeys(label for label, _ in plain[:3]), "absent"]:
            having = [n for n, (own, _) in enumerate(plain) if own == label]
            if label is not None:
                assert find(contents, [label]) == having
                found = with_label(contents, [label], None, matcher)
                assert (found is not None) == bool(having)
                pairs = [pair for batch in found or () for pair in batch.labelled()]
                assert pairs == [plain[n] for n in having if n in matching]
    return len(expected)


@given(
    archives,
    rules,
    st.just(slice(None)) | st.builds(slice, st.integers(0, 4), st.integers(2, 12), st.integers(1, 3)),
    st.sampled_from([1, 7, 90, 10_000]),
)
def test_batches_are_the_sequences(archive, rule, chosen, room):
    with pytest.MonkeyPatch.context() as patch:
        squeeze(patch, room)
        check(archive, rule, chosen)


@pytest.mark.parametrize("kind", ["spmf", "values", "events", "lines, then events"])
@pytest.mark.parametrize("seed", range(3))
def test_rules_that_often_hold_in_sequences_that_often_span_blocks(monkeypatch, kind, seed):
    rng = random.Random(seed)
    db = [[rng.sample(range(6), rng.randint(1, 2)) for _ in range(rng.randrange(14))] for _ in range(10)]
    table = _table((rng.randrange(10), rng.randrange(6 if n > 30 else 4)) for n in range(60)).encode()
    options = {"level": "records", "block_size": 40}
    if "events" in kind:
        archive = csr.compress(b"1 2 3\n5 4\n" * (kind != "events"), **options) + csr.compress(
            table, **options
        )
        squeeze(monkeypatch, 1 + 99 * seed**3)
    else:
        monkeypatch.setattr(splitter, "LOOKAHEAD", 10)
        archive = (
            csr.encode(db, **options) if kind == "values" else csr.compress(_spmf(db).encode(), **options)
        )
        assert any(block.summary.source.continues for block in blocks(archive))
    held = []
    for chosen in [slice(None), slice(None), slice(1, 9), slice(0, 20, 2)]:
        terms = [rng.sample(range(6), rng.randint(1, 2)) for _ in range(rng.randint(2, 4))]
        held += [check(archive, RuleQuery(terms[: len(terms) // 2], terms[len(terms) // 2 :]), chosen)]
    assert any(0 < count < 10 for count in held)


@pytest.mark.parametrize("kind", ["shop", "clicks", "one-line", "events", "log", "json-log", "xes"])
def test_every_layout_in_several_blocks(kind, monkeypatch):
    monkeypatch.setattr(splitter, "LOOKAHEAD", 2000)
    archive = csr.compress(
        sample(kind, 3000 if kind == "one-line" else 30_000),
        level="fast",
        block_size=500 if kind == "one-line" else 6000,
    )
    assert len(blocks(archive)) > 1
    longest = max((sequence for _, sequence in naively(archive)), key=len)
    assert check(archive, None)
    assert check(archive, RuleQuery([longest[:1]], [longest[-1:]]))
    assert check(archive, RuleQuery([longest[:1], longest[1:3]], [longest[-2:-1], longest[-1:]]))


@pytest.mark.parametrize("as_values", [False, True])
def test_a_rule_holds_across_blocks_but_not_within_an_itemset_that_spans_them(monkeypatch, as_values):
    monkeypatch.setattr(splitter, "LOOKAHEAD", 30)
    db = [[[3], [1, *[5] * 99, 2]], [[3], [1], *[[5]] * 99, [2]], [[2], [1]]]
    options = {"level": "records", "block_size": 20}
    archive = (
        csr.encode(db, **options) if as_values else csr.compress(_spmf(db).encode(), format="spmf", **options)
    )
    assert sum(block.summary.source.continues for block in blocks(archive)) > 4
    with csr.open(io.BytesIO(archive)) as reader:
        assert [list(reader.search(x, y)) for x, y in (([1], [2]), ([3], [1, 2]), ([2], [1]))] == [
            [1],
            [0, 1],
            [2],
        ]
    check(archive, RuleQuery([[1]], [[2]]))


@pytest.mark.parametrize(
    "row", ["{case},{event},{price}", "{event},{price},{case}", "{event},{case},{price}"]
)
def test_a_table_stored_by_columns(row):
    rng = random.Random(0)
    rows = [(f"u{rng.randrange(500)}", item) for item in range(300) for _ in range(12)]
    lines = [row.format(case=case, event=item, price=item % 7) for case, item in rows]
    text = "\n".join([row.format(case="case", event="event", price="price"), *lines])
    archive = csr.compress(text.encode(), level="fast", block_size=15_000)
    assert csr.decompress(archive) == text.encode()
    assert csr.decode(archive) == csr.decode(csr.compress(text.encode(), level="records"))
    assert any(block.summary.coding.by_columns for block in blocks(archive))
    assert check(archive, RuleQuery([list(range(20))], [list(range(280, 300))]))


@pytest.mark.parametrize(
    "layout", [layout for layout in Layout if layout.parsed is not Layout.RAW], ids=lambda layout: layout.name
)
def test_spellings_are_read_in_bulk_as_they_are_alone(layout):
    rng = random.Random(0)
    bits = [*b'" " " \\ & &amp; - 0 1 9 a null % ~ { \\n \xc3\xa9 \xe9 \x7f'.split(), b" ", b"\t"]
    spellings = [b"".join(rng.choices(bits, k=rng.randrange(4))) for _ in range(400)]
    spellings += [b'"%s"' % spelling for spelling in spellings] + [b"9" * 5000]
    for read in syntax_of(layout)[1:3]:
        for encoding in ("", "cp864", "shift_jis", "shift_jisx0213"):
            alone = {}
            for spelling in spellings:
                try:
                    alone[spelling] = read(spelling, encoding)
                except csr.DamagedError:
                    with pytest.raises(csr.DamagedError):
                        JsonItems.read(to_strings([spelling]), read, encoding)
            bulk = JsonItems.read(to_strings(alone), read, encoding)
            assert list(bulk.values) == list(alone.values())
            assert strings_list(bulk.strings) == strings_list(JsonItems.of(alone.values()).strings)


@given(near_text)
def test_any_text_reads_alike(data):
    check(csr.compress(data, level="records"), None)


def values_from(text):
    """An archive of values whose lines another program has spelled."""
    cutter = splitter.Splitter(Hints(), 1000, print, splitter.VALUES)
    return joined(
        encode_parsed(parsed, settings("fast")) for parsed in [*cutter.feed(text), *cutter.finish()]
    )


def test_values_that_are_spelt_otherwise_are_read_from_their_text():
    archive = values_from(
        b'{"events": [1]}\n{"events":[[1] ,"\\u0061",[ ]]}\n{"events": [2]}\n{"events": []}\n'
    )
    assert csr.decode(archive) == [[1], [[1], "a", []], [2], []]
    assert check(archive, RuleQuery([[1]], [["a"]])) == 1
    with pytest.raises(csr.DamagedError):
        csr.decode(values_from(b'{"events": [1,]}\n{"events": [2]}\n'))


@pytest.fixture
def decoded(monkeypatch):
    """The checksums of the blocks whose items get decoded."""
    seen, real = set(), vars(BlockDecoder)["database"]._compute

    def database(self):
        seen.add(self.summary.source.checksum)
        return real(self)

    monkeypatch.setattr(vars(BlockDecoder)["database"], "_compute", database)
    return seen


@pytest.mark.parametrize("kind", ["lines", "events", "values"])
def test_blocks_that_lack_an_item_are_not_decoded(decoded, kind):
    db = {f"c{n}": ["login", "rare" if n == 150 else "view", "pay"] for n in range(300)}
    texts = {
        "lines": "".join(f"{label},{' '.join(own)}\n" for label, own in db.items()),
        "events": _table((label, item) for label, own in db.items() for item in own),
    }
    options = {"level": "fast", "block_size": 1000}
    archive = csr.encode(db, **options) if kind == "values" else csr.compress(texts[kind].encode(), **options)
    assert len(blocks(archive)) > 5
    decoded.clear()
    with csr.open(io.BytesIO(archive)) as reader:
        assert list(reader.search(["login"], ["absent"])) == []
        assert not decoded
        assert list(reader.search(["rare"], ["pay"])) == [150]
        assert 1 <= len(decoded) <= (3 if kind == "events" else 1)
    decoded.clear()
    with opened(archive) as contents:
        [batch] = with_label(contents, ["c150"], None, None)
        assert batch.sequences() == [db["c150"]]
        assert len(decoded) == 1


@pytest.mark.parametrize("kind", ["shop", "events"])
def test_damage_shows_even_in_a_block_that_is_skipped(kind):
    archive = csr.compress(sample(kind), level="fast", block_size=5000)
    damaged = flipped(archive, archive.index(blocks(archive)[2].body) + len(blocks(archive)[2].body) - 3)
    with opened(damaged) as contents:
        with pytest.raises(csr.DamagedError, match="block 2"):
            list(search(contents, Matcher(RuleQuery([["absent"]], [["pay"]]))))
        with pytest.raises(csr.DamagedError, match="block 2"):
            with_label(contents, ["absent"], None, None)


def test_what_comes_before_a_damaged_block_is_still_given():
    archive = csr.compress(sample(), level="fast", block_size=5000)
    first, second, third, *_ = blocks(archive)
    given_out = []
    with (
        csr.open(io.BytesIO(flipped(archive, archive.index(third.body))), threads=4) as reader,
        pytest.raises(csr.DamagedError),
    ):
        given_out.extend(reader)
    assert given_out == csr.decode(archive)[: first.summary.sequences + second.summary.sequences - 1]


def test_values_that_fail_their_checksum_are_refused():
    [block] = blocks(csr.encode([[1, 2]] * 3))
    source = block.summary.source._replace(checksum=0)
    with pytest.raises(csr.DamagedError, match="checksum"):
        csr.decode(joined([block._replace(summary=block.summary._replace(source=source))]))


def test_no_two_lists_are_one():
    db = csr.decode(csr.encode([[[1], [], [1], []]] * 3 + [[], []]))
    lists = [*db, *(itemset for sequence in db for itemset in sequence)]
    assert len(set(map(id, lists))) == len(lists) == 17


def test_search_takes_any_iterables_and_a_pipe():
    archive = csr.encode([list(range(200)), list(range(1, 200)), ["0", 1], [0, 1]], level="fast")
    with csr.open(Pipe(archive)) as reader:
        assert list(reader.search(range(100), iter(range(100, 200)))) == [0]
        assert list(reader.search({0}, (1, 1))) == [0, 3]
        assert list(reader.search(["0"], [1])) == [2]


@pytest.mark.parametrize(
    ("antecedent", "error", "words"),
    [
        ("login", TypeError, "antecedent: expected an iterable of items"),
        (5, TypeError, "antecedent: expected an iterable of items"),
        ([1, True], TypeError, "antecedent, position 1"),
        ([], ValueError, "antecedent has no items"),
        ([1, 2], ValueError, "2 is on both sides"),
    ],
)
def test_search_refuses_what_is_no_rule_at_once(antecedent, error, words):
    with csr.open(io.BytesIO(csr.encode([[1, 2]]))) as reader, pytest.raises(error, match=words):
        reader.search(antecedent, [2])


@pytest.mark.parametrize("room", [40, 700, 5000])
def test_interleaved_cases_among_lines_in_little_memory(monkeypatch, room):
    rng = random.Random(room)
    pieces = [
        b"1 2\n3\n"
        if n % 3 == 1
        else _table((f"case-{rng.randrange(60 * n + 5)}", rng.randrange(5)) for _ in range(300)).encode()
        for n in range(7)
    ]
    archive = b"".join(csr.compress(piece, level="fast", block_size=900) for piece in pieces)
    squeeze(monkeypatch, room)
    assert 0 < check(archive, RuleQuery([[0], [1]], [[2]])) < check(archive, None)
    assert check(archive, None, slice(7, 200, 3))
