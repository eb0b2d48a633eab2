"""Names that are plain words leave the templates, in whatever blocks and appends they stand."""

import io
import itertools

import msgpack
import pytest
from helpers import blocks, joined, labelled, understood

import comsr_codec as csr
from comsr_codec._layout.log.templates.names import MANY
from comsr_codec._layout.parts import Part
from comsr_codec.dask import read_archives, read_entries

NAMES = ["".join(parts) for parts in itertools.product("bdfklmrt", ("ano", "eli", "oru", "umi", "ira"))]


def log_of(messages):
    return "".join(f"2025-03-01 10:00:{n % 60:02} INFO {text}\n" for n, text in enumerate(messages)).encode()


def templates(archive):
    return {item for _, items in labelled(archive) for item in items}


def filled(line, names=NAMES):
    others = names[7:] + names[:7]
    return [line.format(a=a, b=b, A=a.title(), B=b.title()) for a, b in zip(names, others, strict=True)]


@pytest.mark.parametrize(
    ("line", "template"),
    [
        ("Mounted share {a}", "Mounted share <*>"),
        ("{a} logged in", "<*> logged in"),
        ("Order placed by {A} {B} with 3 items", "Order placed by <*> with <*> items"),
        ("Build of {a} requested by {b}", "Build of <*> requested by <*>"),
        ("Stopped at {a} {b} for the night", "Stopped at <*> for the night"),
        ("Command line argument: --{a} {b} {a} now", "Command line argument: <*>"),
    ],
)
def test_many_names_are_a_variable(line, template):
    with csr.open(io.BytesIO(csr.compress(log_of(filled(line)[:32])))) as archive:
        entries = list(archive.entries())
    assert {entry.template for entry in entries} == {template}
    assert NAMES[0] in entries[0].variables[0].lower()


@pytest.mark.parametrize(
    "messages",
    [
        filled("Payment was {a}", NAMES[: MANY - 1]),
        filled("Job was {a}ed"),
        filled("Seen event={a} here"),
        filled("{a}(3) = 0"),
        filled("{a} 7"),
        filled("[{A} (ms): 7]"),
    ],
    ids=["few", "verbs", "values", "calls", "alone", "first"],
)
def test_outcomes_and_events_stay(messages):
    assert len(templates(csr.compress(log_of(messages * 5), format="log"))) == len(messages)


VARIANTS = """
Call from 1.2.3.4 () ended|Call from 1.2.3.4 (a1.example.org) ended|Call from <*> (<*>) ended
Closed, 7 bytes sent|Closed, 7000 bytes (6.8 KB) sent|Closed, <*> bytes<*> sent
No such page, client: 1.2.3.4|No such page, client: 1.2.3.4, referrer: "x"|No such page, client: <*>
Loaded table t1 from disk|Loaded table Orders{7} from disk|Loaded table <*> from disk
Ran the boot step open_files now|Ran the boot step start_pool now|Ran the boot step <*> now
Deploying the web folder [/a/b]|Deploying the web folder [/a/b (old copy)]|Deploying the web folder [<*>]
Answer for host h1 is 1.2.3.4|Answer for host h1 is <ALIAS>|Answer for host <*> is <*>
已经注册健康检查: m1|已经注册健康检查: test_model|已经注册健康检查: <*>
"""


@pytest.mark.parametrize("line", VARIANTS.strip().split("\n"))
@pytest.mark.parametrize("order", [1, -1])
def test_the_variants_of_a_message_share_a_template(line, order):
    *messages, template = line.split("|")
    text = log_of(own for own in messages[::order] for _ in range(9))
    for block_size in (10_000, 200):
        with csr.open(io.BytesIO(csr.compress(text, block_size=block_size))) as archive:
            entries = list(archive.entries())
        assert {entry.template for entry in entries} == {template}
        assert {len(entry.variables) for entry in entries} == {template.count("<*>")}


OTHER_MESSAGES = """
Pause for young objects|Pause for young objects 51M->8M 29ms
Closed by 1.2.3.4|Closed by 1.2.3.4 [early]
Bad password for u1 at 7|Bad password for unknown account u1 at 7
Found in the folder 7 files: 8|Found in the folder 7 links: 8
Login failed, uid=7 host=h1|Login failed, uid=7 host=h1 user=u1
Select rooms where rent < 7|Select rooms where rent >= 7
Mail to 7 status=sent after 8|Mail to 7 status=bounced after 8
State of the pump is now RUNNING|State of the pump is now IDLE
Steps 7 getTotal = 8|Steps 7 setTotal = 8|Steps 7 setTotal=8
模型 m1 已经被抢占了|模型 m1 重新加载完成|模型 m1 m2
"""


@pytest.mark.parametrize("line", OTHER_MESSAGES.strip().split("\n"))
def test_other_words_make_another_message(line):
    found = [
        item for _, items in labelled(csr.compress(log_of(line.split("|") * 9), case="")) for item in items
    ]
    assert found[0] != found[1]


def test_an_outcome_beside_names_stays():
    found = templates(csr.compress(log_of([*filled("Backup {a}"), "Backup failed"])))
    assert found == {"Backup <*>", "Backup failed"}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1251"])
@pytest.mark.parametrize("order", [1, -1])
def test_a_fold_holds_in_every_piece(here, encoding, order):
    pieces = [["Вошёл гость zed"] * 3, filled("Вошёл гость {a}"), ["Вошёл гость yan"]][::order]
    for piece in pieces:
        with csr.open("a.csr", "a", encoding=encoding if encoding == "cp1251" else None) as archive:
            archive.write(log_of(piece).decode().encode(encoding))
    wanted = ["Вошёл гость <*>"] * (len(NAMES) + 4)
    with csr.open("a.csr") as archive:
        assert [entry.template for entry in archive.entries()] == wanted
    assert labelled((here / "a.csr").read_bytes()) == [(None, wanted)]
    assert read_archives("a.csr").compute(scheduler="sync") == [wanted]
    assert [*read_entries("a.csr").compute(scheduler="sync").template] == wanted


def test_names_add_up_over_small_blocks():
    text = log_of(filled("Mounted share {a}"))
    assert templates(csr.compress(text, block_size=150)) == {"Mounted share <*>"}


def test_only_a_log_with_folds_has_the_part():
    assert [*blocks(csr.compress(log_of(filled("Mounted share {a}"))))[0].parts] == [Part.FOLDS]
    assert not blocks(csr.compress(log_of(["Mounted share one"] * 9)))[0].parts
    assert understood(log_of(filled("Mounted share {a}")))[2] == []


@pytest.mark.parametrize("listed", [7, [[9]], [[0, 400]], [[0, 7]], [["a"]], [[]]])
def test_a_malformed_part_is_damage(listed):
    [block] = blocks(csr.compress(text := log_of(filled("Mounted share {a}"))))
    archive = joined([block._replace(parts={Part.FOLDS: msgpack.packb(listed)})] * 2)
    with pytest.raises(csr.DamagedError, match="folded templates"):
        labelled(archive)
    assert csr.decompress(archive) == 2 * text
