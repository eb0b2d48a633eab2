"""An appended piece is read as the last one was, unless it has a header or plainly is something else."""

import io

import pytest
from helpers import blocks, labelled
from test_layouts import EXAMPLES

from comsr_codec._coding.block import BlockDecoder, encode_block
from comsr_codec._coding.levels import FAST
from comsr_codec._container.segments import SegmentWriter
from comsr_codec._layout.appends import reading_of
from comsr_codec._layout.splitter import Splitter
from comsr_codec._writing.packing import settings


def appended(*pieces, live=False, block_size=1 << 22):
    """Pack each piece, which is text or text and options. Return the sequences in short, and the notes."""
    archive, notes, splitter = b"", [], None
    for piece in pieces:
        data, options = piece if isinstance(piece, tuple) else (piece, {})
        contents = (BlockDecoder(block).content() for block in reversed(blocks(archive) if archive else []))
        previous = splitter.reading if live and splitter else reading_of(contents)
        splitter = Splitter(settings(**options).hints, block_size, notes.append, before=lambda r=previous: r)
        file = io.BytesIO()
        segment = SegmentWriter(file)
        for parsed in [
            *splitter.feed(data if isinstance(data, bytes) else data.encode()),
            *splitter.finish(),
        ]:
            segment.add(encode_block(parsed.content, [], FAST))
        segment.finish()
        archive += file.getvalue()
    return labelled(archive), notes


def short(sequences):
    return " ".join(f"{label or ''}:" + "/".join(map(str, items)) for label, items in sequences)


ORDER = {"case": "order", "event": "step"}
TABLE = "case,activity\n1,a\n"
NESTED = '{"e": "%s", "p": {"x": 1, "who": "u"}}\n'
CLICKS = '{"s": %d, "hits": [{"t": 1, "aid": %d}]}\n'

PIECES = [
    # Tables
    ("1:a/b/c 2:a", TABLE, "1,b\n", "2,a\n", "1,c"),
    ("1:a/b", TABLE, "\n", "", "case,activity\n", "1,b\n"),
    ("1:b", "case,activity\n", "1,b\n"),
    ("1:a/b/c", TABLE, "Activity;x;Case\nb;y;1\n", "c;z;1\n"),
    ("1:a/b", TABLE, "user_id,event\n1,b\n"),
    ("ann:view/buy bob:view", "user,event\nann,view\n", "bob,view\n", "ann,buy\n"),
    ("ann:action user:action", "user,event\nann,action\n", "user,action\n"),
    ("1:a/b/c", 'x;event;case\n"q;r";"a";"1"\n', ";b;1\r\n", 's ; "c" ; 1\n'),
    ("1:a/b/c", ("n,order,step\nx,1,a\n", ORDER), "y,1,b\n", ("z,1,c\n", ORDER)),
    ("1:a/b", ("order,step\n1,a\n", ORDER), "step,order\nb,1\n"),
    ("1:a/b/c", ("order,step\n1,a\n", ORDER), "1,b\n", "order,step\n1,c\n"),
    ("1:a", ("order,step\n", ORDER), ("1,a\n", ORDER)),
    ("7:1/2", ("1::7::9\n", {"case": "2", "event": "1"}), "2::7::9\n"),
    ("7:1/2", ("1  7\n", {"case": "2", "event": "1"}), " 2 7\n"),
    ("1:a b:1", TABLE, ("1,b\n", {"case": "2", "event": "1"})),
    ("1:a :1/2/3", TABLE, "1 2 3\n"),
    ("1:a :1/2/3/4 :5/6/7", TABLE, "1,2,3,4\n5,6,7\n"),
    ("1:a s1:5/6 s2:7/8", TABLE, "s1,5 6\ns2,7 8\n"),
    ("1:a :1/b", TABLE, ("1,b\n", {"format": "lines"})),
    ("1:a :x", TABLE, '["x"]\n'),
    # Lines
    ("s1:1/2 s2:3/4 s3:5 s4:6 s5:7/8", "s1,1 2\ns2,3 4\n", "s3,5\n", "s4,6\n", "s5,7 8\n"),
    ("s1:a/b/c s2:b/a s3:a s4:x y", "s1;a,b,c\ns2;b,a\n", "s3;a\n", "s4;x y\n"),
    (":a/b/c :b/a :place order", "a,b,c\nb,a\n", "place order\n"),
    (":a/b/c :b/a :x y/z", "a,b,c\nb,a\n", "x y,z\n"),
    ("s1:1/2 s2:2/3 s3:3 s4:4/5", "s1 1 2\ns2 2 3\n", "s3 3\n", "s4 4 5\n"),
    (
        "s1:a/b s2:b s3:a/c",
        "x,BlockId,Features\n0,s1,\"['a', 'b']\"\n",
        "1,s2,['b']\n",
        "2,s3,\"['a', 'c']\"\n",
    ),
    ("s1:a/b s2:b/a s3:c", "a b,s1\nb a,s2\n", "c,s3\n"),
    ("s1:1/2 s2:3/4 s3:5", "s1,1 2\ns2,3 4\n", "block,trace\ns3,5\n"),
    ("s1:a/b s2:c", "id,events\ns1,a b\n", "id,events\ns2,c\n"),
    (":1/2 s2:c", "1 2\n", "id,events\ns2,c\n"),
    (":1/2 :3/4/5", "1 2\n", "3,4,5\n"),
    (":1/2/3 :4/5", "1,2,3\n", "4 5\n"),
    (":1/2 s1:3/4", "1 2\n", "s1,3 4\n"),
    ("s1:1/2 s2:3/4 :5/6", "s1,1 2\ns2,3 4\n", "5 6\n"),
    (":1/2 :3/4", "1 2\n", "3 -1 4 -1 -2\n"),
    (":1/2 1:a", "1 2\n", TABLE),
    (":1/-1/-2 :2/-1/-2", ("1 -1 -2\n", {"format": "lines"}), "2 -1 -2\n"),
    # SPMF
    (":1 :[1, 2]/3", "1 -1 -2\n", "1 2 -1 3\n"),
    (":[1, 2] :[3, 4]", ("1 2\n", {"format": "spmf"}), "3 4\n"),
    (":1 :3/4", "1 -1 -2\n", "3 4\n"),
    # JSON
    ("u:a/b/c", (NESTED % "a", {"case": "p.who", "event": "e"}), NESTED % "b", NESTED % "c"),
    (
        "s:a/b",
        ('{"user_id": 1, "s": "s", "event": "a"}\n', {"case": "s"}),
        '{"user_id": 1, "s": "s", "event": "b"}\n',
    ),
    ("1:a/b", '{"case": 1, "event": "a"}\n', '{"user": 1, "action": "b"}\n'),
    ("1:7 2:8 3:9", (CLICKS % (1, 7), {"case": "s", "event": "aid"}), CLICKS % (2, 8), CLICKS % (3, 9)),
    ("1:a :b 2:c", '{"id": 1, "events": ["a"]}\n', '["b"]\n', '{"session": 2, "path": ["c"]}\n'),
    # Encodings
    (
        ":да/нет :a/b :нет/да",
        ("да нет\n".encode("cp1251"), {"encoding": "cp1251"}),
        "a b\n",
        "нет да\n".encode("cp1251"),
    ),
    (":да/нет :é/да", ("да нет\n".encode("cp1251"), {"encoding": "cp1251"}), "é да\n"),
    ("1:ポ/ソ", ("case|event\n1|ポ\n".encode("cp932"), {"encoding": "cp932"}), "1|ソ\n".encode("cp932")),
    ("1:a/語/b", TABLE.encode("utf-16"), "1,語\n".encode("utf-16-le"), "1,b\n"),
]


@pytest.mark.parametrize("live", [False, True], ids=["recalled", "live"])
@pytest.mark.parametrize(
    ("expected", "pieces"), [(row[0], row[1:]) for row in PIECES], ids=range(len(PIECES))
)
def test_pieces(expected, pieces, live):
    sequences, notes = appended(*pieces, live=live)
    assert (short(sequences), [note for note in notes if note != "found no sequences"]) == (expected, [])


@pytest.mark.parametrize(
    ("text", "expected"), [(text, found) for _, text, found in EXAMPLES], ids=range(len(EXAMPLES))
)
def test_a_file_appended_to_itself_is_read_the_same(text, expected):
    sequences, _ = appended(text, text)
    assert sequences in (expected * 2, [(label, items * 2) for label, items in expected])


def test_the_last_of_many_blocks_is_enough():
    rows = "".join(f"x,{n % 3},e{n}\n" for n in range(40))
    sequences, _ = appended(("n,order,step\n" + rows, ORDER), "y,1,last\n", block_size=50)
    assert (len(sequences), sequences[1][1][-1]) == (3, "last")


def test_a_splitter_keeps_its_reading_after_finishing():
    splitter = Splitter(settings().hints, 1 << 22, pytest.fail)
    found = []
    for data in (b"Report\n\ncase,event\n1,a\n", b"2,b\n", b"3,c\n"):
        found += [parsed.content.database.items for parsed in [*splitter.feed(data), *splitter.finish()]]
    assert found == [1, 1, 1]
