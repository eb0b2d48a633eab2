"""XES gives the sequences that an XML parser sees in it."""

import io
from xml.etree import ElementTree

import pytest
from helpers import LEVELS, labelled, sample, understood
from hypothesis import given
from hypothesis import strategies as st

import comsr_codec as csr
from comsr_codec._layout import splitter

NAME = "concept:name"


def attribute(element, key):
    return next((child.get("value") for child in element if child.get("key") == key), None)


def parsed(document, case=NAME, event=NAME):
    """The labelled sequences, with every item as text."""
    return [
        (
            attribute(trace, case) or None,
            [name for child in trace.iterfind("{*}event") if (name := attribute(child, event)) is not None],
        )
        for trace in ElementTree.fromstring(document).iterfind("{*}trace")
    ]


def as_text(sequences):
    return [(label, list(map(str, items))) for label, items in sequences]


def read(document, **options):
    layout, sequences, _ = understood(document, **options)
    assert layout == "xes"
    return as_text(sequences)


SPACE = st.sampled_from(["", "", " ", "\n\t", "\r\n  "])
VALUE = st.lists(
    st.sampled_from(
        ["a", "B 1", "7", "é", ">", "/>", "&amp;", "&lt;event&gt;", "&#x41;", "&#10;", "\n", "&quot;", " "]
    ),
    max_size=3,
).map("".join)
FILLER = st.sampled_from(["", "", "", "<!-- <trace><event> -->", "<![CDATA[</trace>]]>", "<?note <event> ?>"])


@st.composite
def attributes(draw, depth=0):
    text = ""
    for key in draw(st.lists(st.sampled_from([NAME, NAME, "org:resource", "x"]), max_size=3)):
        quote, space = draw(st.sampled_from("\"'")), draw(SPACE)
        pair = [f"key{space}={space}{quote}{key}{quote}", f"value={quote}{draw(VALUE)}{quote}"]
        within = draw(attributes(depth + 1)) if depth < 2 and draw(st.booleans()) else None
        text += f"{draw(SPACE)}{draw(FILLER)}<string {' '.join(draw(st.permutations(pair)))}{space}"
        text += "/>" if within is None else f">{within}</string{space}>"
    return text


@st.composite
def documents(draw):
    def element(name, within):
        return draw(SPACE) + (f"<{name}>{within}</{name}>" if within or draw(st.booleans()) else f"<{name}/>")

    def trace():
        events = [element("event", draw(attributes())) for _ in range(draw(st.integers(0, 3)))]
        return element("trace", draw(attributes()) + "".join(events) + draw(attributes()))

    traces = "".join(trace() for _ in range(draw(st.integers(1, 4))))
    defaults = f'<global scope="event"><string key="{NAME}" value="none"/></global>'
    return f'<?xml version="1.0"?><log xmlns="urn:x">{draw(attributes())}{defaults}{traces}</log>'.encode()


@given(documents(), st.sampled_from([1 << 20, 1, 90]))
def test_any_document(document, block_size):
    assert read(document, block_size=block_size) == parsed(document)


@pytest.mark.parametrize("level", LEVELS)
def test_a_log_needs_no_flags(level):
    document = sample("xes", 50_000)
    layout, sequences, notes = understood(document, level=level)
    assert (layout, sequences, notes) == ("xes", parsed(document), [])


def test_an_append_goes_on_in_the_open_trace(here):
    document = sample("xes", 6000)
    lines = document.splitlines(keepends=True)
    for start in range(0, len(lines), 7):
        with csr.open("all.csr", "a", level="fast") as archive:
            archive.write(b"".join(lines[start : start + 7]))
    assert labelled((here / "all.csr").read_bytes()) == parsed(document)


def test_other_keys():
    document = sample("xes", 20_000).replace(b"<trace>", b'<trace><int key="a&amp;b" value="5"/>')
    assert read(document, case="a&b", event="org:resource") == parsed(document, "a&b", "org:resource")


def test_an_attribute_of_events_can_be_the_case():
    document = sample("xes", 20_000)
    expected = {}
    for (_, servers), (_, names) in zip(
        parsed(document, event="org:resource"), parsed(document), strict=True
    ):
        expected.setdefault(servers[0], []).extend(names)
    assert read(document, case="org:resource", block_size=3000) == list(expected.items())


@pytest.mark.parametrize("option", ["case", "event"])
def test_an_unknown_key_is_refused_with_the_known_ones(option):
    with pytest.raises(ValueError, match=rf"'who' for the {option}.*org:resource"):
        csr.compress(sample("xes", 2000), **{option: "who"})


def test_events_without_a_name_get_a_note():
    _, _, [note] = understood(
        sample("xes", 2000).replace(b'      <string key="concept:name"', b'<string key="step"')
    )
    assert "--event" in note
    assert "'step'" in note


def one_event(value, prolog=""):
    return f'{prolog}<log><trace><event><string key="{NAME}" value="{value}"/></event></trace></log>'


def test_a_declared_entity_is_not_expanded(tmp_path):
    (tmp_path / "secret").write_text("found")
    prolog = (
        f'<!DOCTYPE log [<!ENTITY a "<trace>]>"><!-- \' --><!ENTITY b SYSTEM "file://{tmp_path}/secret">]>'
    )
    assert read(one_event("&a;&b;&#x110000;", prolog).encode()) == [(None, ["&a;&b;&#x110000;"])]


@pytest.mark.parametrize("encoding", ["windows-1251", "UTF-8", "UTF-16"])
def test_the_declared_encoding_is_used(encoding):
    document = one_event("вход", f'<?xml version="1.0" encoding="{encoding}"?>').encode(encoding)
    assert understood(document) == ("xes", [(None, ["вход"])], [])


def test_a_comment_longer_than_the_view(monkeypatch):
    monkeypatch.setattr(splitter, "LOOKAHEAD", 80)
    for padding in range(3):
        document = (
            one_event("a").replace("<event>", f"<!-- {'<event>' * 50}{' ' * padding}--><event>").encode()
        )
        assert read(document, block_size=10) == [(None, ["a"])]


def test_a_document_cut_short_keeps_what_is_whole():
    document = sample("xes", 5000)
    *whole, (label, items) = parsed(document)
    assert read(document[: document.rindex(b'value="logout') + 9]) == [*whole, (label, items[:-1])]


def test_other_xml_is_no_xes():
    document = (
        b"<?xml version='1.0'?>\n<log>\n"
        + b"<record><text>Some words, here.</text></record>\n" * 9
        + b"</log>"
    )
    assert understood(document)[0] == "raw"


def test_real_process_logs(shared):
    paths = sorted((shared / "logs/xes").glob("*.xes"))
    assert paths
    for path in paths:
        assert read(path.read_bytes(), block_size=1 << 20) == parsed(path.read_bytes())


def appended(*pieces):
    file = io.BytesIO()
    for piece in pieces:
        with csr.open(file, "a", level="fast") as archive:
            archive.write(piece)
    return labelled(file.getvalue())


@pytest.mark.parametrize("kind", ["log", "shop", "events"])
def test_another_kind_of_file_after_a_document_that_was_cut_short(kind):
    document, other = sample("xes", 5000), sample(kind, 5000)
    cut = document[: document.rindex(b"<event")]
    assert appended(cut, other) == appended(cut) + appended(other)


@pytest.mark.parametrize("root", [b"<log>", b'<log version="2">'])
def test_a_document_that_arrives_a_line_at_a_time(root):
    start = b'<?xml version="1.0"?>\n<!-- made up -->\n' + root + b"\n"
    document = sample("xes", 1000)
    document = start + document[document.index(b"<trace") :]
    assert appended(*document.splitlines(True)) == appended(document) != []
