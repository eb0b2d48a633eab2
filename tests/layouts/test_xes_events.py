"""XES events that stand in no trace, and events that a classifier names."""

import io

import pytest
from helpers import LEVELS, labelled, understood

import comsr_codec as csr


def event(name=None, **others):
    members = ({} if name is None else {"concept:name": name}) | others
    attributes = "".join(f'<string key="{key}" value="{value}"/>\n' for key, value in members.items())
    return f"<event>\n{attributes}</event>\n"


def trace(label, *events):
    return f'<trace>\n<string key="concept:name" value="{label}"/>\n{"".join(events)}</trace>\n'


def log(*parts):
    return f'<log xes.version="2.0">\n{"".join(parts)}</log>\n'.encode()


def appended(pieces, **options):
    file = io.BytesIO()
    for number, piece in enumerate(pieces):
        with csr.open(file, "a", level="fast", **({} if number else options)) as archive:
            archive.write(piece)
    assert csr.decompress(file.getvalue()) == b"".join(pieces)
    return labelled(file.getvalue())


@pytest.mark.parametrize("level", LEVELS)
def test_events_outside_traces_are_one_sequence(level):
    document = log(event("x"), trace("t", event("a")), event(), event("y"), trace("u"), event("z"))
    expected = [(None, ["x", "y", "z"]), ("t", ["a"]), ("u", [])]
    assert understood(document, level=level) == ("xes", expected, [])


@pytest.mark.parametrize("block_size", [1, 70, 200])
def test_they_go_on_across_blocks_and_appends(block_size):
    document = log(trace("t", event("a")), *map(event, "vwxyz"))
    expected = [("t", ["a"]), (None, list("vwxyz"))]
    assert understood(document, block_size=block_size) == ("xes", expected, [])
    assert appended(document.splitlines(keepends=True)) == expected


def test_each_document_has_its_own():
    document = log(event("x"), event("y"))
    assert appended([document] * 2) == understood(document * 2)[1] == [(None, ["x", "y"])] * 2


@pytest.mark.parametrize("block_size", range(1, 500, 31))
def test_a_note_says_when_traces_and_blocks_part_them(block_size):
    document = log(*(event(name) + trace(name, event("a")) for name in "wxyz"))
    _, sequences, notes = understood(document, block_size=block_size)
    loose = [items for label, items in sequences if label is None]
    assert [item for items in loose for item in items] == list("wxyz")
    assert [pair for pair in sequences if pair[0]] == [(name, ["a"]) for name in "wxyz"]
    assert ["outside traces" in note for note in notes] == [True] * (len(loose) > 1)


def classifier(name, keys, more=""):
    return f'<classifier name="{name}" keys="{keys}"{more}/>\n'


STEPS = [
    event("pay", state="start", **{"done by": "ann"}),
    event(state="end"),
    event("ship"),
    event(other="1"),
]
HEAD = classifier("Activity &amp; state", "concept:name state")


@pytest.mark.parametrize(
    ("keys", "items"),
    [
        ("state", ["start", "end"]),
        ("concept:name state", ["pay+start", "+end", "ship+"]),
        (" state\t concept&#58;name ", ["start+pay", "end+", "+ship"]),
        ("'done by' state", ["ann+start", "+end"]),
        ("&apos;done by&apos; 'state'", ["ann+start", "+end"]),
        ("state done by", ["start+ann", "end+"]),
    ],
)
@pytest.mark.parametrize("block_size", [1, 1 << 20])
def test_a_classifier_joins_its_values(keys, items, block_size):
    document = log(classifier("Mine", keys), trace("t", *STEPS), *STEPS)
    expected = [("t", items), (None, items)]
    assert understood(document, event="Mine", block_size=block_size) == ("xes", expected, [])


def test_appends_go_on_with_the_classifier():
    body = trace("t", *[event("a", state="b"), event(state="c")] * 2)
    expected = [("t", ["a+b", "+c"] * 2)]
    first, *lines = log(HEAD, body).splitlines(keepends=True)
    assert appended([first + lines[0], *lines[1:], log(body)], event="Activity & state") == expected * 2


def test_a_classifier_that_comes_after_the_first_commit():
    lines = log(HEAD, trace("t", event("a", state="b"))).splitlines(keepends=True)
    assert appended(lines, event="Activity & state") == [("t", ["a+b"])]


def test_an_item_too_long_for_the_piece_that_ends_its_event_is_left_out():
    document = log(HEAD, trace("t", event("a" * 200, state="b"), event("c", state="d")))
    at, end = document.index(b'<string key="state"'), document.index(b"</event>")
    pieces = [document[:at], document[at:end], document[end:]]
    assert appended(pieces, event="Activity & state") == [("t", ["c+d"])]


def test_with_a_case_among_the_events():
    document = log(HEAD, event("a", state="b", who="1"), event("c", who="1"))
    assert understood(document, case="who", event="Activity & state")[1] == [("1", ["a+b", "c+"])]


def test_an_attribute_goes_before_a_classifier_of_its_name():
    document = log(classifier("state", "concept:name"), trace("t", *STEPS))
    assert understood(document, event="state")[1] == [("t", ["start", "end"])]


def test_an_unknown_name_is_refused_with_the_classifiers_of_events():
    others = classifier("Traces", "concept:name", ' scope="trace"') + f"<!-- {classifier('Old', 'state')} -->"
    with pytest.raises(ValueError, match=r"'Traces'.*'state'.*the classifiers are 'Activity & state'$"):
        csr.compress(log(HEAD, others, trace("t", *STEPS)), event="Traces")


def test_a_classifier_that_fits_no_event_is_refused():
    with pytest.raises(ValueError, match="no event has a key of the classifier 'Mine', which are 'cost'"):
        csr.compress(log(classifier("Mine", "cost"), trace("t", *STEPS)), event="Mine")
