"""Ordinary files are understood, and others are not misread."""

import gzip
import lzma
import random

import pytest
import zstandard
from helpers import sample, understood

import comsr_codec as csr


def plain(*sequences):
    return [(None, list(sequence)) for sequence in sequences]


AB = [("s1", ["a", "b"]), ("s2", ["b"])]
NUMBERS = [("s1", [1, 2, 3]), ("s2", [2, 3]), ("s3", [3, 1])]

EXAMPLES = [
    ("spmf", "1 2 -1 3 -1 -2\n-2\n4 -1 -2", plain([[1, 2], 3], [], [4])),
    ("spmf", "@CONVERTED_FROM_TEXT\n@ITEM=1=apple\n# a\n% b\n1 -1 -2\n", plain([1])),
    ("spmf", "apple pear -1 fig -1 -2\n", plain([["apple", "pear"], "fig"])),
    ("spmf", "<0> 1 -1 <15> 2 3 -1 -2\n", plain([1, [2, 3]])),
    ("spmf", "1[4] 2[1] -1 3[22] -1 -2 SUtility:27\n2[1] -1 -2  SUtility: 1\n", plain([[1, 2], 3], [2])),
    ("spmf", "1 -1 2 -1\n3 -1\n", plain([1, 2], [3])),
    ("spmf", "1 -1 2 -1 3\n4 5 -1 6\n", plain([1, 2, 3], [[4, 5], 6])),
    ("spmf", "My data\n\n1 -1 -2\n2 -1 3 -\n\0\0\0004 -1 -2\n", plain([1], [2, 3], [4])),
    ("lines", "3 -1 4\n-5 2\n1 -2 7 7\n", plain([3, -1, 4], [-5, 2], [1, -2, 7, 7])),
    ("lines", "1 2  3 \n\n  \n007 1.0 NA -0\n", plain([1, 2, 3], ["007", "1.0", "NA", "-0"])),
    ("lines", "1\t2\t3 4\n4\t5\t6\n", plain([1, 2, 3, 4], [4, 5, 6])),
    ("lines", "place order\tpay\tship it\npay\n", plain(["place order", "pay", "ship it"], ["pay"])),
    ("lines", "a, b, c\nb,,\n,,,\nc,a,b,a\n", plain("abc", "b", "caba")),
    ("lines", 'a;"b;\nc";"say ""x"""\nb;a;a;b\n', plain(["a", "b;\nc", 'say "x"'], "baab")),
    ("lines", "a,b,c\nb,a,c\na,c,b\nc,a,a\n", plain("abc", "bac", "acb", "caa")),
    ("lines", "1,2\n3,4\n1,4\n", plain([1, 2], [3, 4], [1, 4])),
    ("lines", "#go #stop\n# a remark\n@me #go\n", plain(["#go", "#stop"], ["@me", "#go"])),
    ("lines", "%made today\n1 2\n#3\n2 1\n", plain([1, 2], [2, 1])),
    ("lines", "/a?x=1 /b.html\n/b.html /\n", plain(["/a?x=1", "/b.html"], ["/b.html", "/"])),
    ("lines", "s1,a b\ns2,b\n", AB),
    ("lines", "7,1 2\n8,\n", [("7", [1, 2]), ("8", [])]),
    ("lines", "id,events\ns1,a b\nid,events\ns2,b\n", AB),
    ("lines", "id,events\ns1,a\ns2,b\n", [("s1", ["a"]), ("s2", ["b"])]),
    ("lines", "name,path\ns1,a b\ns2,b\n", AB),
    ("lines", "path\nhome path\n", plain(["path"], ["home", "path"])),
    ("lines", "sequence\na b\nb\n", plain("ab", "b")),
    ("lines", '"s1";"a b"\n"s2";"b"\n', AB),
    ("lines", 's1,"a,b"\ns2,b\n', AB),
    ("lines", "s1\ta,b\ns2\tb\n", AB),
    ("lines", "s1: a b\ns2: b\n", AB),
    ("lines", "a b a,s1\nb a,s2\n", [("s1", list("aba")), ("s2", list("ba"))]),
    ("lines", "BlockId,Label,Features,Cost\ns1,ok,\"['a', 'b']\",1\ns2,bad,['b'],2\n", AB),
    ("lines", "s1,1,2,3\ns2,2,3\ns3,3,1\n", NUMBERS),
    ("lines", "s1 1 2 3\ns2 2 3\ns3 3 1\n", NUMBERS),
    ("lines", "block,trace\ns1,1 2 3\ns2,2 3\ns3,3 1\n", NUMBERS),
    ("lines", "Weekly report,\n,\ns1,1 2 3\ns2,2 3\ns\ns3,3 1\n", NUMBERS),
    ("lines", "Weekly report\n\na b a\nb a\nb b\n", plain("aba", "ba", "bb")),
    (
        "jsonl",
        '[1, "1", [2, 3], [4], 1.5]\n[]\n["\\u00e9\\n"]',
        plain([1, "1", [2, 3], 4, "1.5"], [], ["é\n"]),
    ),
    ("jsonl", '{"id": "s1", "events": ["a", "b"]}\n{"events":["b"],"n":{"id":1},"id":"s2"}\n', AB),
    ("jsonl", '{"id": 7, "events": [1]}\n{"events": [2]}\n{"id": "x", "eve\n', [("7", [1]), (None, [2])]),
    ("jsonl", '{"session": "s1", "path": ["a", "b"]}\n{"session": "s2", "path": ["b"]}\n', AB),
    ("events", "Case ID,Activity\ns1,a\ns2,b\ns1,b\n", AB),
    ("events", "EventId\tSESSION_ID\na\ts1\nb\ts1\nb\ts2\n", AB),
    ("events", "event_id;user_id;case_id;event\n1;u;s1;a\n2;u;s1;b\n3;u;s2;b\n", AB),
    ("events", "Activity,concept:name,case:concept:name\nx,a,s1\nx,b,s1\nx,b,s2\n", AB),
    (
        "events",
        'Log of May\n\ncase,event,note\ns1,a,"x,\ny"\n,,\n"s1", b \ns2\ns2,b,1,2,3\ncase,event,note\n',
        AB,
    ),
    ("events", 'case,event\ns1,a\ns9,"half\ns1,"b"\ns2,b\0\n', AB),
    (
        "events",
        'case,event\n007,NA\n7,1.0\nNA,"5"" disk"\n7,5\n',
        [("007", ["NA"]), ("7", ["1.0", 5]), ("NA", ['5" disk'])],
    ),
    (
        "events",
        '{"user_id": "s1", "event": "a", "tags": [1]}\n{"event": "b", "user_id": "s2"}\n'
        '{"user_id": "s1", "event": "b"}\n{"user_id": null, "event": "c"}\n',
        AB,
    ),
]


@pytest.mark.parametrize(
    ("layout", "text", "expected"), EXAMPLES, ids=[repr(text[:30]) for _, text, _ in EXAMPLES]
)
@pytest.mark.parametrize("block_size", [1, 1 << 22])
def test_examples(layout, text, expected, block_size):
    assert understood(text.encode(), block_size=block_size) == (layout, expected, [])


@pytest.mark.parametrize(
    "text",
    [
        "order,step,when\n1,a,x\n1,b,y\n2,a,z\n",
        "id,order,sequence,step\n1,1,1,a\n1,1,2,b\n2,2,1,a\n",
        "user_id,session_id,event\nu,1,a\nu,1,b\nv,2,a\n",
        '{"order": 1, "step": "a"}\n{"order": 1, "step": "b"}\n{"order": 2, "step": "a"}\n',
    ],
)
def test_ambiguous_columns_are_named_and_not_guessed(text):
    case, event = ("order", "step") if "order" in text else ("Session ID", None)
    layout, found, [note] = understood(text.encode())
    assert (layout, found) == ("events", [])
    assert "--case and --event" in note
    assert ("'step'" if event else "'user_id', 'session_id'") in note
    assert understood(text.encode(), case=case, event=event) == (
        "events",
        [("1", ["a", "b"]), ("2", ["a"])],
        [],
    )


def test_two_spellings_of_a_label_are_one_case():
    data = b'{"case": 7, "event": "a"}\n{"case": "7", "event": "b"}\n'
    assert understood(data)[1] == [("7", ["a", "b"])]


def test_a_table_without_a_header_takes_column_numbers():
    data = b"2024-01-01,s1,a\n2024-01-01,s2,b\n2024-01-02,s1,b\n"
    assert "--case" in understood(data)[2][0]
    assert understood(data, case="2", event="3")[1] == AB


def test_a_column_that_is_not_there_is_an_error():
    with pytest.raises(ValueError, match="no case column 'order'; the columns are 'case', 'event'"):
        csr.compress(b"case,event\n1,a\n", case="order")


def test_the_format_can_be_forced():
    assert understood(b"1 -1 -2\n", format="lines") == ("lines", plain([1, -1, -2]), [])
    assert understood(b"1 2\n", format="spmf") == ("spmf", plain([[1, 2]]), [])
    assert understood(b"1 2\n", format="raw") == ("raw", [], [])
    assert understood(b"1 2\n", format="jsonl") == ("jsonl", [], ["found no sequences"])


@pytest.mark.parametrize(
    ("data", "advice"),
    [
        (random.Random(0).randbytes(5000), "plain bytes"),
        (bytes(5000), "plain bytes"),
        (
            b"It was late, and the logs were long. Nobody read them.\nThey grew all the same, day by day.\n",
            "plain bytes",
        ),
        (b'[\n  {\n    "case": 1\n  }\n]\n', "--event names the key"),
        (gzip.compress(b"1 2\n", mtime=0), "gzip -dc"),
        (lzma.compress(b"1 2\n"), "xz -dc"),
        (zstandard.compress(b"1 2\n"), "zstd -dc"),
    ],
    ids=range(7),
)
def test_other_data_is_stored_raw_with_a_note(data, advice):
    layout, found, [note] = understood(data)
    assert (layout, found) == ("raw", [])
    assert "found no sequences" in note
    assert advice in note


def test_a_code_page_is_read_as_windows_1252_unless_named():
    _, found, [note] = understood("café €\n".encode("cp1252") + "é".encode() + b"\xe9\n")
    assert found == plain(["café", "€"], ["éé"])
    assert "--encoding" in note
    assert understood("да нет\n".encode("cp1251"), encoding="cp1251") == ("lines", plain(["да", "нет"]), [])
    assert understood(b"a b\nb c\n".decode().encode("utf-16-le"))[1] == plain("ab", "bc")


@pytest.mark.parametrize("name", ["nonsense", "cp037", "base64", "utf-7"])
def test_an_unusable_encoding_is_refused(name):
    with pytest.raises(ValueError, match=name):
        csr.compress(b"1\n", encoding=name)


def test_no_break_spaces_are_pointed_out():
    assert "no-break" in understood("a\xa0b c\n".encode())[2][0]


@pytest.mark.parametrize(
    ("start", "piece", "end", "elements"),
    [
        ("", "10 200 ", "\n", [10, 200]),
        ("big,", "10 200 ", "\n", [10, 200]),
        ("", '10,"a b",', "\n", [10, "a b"]),
        ("", "1 2[7] 3 -1 4 -1 ", "-2\n", [[1, 2, 3], 4]),
        ("[", '[1, 2, 3], "a", ', "[]]\n", [[1, 2, 3], "a"]),
        ('{"id": "big", "events": [', "[1, 2, 3], 4, ", "[]]}\n", [[1, 2, 3], 4]),
    ],
)
@pytest.mark.parametrize("block_size", [100_000, 100_003])
def test_a_line_longer_than_a_block_is_still_one_sequence(start, piece, end, elements, block_size):
    repeats = 2_500_000 // len(piece)
    _, found, notes = understood(
        (start + piece * repeats + end + start + piece + end).encode(), block_size=block_size
    )
    label = "big" if "big" in start else None
    assert (found, notes) == ([(label, elements * repeats), (label, elements)], [])


def test_an_endless_word_costs_only_its_line():
    _, found, [note] = understood(b"1 2\n" * 100 + b"x" * 2_500_000 + b"\n3 4\n", block_size=1000)
    assert found == plain(*[[1, 2]] * 100, [3, 4])
    assert "1 MiB" in note


def test_a_table_wider_than_the_column_limit():
    extra = "".join(f",c{n}" for n in range(400))
    assert understood(f"x{extra},case,event\n0{extra},s1,a\n1{extra},s2,b\n2{extra},s1,b\n".encode())[1] == AB


def saved_again(text):
    lines = text.splitlines()
    yield from (text.replace("\n", end).encode() for end in ("\r\n", "\r", " \n", "\n\n"))
    yield from (text.encode(encoding) for encoding in ("utf-8-sig", "utf-16"))
    yield "".join(line + ("\r\n" if n % 2 else "\n") for n, line in enumerate(lines)).encode()
    yield "\n".join([*lines[:500], "\0" * 4096, *lines[500:]]).encode()
    yield from (text.replace(",", separator).encode() for separator in (";", "\t", ", "))
    yield "".join('"' + line.replace(",", '","') + '"\n' for line in lines).encode()
    yield b"Weekly report\n\n" + text.encode()


@pytest.mark.parametrize("kind", ["shop", "events"])
def test_a_file_saved_another_way_packs_within_five_percent(kind):
    clean = csr.compress(sample(kind, 400_000))
    sequences = csr.decode(clean)
    for variant in saved_again(sample(kind, 400_000).decode()):
        archive = csr.compress(variant)
        assert csr.decode(archive) == sequences, variant[:60]
        assert len(archive) < 1.05 * len(clean), variant[:60]
