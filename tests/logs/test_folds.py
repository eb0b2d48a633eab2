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


@pytest.mark.parametrize("listed", [7, [[9]], [[0, 400]], [[0, 3]], [["a"]], [[]]])
def test_a_malformed_part_is_damage(listed):
    [block] = blocks(csr.compress(text := log_of(filled("Mounted share {a}"))))
    archive = joined([block._replace(parts={Part.FOLDS: msgpack.packb(listed)})] * 2)
    with pytest.raises(csr.DamagedError, match="folded templates"):
        labelled(archive)
    assert csr.decompress(archive) == 2 * text
