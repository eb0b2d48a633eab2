"""comsr report writes one page that is true, needs nothing else, and keeps text as text."""

import io
import json
import os
import random
import re
import shlex
import sys
from collections import Counter
from datetime import datetime, timedelta
from html.parser import HTMLParser
from pathlib import Path
from xml.etree.ElementTree import TreeBuilder

import pytest
from helpers import LEVELS, flipped, labelled, sample
from hypothesis import given, settings
from hypothesis import strategies as st

import comsr_codec as csr
from comsr_codec._cli.printing.page import Log, page
from comsr_codec._reading.contents import Contents
from comsr_codec._search import overview, sampling
from comsr_codec._search.background import background_of
from comsr_codec._search.facts import facts_of
from comsr_codec._search.rules import rules_of

TAGS = """html head meta title style body header main footer section h1 h2 h3 p div span b i small code mark
    dl dt dd ul ol li table thead tbody tr th td svg g path rect circle text"""
ATTRIBUTES = """class id lang charset http-equiv content name title style scope role aria-label
    viewbox font-size x y width height rx cx cy r d stroke-width text-anchor preserveaspectratio"""

AWKWARD = {
    "<script>alert(1)</script>": "<script>alert(1)</script>",
    "</text></svg><img src=x>": "</text></svg><img src=x>",
    "</title></style><!--": "</title></style><!--",
    "x\" onclick='y' &lt; ]]>": "x\" onclick='y' &lt; ]]>",
    "a\0\x1b\r\n\x85b": r'"a\u0000\u001b\r\n\u0085b"',
    "\u202egnp.exe\u2066": r'"\u202egnp.exe\u2066"',
    "\ud800\uffff": r'"\ud800\uffff"',
    "שלום 世界": "שלום 世界",
    b"<b>\xff": '{"bytes": "3c623eff"}',
    "": '""',
    " ": '" "',
    "5": '"5"',
    '"5"': r'"\"5\""',
    -(10**30): "-1" + "0" * 30,
    10**5000 + 7: "…000000000007 (about 5,001 digits)",
}


class Parser(HTMLParser):
    """Builds a tree, and fails on anything that the page should not have."""

    def __init__(self):
        super().__init__()
        self.builder, self.open = TreeBuilder(), []

    def handle_starttag(self, name, attributes):
        attributes = dict(attributes)
        assert name in TAGS.split()
        assert set(attributes) <= set(ATTRIBUTES.split())
        assert all(value.isprintable() for value in attributes.values())
        assert re.fullmatch(r"(width|flex):[\d.]+%?", attributes.get("style", "flex:0"))
        self.builder.start(name, attributes)
        self.open.append(name)
        if name == "meta":
            self.handle_endtag(name)

    def handle_endtag(self, name):
        assert self.open.pop() == name
        self.builder.end(name)

    def handle_data(self, text):
        if self.open[-1:] == ["style"]:
            assert not re.search(r"url\(|@import|//", text)
        elif self.open:
            assert text.isprintable()
            self.builder.data(text)

    def handle_comment(self, text):
        raise AssertionError(text)


def parsed(html):
    parser = Parser()
    parser.feed(html.decode())
    parser.close()
    assert not parser.open
    return parser.builder.close()


def report(archive, name="a.csr"):
    contents = Contents(io.BytesIO(archive))
    facts = facts_of(contents)
    log = Log(name, overview.overview_of(contents), background_of(contents)) if facts.has_templates else None
    html = page(name, facts, rules_of(contents, ordered=bool(log)), sampling.take_sample(contents), log)
    assert len(html) < 400_000
    return parsed(html)


def text(node):
    return "".join(node.itertext())


def having(node, name):
    return [found for found in node.iter() if name in found.get("class", "").split()]


def chips(node):
    return [text(chip) for chip in having(node, "item")]


def section(tree, name):
    return tree.find(f".//section[@id='{name}']")


def rows(tree, name):
    return section(tree, name).findall(".//tbody/tr")


def figure(cell):
    return int(text(cell).replace(",", ""))


def surprises(tree):
    """The name, the marked step and the expected one of each."""
    return [
        (text(having(li, "name")[0]), text(li.find(".//mark")), text(having(li, "expected")[0][0]))
        for li in section(tree, "surprises").iter("li")
    ]


def jobs(count=300):
    rng = random.Random(1)
    return {f"job-{n}": ["open", *["read"] * rng.randint(1, 3), "write", "close"] for n in range(count)}


def test_the_figures_are_those_of_the_other_commands(run):
    archive = csr.compress(sample("events", 60_000), block_size=20_000)
    tree = parsed(run("comsr", "report", "-", "-o", "-", input=archive).stdout)
    info = json.loads(run("comsr", "info", "-", "--json", input=archive).stdout)
    sequences = [tuple(sequence) for _, sequence in labelled(archive)]
    assert text(tree.find(".//h1")) == "standard input"
    assert f"{info['sequences']:,} sequences{info['items']:,} items" in text(tree.find(".//header"))
    assert {text(row[0]).split()[0]: figure(row[1]) for row in rows(tree, "bytes")} == info["bytes"]
    assert {text(row[0]): figure(row[2]) for row in rows(tree, "items")} == Counter(sum(sequences, ()))
    commonest = Counter(sequences).most_common(8)
    assert [figure(row[1]) for row in rows(tree, "sequences")] == [count for _, count in commonest]
    assert tuple(chips(rows(tree, "sequences")[0])) == commonest[0][0]
    assert not having(tree, "note")


@pytest.mark.parametrize("level", LEVELS)
def test_the_graph_and_the_table_show_the_rules_that_cover_most(level):
    archive = csr.compress(sample(), level=level, minsup=0.05, minconf=0.3)
    tree, stored = report(archive), csr.open(io.BytesIO(archive)).rules
    stored = {(rule.antecedent, rule.consequent): rule for rule in stored}
    shown = []
    for row in rows(tree, "rules"):
        shown.append(rule := stored.pop(tuple(tuple(chips(side)) for side in having(row, "steps"))))
        assert (figure(row[1]), figure(row[2])) == (rule.usage, rule.support)
    covered = [rule.usage * len(rule.antecedent + rule.consequent) for rule in [*shown, *stored.values()]]
    assert len(shown) > 3
    assert covered[: len(shown)] == sorted(covered, reverse=True)[: len(shown)]
    for drawing in tree.findall(".//svg"):
        links = [len(node.findall("path")) for node in having(drawing, "rule")]
        assert links == [len(rule.antecedent + rule.consequent) for rule in shown]
        items = {item for rule in shown for item in rule.antecedent + rule.consequent}
        assert {text(node.find("text")) for node in having(drawing, "node")} == items


def test_odd_steps_are_marked_as_comsr_score_finds_them(run):
    odd = {"cut": ["open", "read", "write"], "stray": ["open", "read", "erase", "write", "close"]}
    archive = csr.encode(jobs() | odd | {"stray too": odd["stray"]})
    tree = report(archive)
    assert set(surprises(tree)[:2]) >= {("cut", "the end", "close")}
    assert {found[:2] for found in surprises(tree)[:2]} == {("cut", "the end"), ("stray", "erase")}
    assert "The same odd step is in stray too." in text(tree)
    top = json.loads(run("comsr", "score", "-", "--top", 1, "--json", input=archive).stdout)
    about = f"{top['id']}{top['surprise']:.1f} bits at position {top['position']}"
    assert text(having(tree, "about")[0]) == about


def test_one_rare_item_does_not_fill_the_list():
    usual = {f"{n}": [n % 9, n % 9 + 1, "end"] for n in range(900)}
    odd = {f"odd {n}": [n, "rare", "end"] for n in range(9)} | {"cut": [0, 1]}
    marked = [step for _, step, _ in surprises(report(csr.encode(usual | odd)))]
    assert (marked.count("rare"), "the end" in marked) == (1, True)


def test_the_odd_item_of_a_large_itemset_is_marked():
    usual = [["a", "b"], list(range(30)), "z"]
    tree = report(csr.encode([usual] * 200 + [[["a", "b"], [*range(20), "odd", *range(20, 30)], "z"]]))
    assert surprises(tree)[0] == ("sequence 200", "odd", "20")
    assert "at position 23" in text(tree)


def test_one_long_sequence_gives_its_runs_and_several_odd_steps():
    sequence = ["a", "b", "c"] * 5000
    sequence[4321], sequence[9876] = "x", "y"
    tree = report(csr.encode([sequence], level="fast"))
    assert {found[1] for found in surprises(tree)[:2]} == {"x", "y"}
    assert all(f"at position {position}" in text(tree) for position in ("4,322", "9,877"))
    assert chips(rows(tree, "sequences")[0]) == ["a", "b", "c"]


def test_it_says_so_when_nothing_is_odd():
    assert "None stands out" in text(report(csr.encode([["a", "b"]] * 50)))
    rng = random.Random(0)
    noise = [rng.choices(range(20), k=9) for _ in range(2000)]
    assert "Nothing here is much odder" in text(report(csr.encode(noise, level="fast")))


@pytest.mark.parametrize(("item", "shown"), AWKWARD.items(), ids=range(len(AWKWARD)))
def test_items_and_labels_stay_text(item, shown):
    database = {n: ["first", item, "last"] for n in range(100, 160)} | {item: ["first", "last", item]}
    tree = report(csr.encode(database, minsup=0.5, minconf=0.5), name="<i>\u202e\udcff.csr")
    assert text(tree.find(".//h1")) == r"<i>\u202e\udcff.csr"
    assert shown in [chip.get("title", text(chip)) for chip in having(section(tree, "items"), "item")]
    assert shown in [text(node.find("title")) for node in having(tree, "node")]
    name = having(section(tree, "surprises"), "name")[0]
    assert (text(name), name.get("title")) == (shown, f"sequence 60: {shown}")


texts = st.text(st.characters(exclude_categories=()) | st.sampled_from("<>&\"' 世"), max_size=60)
anything = texts | st.binary(max_size=30) | st.integers()


@settings(max_examples=25)
@given(st.dictionaries(anything, st.lists(anything | st.lists(anything, max_size=3), max_size=6), max_size=5))
def test_any_sequences_make_a_sound_page(database):
    tree = report(csr.encode(database, level="fast") * 2)
    assert f"{2 * len(database)} sequences" in text(tree)


@pytest.mark.parametrize(
    ("kind", "words"),
    [("log", "Card declined for order <*>"), ("xes", "An XES process log"), ("clicks", "These 12 of")],
)
def test_kinds_of_log(kind, words):
    tree = report(csr.compress(sample(kind, 100_000), level="fast"))
    assert words in text(tree)
    assert ("session=" in text(section(tree, "understood"))) == (kind == "log")
    assert tree.find(".//svg") is not None
    assert surprises(tree)


def test_long_items_fit_their_boxes_and_have_keys():
    long = ["word " * 5000 + "end", "x" * 100_000, "世" * 300, b"\1" * 50_000]
    tree = report(csr.encode([long] * 30, level="fast", minsup=0.5, minconf=0.5))
    assert chips(rows(tree, "sequences")[0]) == ["A", "B", "C", "D"]
    assert chips(having(tree, "legend")[0])[0].endswith("word end")
    drawings = tree.findall(".//svg")
    assert len(drawings) == 3
    for drawing in drawings:
        boxes = [
            [float(box.get(key)) for key in ("x", "y", "width", "height")] for box in drawing.iter("rect")
        ]
        for nth, (node, (x, y, width, height)) in enumerate(zip(having(drawing, "node"), boxes, strict=True)):
            assert all(other[0] != x or other[1] > y + height for other in boxes[nth + 1 :])
            longest = max(len(line.text) + line.text.count("世") for line in node.iter("text"))
            assert 0.6 * float(drawing.get("font-size")) * longest < width


def test_ten_thousand_items_and_no_rules():
    tree = report(csr.encode([[n, -n] for n in range(1, 5001)], level="fast"))
    assert "10,000 distinct items" in text(tree)
    assert len(rows(tree, "items")) == 12
    assert "lists no rules" in text(section(tree, "rules"))


@pytest.mark.parametrize(
    ("archive", "words"),
    [
        (csr.compress(b""), "The archive is empty"),
        (csr.compress(random.Random(0).randbytes(999)), "no sequences were found"),
        (csr.encode([[], []]), "2 sequences"),
    ],
    ids=["empty", "raw", "empty sequences"],
)
def test_archives_without_items(archive, words):
    tree = report(archive)
    assert words in text(tree)
    assert [node.get("id") for node in tree.iter("section")] == ["understood", "bytes", "nothing"]


LARGE = {
    "lines": lambda: csr.compress(sample("shop", 200_000), level="fast", block_size=4096),
    "one block": lambda: csr.compress(sample("shop", 200_000), level="fast"),
    "cases": lambda: csr.compress(sample("events", 400_000), level="fast", block_size=8192),
    "one line": lambda: csr.compress(sample("one-line", 100_000), level="fast", block_size=4096),
    "one list": lambda: csr.encode([[[n, "x"] for n in range(9000)]], level="fast", block_size=4096),
    "one itemset": lambda: csr.encode([[list(range(20_000))]], level="fast"),
}


@pytest.mark.parametrize("kind", LARGE)
def test_a_large_archive_is_sampled_and_says_so(kind, monkeypatch):
    monkeypatch.setattr(sampling, "BUDGET", 4000)
    archive = LARGE[kind]()
    contents, truth = Contents(io.BytesIO(archive)), labelled(archive)
    taken = sampling.take_sample(contents)
    for excerpt in taken.excerpts:
        label, sequence = truth[excerpt.number]
        assert excerpt.whole == ((excerpt.label, excerpt.elements) == (label, sequence))
        if excerpt.skipped == 0:
            assert excerpt.elements[:-1] == sequence[: len(excerpt.elements) - 1]
    assert taken.excerpts[-1].number >= 0.7 * (len(truth) - 1)
    assert len(taken.blocks) <= max(1, len(contents.heads) / 2)
    [note] = having(report(archive), "note")
    items = int(re.search(r"sampled.* come from ([\d,]+) of", text(note))[1].replace(",", ""))
    assert 1000 < items <= 2 * sampling.BUDGET


def test_where_the_sample_cuts_a_case_is_no_surprise(monkeypatch):
    monkeypatch.setattr(sampling, "BUDGET", 4000)
    steps = ["open", "read", "write", "close"]
    lines = [
        f"c{n - 9 * at + 100},{steps[at]}\n" for n in range(5027) for at in range(4) if 0 <= n - 9 * at < 5000
    ]
    tree = report(csr.compress("".join(["case,event\n", *lines]).encode(), level="fast", block_size=4096))
    assert "only a part of" in text(tree)
    assert not surprises(tree)


PAID = """Paid "now", isn't it $(true) `true` </code> !x"""


def shop(form="%Y-%m-%d %H:%M:%S", orders=1200):
    """An order every six seconds. Each hundredth is declined, and each 150th just gets no receipt."""
    lines = []
    for n in range(orders):
        steps = [("INFO", "Took the basket"), ("INFO", PAID)]
        steps += [("ERROR", "Card <b> was declined\n\tat a.B.c(B.java:1)")] * (n % 100 == 50)
        steps += [("FATAL", "Till is gone")] * (n == 601) + [("INFO", "Sent a receipt")] * (n % 150 != 7)
        when = (datetime(2024, 3, 1, 10) + timedelta(seconds=6 * n)).strftime(form)
        lines += [f"{when} {level} [order={70000 + n}] {message}\n" for level, message in steps]
    return "".join(lines).encode()


def lanes(tree):
    """Each severity's bars, as their tooltips."""
    return {text(lane.find(".//b")): [*map(text, lane.iter("title"))] for lane in having(tree, "lane")}


def total(bars):
    return sum(int(bar.split()[-1].replace(",", "")) for bar in bars)


@pytest.mark.parametrize("form", ["%Y-%m-%d %H:%M:%S", "%b %d %H:%M:%S"])
@pytest.mark.parametrize("block_size", [5000, 1 << 20])
def test_a_logs_page_opens_with_its_times_and_errors(run, monkeypatch, form, block_size):
    monkeypatch.setenv("TZ", "XYZ-5:30")
    archive = csr.compress(shop(form), level="fast", block_size=block_size)
    tree = parsed(run("comsr", "report", "-", "-o", "-", input=archive).stdout)
    assert [node.get("id") for node in tree.iter("section")][:3] == ["timeline", "errors", "rules"]
    assert re.search(r"From \d+-03-01 10:00:00 to \d+-03-01 11:59:54, in UTC\+05:30", text(tree))
    assert ("lack a year" in text(tree)) == ("%Y" not in form)
    bars = lanes(tree)
    assert [(name, total(own)) for name, own in bars.items()] == [("fatal", 1), ("error", 12), ("info", 3592)]
    assert bars["fatal"][0].endswith("-03-01 11:00:00: 1")
    found = [
        [text(row[0]), text(row[1]), figure(row[2]), text(row[3])[11:], text(row[4])[11:]]
        for row in rows(tree, "errors")
    ]
    assert found == [
        ["Card <b> was declined", "error", 12, "10:05:00", "11:55:00"],
        ["Till is gone", "fatal", 1, "11:00:06", "11:00:06"],
    ]
    assert text(section(tree, "surprises").find(".//mark")) == "Till is gone"


@pytest.mark.parametrize("name", ["it's a $HOME.csr", "-x.csr"])
def test_a_rules_command_prints_the_sequences_that_break_it(run, here, name):
    (here / name).write_bytes(csr.compress(shop(), level="fast"))
    tree = parsed(run("comsr", "report", "-o", "-", "--", name).stdout)
    broken = [row for row in rows(tree, "rules") if figure(row[4])]
    assert any("\", isn't it $(" in text(row) for row in broken)
    for row in broken:
        [command] = map(text, having(row, "command"))
        assert shlex.split(command)[:3] == ["comsr", "grep", "--breaks"]
        orders = set(re.findall(rb"order=(\d+)", run("bash", "-c", command).stdout))
        assert len(orders) == figure(row[4])


def test_a_large_logs_timeline_is_estimated_and_says_so(monkeypatch):
    monkeypatch.setattr(overview, "BUDGET", 40_000)
    tree = report(csr.compress(shop(), level="fast", block_size=5000))
    read, blocks = map(int, re.search(r"Only (\d+) of (\d+) blocks were read", text(tree)).groups())
    assert 2 < read <= 8 < blocks
    assert "Counted in the blocks that were read" in text(section(tree, "errors"))
    assert total(lanes(tree)["info"]) == pytest.approx(3592, rel=0.03)
    assert having(tree, "guessed")


def test_a_stray_time_does_not_squeeze_the_timeline():
    tree = report(csr.compress(b"1999-01-01 00:00:00 INFO Clock is unset\n" + shop(), level="fast"))
    assert "far from all others, are not drawn: " in text(tree)
    assert len(lanes(tree)["info"]) > 50


def test_a_log_without_times_or_severities():
    tree = report(csr.compress(b"Took it\nSent it\n" * 50, level="fast", format="log"))
    assert "No times were found" in text(section(tree, "timeline"))
    assert "No entry in the log states its severity" in text(section(tree, "errors"))


def test_a_logs_graph_leaves_tangled_rules_to_the_table():
    contents = Contents(io.BytesIO(csr.compress(shop(orders=30), level="fast")))
    rules = [csr.Rule(("Took", f"step {n}"), ("Sent",), 90 - n, 1.0, 90 - n) for n in range(6)]
    log = Log("a.csr", overview.overview_of(contents), background_of(contents))
    tree = parsed(page("a.csr", facts_of(contents), rules, sampling.take_sample(contents), log))
    assert (len(having(having(tree, "graph")[0], "rule")), len(rows(tree, "rules"))) == (2, 6)
    assert "The graph has the first 2" in text(tree)


def test_the_habits_of_the_other_commands(run):
    archive, out = Path("a.csr"), Path("page.html")
    archive.write_bytes(packed := csr.encode(jobs(30)))
    archive.chmod(0o600)

    def error(*flags, code=1):
        [line] = run("comsr", "report", *flags, code=code).stderr.splitlines()
        return line

    assert run("comsr", "report", archive, "-o", out).stderr == ""
    written = out.read_bytes()
    assert out.stat().st_mode & 0o777 == 0o600
    assert "page.html: already exists" in error(archive, "-o", out)
    assert "the output is the input" in error(archive, "-fo", archive)
    assert "a.csr: " in error(archive, "-fo", out, "--max-size", 10)
    assert "--output" in error(archive, code=2)
    archive.write_bytes(flipped(packed, len(packed) - 30))
    assert "damaged" in error(archive, "-fo", out)
    assert (sorted(os.listdir()), out.read_bytes()) == (["a.csr", "page.html"], written)
    archive.write_bytes(packed)
    out.write_text("old")
    run("comsr", "report", archive, "-fo", out)
    assert out.read_bytes() == written


def test_other_commands_do_not_load_the_page(run):
    code = "import sys, comsr_codec._cli.comsr.group; print(*sys.modules)"
    modules = run(sys.executable, "-c", code).stdout.decode().split()
    assert "comsr_codec._cli.comsr.group" in modules
    assert not {"comsr_codec._cli.printing.page", "comsr_codec._cli.outputs", "xml.etree.ElementTree"} & set(
        modules
    )
