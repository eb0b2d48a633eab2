"""An archive's rules have their true counts however its blocks fall, and their exceptions can be found."""

import io
import json
import random
import re
from collections import Counter

import naive
import pytest
from helpers import Pipe, blocks, labelled, sample

import comsr_codec as csr
from comsr_codec import _kernels
from comsr_codec._layout import splitter
from comsr_codec._search import counting
from comsr_codec._search.stories import by_story, telling


def itemsets(sequence):
    return [element if isinstance(element, list) else [element] for element in sequence]


def truth(sequences, x, y):
    """Return the sequences that hold the rule, and those that break it."""
    having = [n for n, own in enumerate(sequences) if set(x) <= {i for s in itemsets(own) for i in s}]
    holding = [n for n in having if naive.holds(itemsets(sequences[n]), x, y)]
    return holding, sorted(set(having) - set(holding))


def check_counts(archive, file=io.BytesIO):
    sequences = [sequence for _, sequence in labelled(archive)]
    with csr.open(file(archive)) as reader:
        assert reader.rules
        for rule in reader.rules:
            holding, breaking = truth(sequences, rule.antecedent, rule.consequent)
            assert (rule.support, rule.confidence) == (len(holding), len(holding) / len(holding + breaking))
            assert list(reader.search(rule.antecedent, rule.consequent)) == holding
            assert list(reader.search(rule.antecedent, rule.consequent, broken=True)) == breaking
        order = [(-len(rule.antecedent + rule.consequent), -rule.support) for rule in reader.rules]
        assert order == sorted(order)
        return reader.rules


@pytest.mark.parametrize("kind", ["shop", "events", "log", "json-log", "xes"])
@pytest.mark.parametrize("block_size", [6000, 1 << 20])
def test_counts_are_those_of_the_whole_archive(monkeypatch, kind, block_size):
    monkeypatch.setattr(counting, "_AT_ONCE", 2000)
    data = sample(kind, 60_000 if kind in ("log", "json-log", "xes") else 15_000)
    archive = csr.compress(data, level="fast", block_size=block_size)
    assert (len(blocks(archive)) > 1) == (block_size == 6000)
    check_counts(archive)


def test_itemsets_and_lines_that_span_blocks_from_a_pipe(monkeypatch):
    monkeypatch.setattr(splitter, "LOOKAHEAD", 20)
    rng = random.Random(0)
    db = [[rng.sample(range(6), rng.randrange(3)) for _ in range(rng.randrange(40))] for _ in range(40)]
    archive = csr.encode(db, level="records", block_size=90)
    assert any(block.summary.source.continues for block in blocks(archive))
    check_counts(archive, Pipe)


def test_one_sequence_in_many_blocks_has_a_support_of_one():
    lines = (
        f"2026-03-01 10:00:00 INFO {step} {n}\n" for n in range(200) for step in ("Woke", "Polled", "Slept")
    )
    archive = csr.compress("".join(lines).encode(), level="fast", block_size=4000, case="")
    assert len(blocks(archive)) >= 4
    assert {(rule.support, rule.confidence) for rule in check_counts(archive)} == {(1, 1)}


def test_two_spellings_of_an_item_count_as_one():
    lines = ['["a", "\\u00e9", "z"]', '["a", "é", "z"]', '["é", "\\u00e9", "a", "z"]'] * 9
    rules = check_counts(csr.compress("\n".join(lines).encode(), level="records"))
    assert len({(frozenset(r.antecedent), frozenset(r.consequent)) for r in rules}) == len(rules)


def test_items_are_decoded_once_and_only_if_the_counts_need_it(run, here, monkeypatch):
    one, several = (csr.compress(sample("events"), block_size=size) for size in (1 << 20, 4000))
    calls, real = [], _kernels.items_decode
    monkeypatch.setattr(_kernels, "items_decode", lambda *arguments: calls.append(1) or real(*arguments))
    assert csr.open(io.BytesIO(one)).rules
    assert not calls
    reader = csr.open(io.BytesIO(several))
    reader.rules.clear()
    assert reader.rules
    assert len(calls) == len(blocks(several))


STEPS = ["Opened cart", "Entered address", "Charged <*>", "Sent receipt", "Booked delivery"]


def shop():
    """Orders, of which every 50th gets no receipt and a few begin oddly, among a few jobs."""
    for n in range(1500):
        steps = [STEPS[1], STEPS[0], *STEPS[2:]] if n < 100 else STEPS
        steps = steps[:3] if n % 50 == 7 else steps[: 5 - (n % 4 == 0)]
        if n % 10 == 3:
            steps = ["Woke the worker", "Copied the backup", "Archived the backup"]
        for step in steps:
            message = step.replace("<*>", str(n))
            yield f"2026-03-01 10:{n // 60:02}:{n % 60:02} INFO [order={70000 + n}] {message}\n"


@pytest.fixture(scope="module")
def packed():
    return csr.compress("".join(shop()).encode(), level="fast", block_size=40_000)


@pytest.fixture
def log(here, packed):
    (here / "log.csr").write_bytes(packed)
    return [sequence for _, sequence in labelled(packed)]


def listed(output):
    """Yield each rule of a log's listing as its sides and its figures."""
    for text in output.decode().strip("\n").split("\n\n"):
        *lines, figures = text.split("\n")
        arrow = next(at for at, line in enumerate(lines) if line.startswith("==> "))
        items = [line[4:] for line in lines]
        yield items[:arrow], items[arrow:], dict(re.findall(r"#(\w+): (\S+)", figures))


@pytest.mark.parametrize("command", ["rules", "mine --algorithm ful --minsup 0.05 --minconf 0.5"])
def test_a_logs_rules_read_as_stories(run, log, command):
    rules = list(listed(run("comsr", *command.split(), "log.csr").stdout))
    order = [*STEPS, "Woke the worker", "Copied the backup", "Archived the backup"]
    for x, y, figures in rules:
        holding, breaking = truth(log, x, y)
        assert (int(figures["SUP"]), int(figures["BREAKS"])) == (len(holding), len(breaking))
        assert len(figures["CONF"]) <= 5
        assert (figures["CONF"] == "1.0") == (not breaking)
        if len(holding) > 100:
            assert (x, y) == (sorted(x, key=order.index), sorted(y, key=order.index))
    assert any(x != sorted(x) for x, _, _ in rules)
    assert any(figures["BREAKS"] != "0" for *_, figures in rules)
    assert Counter("backup" in " ".join(y) for _, y, _ in rules[:2]) == {True: 1, False: 1}
    full = json.loads(run("comsr", *command.split(), "log.csr", "--json").stdout)["rules"]
    assert len(full) == len(rules) > 2
    assert {tuple(rule) for rule in full} == {("antecedent", "consequent", "support", "confidence", "usage")}
    assert all(rule["antecedent"] == sorted(rule["antecedent"]) for rule in full)


def test_a_rule_with_one_exception_is_not_rounded_to_certain(run, here):
    lines = (
        f"10:00:00 INFO [order={n}] {step} it\n"
        for n in range(3000)
        for step in ["Took", "Sent"][: 1 + (n != 9)]
    )
    (here / "log.csr").write_bytes(csr.compress("".join(lines).encode(), level="fast"))
    assert b"#SUP: 2999 #CONF: 0.999 #USAGE: 2999 #BREAKS: 1\n" in run("comsr", "rules", "log.csr").stdout


def ids(done):
    return [int(json.loads(line)["id"]) - 70000 for line in done.stdout.splitlines()]


def test_cat_prints_what_breaks_a_rule(run, log):
    unpaid = list(range(7, 1500, 50))
    done = run("comsr", "cat", "log.csr", "--breaks", "Charged ==> receipt")
    assert (ids(done), done.stderr) == (unpaid, "")
    both = ["--breaks", "Charged ==> receipt", "--rule", "address ==> cart"]
    assert ids(run("comsr", "cat", "log.csr", *both)) == [7, 57]
    assert ids(run("comsr", "cat", "log.csr", *both, "--sequences", "50:")) == [57]
    assert [ids(run("comsr", "cat", "log.csr", *both, "--id", label)) for label in (70007, 70008)] == [
        [7],
        [],
    ]


def test_blocks_that_lack_the_consequent_still_have_breaks():
    for pieces in (
        [b"1 2\n", b"1 3\n2 1\n4\n"],
        [b"case,event\na,1\na,2\n", b"case,event\nb,1\nc,2\n", b"case,event\nc,1\n"],
    ):
        with csr.open(io.BytesIO(b"".join(map(csr.compress, pieces)))) as reader:
            assert list(reader.search([1], [2], broken=True)) == [1, 2]
            assert list(reader.search([1], [9], broken=True)) == [0, 1, 2]
            assert list(reader.search([9], [1], broken=True)) == []


def test_a_term_that_matches_nothing_is_named(run, here, log):
    done = run("comsr", "cat", "log.csr", "--rule", "Charged,Refunded ==> receipt")
    assert (done.stdout, done.stderr) == (b"", "comsr: log.csr: no item matches the term 'Refunded'\n")
    done = run("comsr", "cat", "log.csr", "--breaks", "Woke ==> Slept")
    assert (len(ids(done)), done.stderr) == (150, "comsr: log.csr: no item matches the term 'Slept'\n")
    archive = csr.compress(b"1 2 3\n") + csr.compress(b"4 5\n")
    assert (
        "'1 2'; commas separate items"
        in run("comsr", "cat", "-", "--rule", "1 2 ==> 3", input=archive).stderr
    )
    assert run("comsr", "cat", "-", "--rule", "1 ==> 5", input=archive).stderr == ""


def test_the_report_has_the_same_figures(run, log):
    page = run("comsr", "report", "log.csr", "-o", "-").stdout.decode()
    rows = re.findall(r"<td>([\d,]+)</td><td>[\d.&gt;]+%</td><td>([\d,]+)</td></tr>", page)
    figures = [(own["SUP"], own["BREAKS"]) for *_, own in listed(run("comsr", "rules", "log.csr").stdout)]
    assert rows
    assert [(support.replace(",", ""), breaks.replace(",", "")) for support, breaks in rows] == figures[
        : len(rows)
    ]


def test_rules_that_tell_little_come_last():
    whole = csr.Rule(("a", "b"), ("c",), 90, 0.9, 90)
    small = csr.Rule(("d",), ("e",), 5, 1.0, 5)
    part = csr.Rule(("a",), ("c",), 90, 0.9, 500)
    once = csr.Rule(("p", "q"), ("r",), 1, 1.0, 900)
    failing = csr.Rule(("x",), ("y",), 300, 0.2, 300)
    assert by_story([once, part, failing, small, whole]) == [whole, small, once, failing, part]
    assert telling([once]) == [once]


def test_stack_frames_and_lines_without_a_case_make_no_rules():
    frames = "".join(f"\tat shop.{name}.run({name}.java:7)\n" for name in ("Till", "Desk", "Door", "Main"))
    chores = "".join(f"10:00:00 INFO {chore}\n" for chore in ("Swept the floor", "Fed a cat", "Woke up"))
    lines = (
        f"10:00:00 INFO [order={70000 + n}] Took it\n"
        f"10:00:00 ERROR [order={70000 + n}] Lost the key\n{frames}"
        f"10:00:00 INFO [order={70000 + n}] Sent a letter\n{chores * (n % 3 == 0)}"
        for n in range(300)
    )
    with csr.open(io.BytesIO(csr.compress("".join(lines).encode(), level="fast"))) as reader:
        items = {item for rule in reader.rules for item in rule.antecedent + rule.consequent}
    assert items == {"Took it", "Lost the key", "Sent a letter"}
