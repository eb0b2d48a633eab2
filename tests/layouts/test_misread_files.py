"""Forms of input that are easy to misread are read rightly, or get a note that names the cause."""

import json

import pytest
from helpers import ROOT, understood
from test_appended_pieces import appended, short

from comsr_codec._layout.detect import Hints, Sample
from comsr_codec._layout.detect.lines import guess_lines
from comsr_codec._layout.detect.numbers import read_numbers

CASES = ROOT / "tests" / "cases"
EXPECTED = json.loads((CASES / "expected.json").read_text())


@pytest.mark.parametrize("name", EXPECTED)
def test_cases(name):
    """Each has its flags, any text that it is appended to, and its sequences or the words of its note."""
    case, data = EXPECTED[name], (CASES / name).read_bytes()
    options = {flag[2:]: value for flag, value in zip(case["flags"][::2], case["flags"][1::2], strict=True)}
    found, notes = appended(case["after"], data) if "after" in case else understood(data, **options)[1:]
    assert len(notes) <= 1
    if "sequences" in case and (found or "says" not in case):
        assert found == [(sequence.get("id"), sequence["events"]) for sequence in case["sequences"]]
        assert "says" in case or not notes
    else:
        assert [word for word in case["says"] if word not in notes[0]] == []
    assert [word for word in case.get("never", []) if word in "".join(notes)] == []


def lines(*objects):
    return "".join(json.dumps(each) + "\n" for each in objects)


BY_NUMBER = {"case": "1", "event": "2"}
HITS = lines({"m": {"s": 1, "hits": [{"t": 1, "p": {"id": "a"}}, {"t": 2}, {"p": {"id": "b"}, "t": [3]}]}})

READ = [
    # Which row is the header
    ("1:2/3 2:1", "1,2\n1,3\n2,1\n", BY_NUMBER),
    ("u1:view u2:cart", "u1,view\nu2,cart\n", BY_NUMBER),
    ("1:a 2:b", "col1,col2\n1,a\n2,b\n", BY_NUMBER),
    ("ann:a bob:b", "who,what\nann,a\nbob,b\n", BY_NUMBER),
    ("1:a", "2023,2024\n1,a\n", {"case": "2023", "event": "2024"}),
    ("u:a", "0,1\nu,a\n", {"case": "0", "event": "1"}),
    ("1:a 2:b", "x,step\n1,a\n2,b\n", {"case": "1", "event": "step"}),
    # Index columns
    ("s1:a/b", ",case,event\n0,s1,a\n1,s1,b\n", {}),
    ("s1:a/b", '"case","event"\n"1","s1","a"\n"2","s1","b"\n', {}),
    ("0:a/b 1:b", ",EventSequence\n0,a b\n1,b\n", {}),
    ("0:a/b/c 1:b/a", ",0,1,2\n0,a,b,c\n1,b,a,\n", {}),
    ("s1:a/b s2:b", "Unnamed: 0\tLabel\tBlockId\tEvents\n0\tok\ts1\ta b\n1\tok\ts2\tb\n", {}),
    # A few labelled lines
    ("ann:a/b/c bob:a/b cy:a/b", "ann,a b c\nbob,a b\ncy,a b\n", {}),
    ("u1:x/y u2:a u3:a", "u1,x y\nu2,a\nu3,a\n", {}),
    # Other separators
    ("1:Alien: 3/Up", "user::item::time\n1::Alien: 3::5\n1::Up::6\n", {}),
    ("1:a/b c", 'user  item time\n 1 a 5\n1\t"b c" 6 \n', {}),
    ("1:5/6", "# pairs\n1 5\n1   6\n", BY_NUMBER),
    ("1:a,b/c/d", "1 a,b\n1 c\n1 d\n", BY_NUMBER),
    (":std::vector/std::map :std::map/a::b", "std::vector std::map\nstd::map a::b\n", {}),
    # SPMF
    (":1/[2, 3] :4", "* 1 -3 1 -1 2 3 -1\n2 2 -3 4 -1\n", {}),
    (":[1, 2]/3", "<0> 1(2) 2(15) -1 <1> 3(1) -1 -2\n", {}),
    (":1/2 :3 :4", "1 -1 2 -1 -2 3 -1 -2 4 -1 -2\n", {}),
    (":1/-1/1/1 :1/1/-1/-1/1", "1 -1 1 1\n1 1 -1 -1 1\n", {}),
    # JSON
    ("u:a", lines({"user": {"id": "u", "n": 1}, "event": {"type": "a", "id": 1}}), {}),
    ("u:a", lines({"a.b": "u", "a": {"e": "a"}}), {"case": "a.b", "event": "a.e"}),
    ("u:a", lines({"c": {"d": {"who": "u"}}, "event": "a"}), {"case": "who"}),
    ("u:a", lines({"é": {"ü": "u"}, "event": "a"}), {"case": "é.ü"}),
    ("1:a/b", HITS, {"case": "m.s", "event": "m.hits.p.id"}),
    ("1:a/b", HITS, {"case": "s", "event": "p.id"}),
    ("1:a/b", lines({"id": 1, "events": [{"activity": "a"}, {"activity": "b"}]}), {}),
    ("7:x", lines({"k": 7, "a": [1], "b": ["x"]}), {"case": "k", "event": "b"}),
    ("7:1/2", lines({"id": 7, "data": {"events": [1, 2]}}), {}),
    ("u:buy", lines({"user_id": "u", "event_name": "buy", "items": [{"item_id": 1}]}), {}),
    # Clicks
    ("1:31/7", "userId,movieId,rating\n1,31,2.5\n1,7,3.0\n", {}),
    ("1:31", "user_id:token\titem_id:token\ttimestamp:float\n1\t31\t5\n", {}),
    ("s://a/b", "session,url\ns,/\ns,a\ns,b\n", {}),
    ("s:view", "session,page,event\ns,home,view\n", {}),
    ("s:home", lines({"session_id": "s", "page": "home"}), {}),
    (":user/page/item :item/user", "user,page,item\nitem,user\n", {}),
]


@pytest.mark.parametrize(("expected", "text", "options"), READ, ids=range(len(READ)))
def test_read_without_a_note(expected, text, options):
    _, found, notes = understood(text.encode(), **options)
    assert (short(found), notes) == (expected, [])


NOTED = [
    ("", "1 11 5 978300001\n2 12 3 978300002\n1 13 4 978300003\n", {}, "--case and --event"),
    ("", "1,11,4.5\n1,12,3.0\n2,11,1.0\n", {}, "--case and --event"),
    ("", "u1,view\nu2,cart\nu1,buy\n", {}, "--case and --event"),
    (":ann/a :bob/b :ann/b", "ann a\nbob b\nann b\n", {}, "each line as a sequence of 2 items"),
    ("ann:a bob:b", "ann,a\nbob,b\n", BY_NUMBER, "first row ('ann', 'a') as an event"),
    ("p:a/a q:b/b", "wer,was\np,a\np,a\nq,b\nq,b\n", BY_NUMBER, "first row ('wer', 'was') as a header"),
    ("1:5", "user,url,item_id\n1,/a,5\n", {}, "took 'item_id' as the event, not 'url'"),
    ("u:c", "user_id,event\n,a\n,b\nu,c\n", {}, "2 of 3 rows are no events: their case, 'user_id', is empty"),
    ("", lines({"user_id": None, "event": "a"}), {}, "their case, 'user_id', is empty; pass --case"),
    ("", "case,event\n1,\n2,\n", {}, "their event, 'event', is empty; pass --event"),
    (
        "s:a/b",
        "user_id,session,event\n,s,a\n,s,b\n",
        {},
        "took 'session' as the case, as 'user_id' is mostly",
    ),
    (":x", lines({"a": 1, "b": 2, "c": 3, "tags": ["x"]}), {}, "took the list 'tags'"),
    ("", lines({"event": "a", "p": {"who": 1}}), {}, "the case among the columns 'event', 'p', 'p.who'"),
]


@pytest.mark.parametrize(("expected", "text", "options", "words"), NOTED, ids=range(len(NOTED)))
def test_a_doubt_gets_one_note(expected, text, options, words):
    _, found, [note] = understood(text.encode(), **options)
    assert short(found) == expected
    assert words in note


def test_cases_that_go_empty_late_in_a_file_are_counted():
    data = b"case,event\n" + b"1,a\n" * 200 + b",b\n" * 100
    assert understood(data, block_size=100)[2][0].startswith("100 of 300 rows are no events")


def test_a_key_that_no_list_has_is_an_error():
    with pytest.raises(ValueError, match=r"'aid'; choose among .*'m\.hits\.p\.id'"):
        understood(HITS.encode(), event="aid")


def test_a_list_of_objects_longer_than_a_block():
    events = [{"p": {"aid": n % 7, "x": {}}, "ts": n} for n in range(40_000)]
    data = lines({"id": 1, "events": [{"p": {"aid": 1}}]}, {"id": 2, "events": events}).encode()
    found = understood(data, event="p.aid", block_size=100_000)[1]
    assert found == [("1", [1]), ("2", [n % 7 for n in range(40_000)])]


def awkward_words(encoding):
    """Return characters whose second bytes are ASCII marks, each alone and among others."""
    pairs = (bytes([lead, trail]) for trail in b"|\\[]{}@;:" for lead in range(0x81, 0xFF))
    found = {}
    for pair in pairs:
        text = pair.decode(encoding, "replace")
        if len(text) == 1 and text.encode(encoding, "replace") == pair:
            found[pair[1]] = text
    return [*found.values(), "".join(found.values()) + "x", "가" if encoding in ("cp949", "euc_kr") else "中"]


@pytest.mark.parametrize(
    "encoding", ["cp932", "shift_jis", "gbk", "gb18030", "big5", "cp950", "johab", "cp949", "euc_jp"]
)
def test_second_bytes_are_no_separators(encoding):
    words = awkward_words(encoding)
    name, rows = words[0], [words, words[::-1], words]
    expected = [(f"{name}{n}", row) for n, row in enumerate(rows)]
    events = [(label, word) for label, row in expected for word in row]

    def dump(value):
        return json.dumps(value, ensure_ascii=False)

    for texts, options in (
        ([f"{label},{' '.join(row)}" for label, row in expected], {}),
        ([f"{label}\t{'|'.join(row)}" for label, row in expected], {}),
        ([dump({name: label, "events": row}) for label, row in expected], {"case": name}),
        ([f"{name}名|event", *map("|".join, events)], {"case": f"{name}名"}),
        ([dump({name: {name: label}, "event": word}) for label, word in events], {"case": f"{name}.{name}"}),
    ):
        data = "\n".join(texts).encode(encoding)
        assert understood(data, encoding=encoding, block_size=50, **options)[1:] == (expected, []), texts


def test_a_character_that_the_code_page_lacks_costs_only_its_item():
    data = b'["\x83\\\xfc\xfc", "a"]\n["a"]\n["a"]\n'
    assert [len(items) for _, items in understood(data, encoding="cp932")[1]] == [2, 1, 1]


@pytest.mark.parametrize("label", ["", "blk_{},", "{},"])
def test_the_quick_look_at_numbers_agrees_with_the_full_one(label):
    text = "".join(label.format(n) + "5 22 " * (n % 4) + "7\n" for n in range(30))
    sample = Sample(text.encode(), Hints())
    assert read_numbers(sample) == guess_lines(sample)
    assert read_numbers(sample).dialect.label_separator == (ord(",") if label else 0)
