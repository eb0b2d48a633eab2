"""Files written with every irregularity give back both their bytes and their sequences."""

import json

from helpers import understood
from hypothesis import given
from hypothesis import strategies as st

numbers = st.integers(0, 40)
words = st.sampled_from(["login", "view", "buy", "café", "E5", "NA", "007", "1.0"])
cells = st.one_of(numbers, words, st.sampled_from(["place order", "a,b", "a;b", "two\nlines", 'say "x"']))
blanks = st.sampled_from([" ", " ", "  ", "\t"])
padding = st.sampled_from(["", "", " ", "  "])


def check(draw, layout, lines, expected, odd=(), top=()):
    """Save the lines as some program might, with blank and odd lines among them."""
    ends = st.sampled_from(draw(st.sampled_from([["\n"], ["\r\n"], ["\r"], ["\n", "\r\n", "\r"]])))
    lines = list(lines)
    for extra in draw(st.lists(st.sampled_from(["", "  ", "\0\0\0", *odd]), max_size=3)):
        lines.insert(draw(st.integers(1, len(lines))), extra)
    text = "".join(line + draw(ends) for line in [*top, *lines])
    text = text.rstrip("\r\n") if draw(st.booleans()) else text
    encoding = draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]))
    data = (("\ufeff" if encoding == "utf-16-be" else "") + text).encode(encoding)
    assert understood(data, block_size=draw(st.sampled_from([40, 1 << 22])))[:2] == (layout, expected)


def nested(sequence):
    return [itemset[0] if len(itemset) == 1 else itemset for itemset in sequence]


def itemset_sequences(items, least=0):
    return st.lists(
        st.lists(st.lists(items, min_size=1, max_size=3), min_size=least, max_size=5), min_size=4, max_size=8
    )


def title(draw):
    return draw(st.sampled_from([[], [], ["Weekly report", ""]]))


@given(st.data(), itemset_sequences(numbers | words, 1), st.booleans(), st.booleans(), st.booleans())
def test_spmf(data, db, stamps, utilities, closed):
    lines = []
    for sequence in db:
        tokens = []
        for time, itemset in enumerate(sequence):
            tokens += (
                [f"<{time}>"] * stamps + [f"{item}[3]" if utilities else item for item in itemset] + [-1]
            )
        tokens += [-2] * closed + ["SUtility:27"] * utilities
        lines.append("".join(f"{token}{data.draw(blanks)}" for token in tokens))
    expected = [(None, nested(sequence)) for sequence in db]
    check(data.draw, "spmf", lines, expected, ["# note", "%x", "@ITEM=1=a"], title(data.draw))


@given(
    st.data(),
    st.sampled_from([numbers, words]),
    st.sampled_from(" \t,;"),
    st.sampled_from(["", ",", ";", "\t"]),
)
def test_lines(data, items, separator, label_separator):
    db = data.draw(st.lists(st.lists(items, min_size=3, max_size=8), min_size=4, max_size=8))
    db.append(db[0] * 2)
    labelled = label_separator not in ("", separator)
    expected = [(f"s{n}" if labelled else None, sequence) for n, sequence in enumerate(db)]
    lines = [
        (f"{label}{label_separator}" if labelled else "")
        + "".join(f"{separator}{data.draw(padding)}{item}" for item in sequence)[1:]
        + data.draw(padding)
        for label, sequence in expected
    ]
    header = [f"Session ID{label_separator}Events"] if labelled and data.draw(st.booleans()) else []
    check(data.draw, "lines", lines, expected, ["# note"], title(data.draw) + header)


@given(st.data(), itemset_sequences(cells), st.booleans())
def test_json_lines(data, db, objects):
    expected = [(f"s{n}" if objects else None, nested(sequence)) for n, sequence in enumerate(db)]
    lines = []
    for label, events in expected:
        value = dict(data.draw(st.permutations([("id", label), ("events", events)]))) if objects else events
        separators = data.draw(st.sampled_from([(",", ":"), (", ", ": ")]))
        lines.append(
            json.dumps(value, separators=separators, ensure_ascii=data.draw(st.booleans()))
            + data.draw(padding)
        )
    check(data.draw, "jsonl", lines, expected, [lines[0][:-3].rstrip("]} ")])


rows = st.lists(
    st.tuples(st.sampled_from(["c1", "007", "7", "Zoë", "x y"]), cells, cells), min_size=4, max_size=15
)
case_names = st.sampled_from(["case:concept:name", "Case ID", "session_id", "USER_ID"])
event_names = st.sampled_from(["concept:name", "Activity", "event", "EventId"])


def by_case(table):
    cases = {}
    for case, event, _ in table:
        cases.setdefault(case, []).append(event)
    return list(cases.items())


@given(st.data(), rows, case_names, event_names, st.sampled_from(",;\t"), st.permutations(range(3)))
def test_separated_tables(data, table, case, event, separator, order):
    def line(row):
        texts = [str(row[column]) for column in order]
        if order[2] == 2 and row is not header and data.draw(st.booleans()):
            texts = data.draw(st.sampled_from([texts[:2], [*texts, "more"]]))
        quoted = [
            t if not set(t) & set(',;"\n') and data.draw(st.booleans()) else '"' + t.replace('"', '""') + '"'
            for t in texts
        ]
        return separator.join(data.draw(padding) + text + data.draw(padding) for text in quoted)

    header = (case, event, "note")
    check(
        data.draw,
        "events",
        map(line, table),
        by_case(table),
        [separator * 2, "c"],
        [*title(data.draw), line(header)],
    )


@given(st.data(), rows, case_names, event_names)
def test_json_tables(data, table, case, event):
    members = [
        data.draw(st.permutations(list(zip((case, event, "note"), row, strict=True)))) for row in table
    ]
    lines = [json.dumps(dict(pairs), ensure_ascii=False) for pairs in members]
    check(data.draw, "events", lines, by_case(table), [lines[0][:-1]])
