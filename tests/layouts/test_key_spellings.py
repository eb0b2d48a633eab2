"""Keys are compared by value, however a row spells them."""

import io
import json

import pytest
from helpers import labelled, understood
from hypothesis import given
from hypothesis import strategies as st

import comsr_codec as csr

SIZES = ["größe", r"gr\u00f6\u00dfe", r"gr\u00F6ße", r"\u0067röße"]
NAMES = list("abcd")


def rows(form, spellings=SIZES):
    return "".join(
        form.replace("KEY", key).replace("NAME", name) + "\n"
        for key, name in zip(spellings, NAMES, strict=False)
    )


FORMS = {
    "an event": ('{"case":"1","KEY":"NAME"}', {"event": "größe"}, [("1", NAMES)]),
    "a case": ('{"KEY":"1","event":"NAME"}', {"case": "größe"}, [("1", NAMES)]),
    "a path": ('{"case":"1","KEY":{"KEY":"NAME"}}', {"event": "größe.größe"}, [("1", NAMES)]),
    "a list": ('{"id":"1","KEY":["NAME"]}', {"event": "größe"}, [("1", [name]) for name in NAMES]),
    "a label": ('{"KEY":"1","events":["NAME"]}', {"case": "größe"}, [("1", [name]) for name in NAMES]),
    "in a list": ('{"id":"1","events":[{"KEY":"NAME"}]}', {"event": "größe"}, [("1", [n]) for n in NAMES]),
    "a message": ('{"KEY":"NAME"}', {"format": "log", "event": "größe"}, [(None, NAMES)]),
}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252", "cp437"])
@pytest.mark.parametrize("role", FORMS)
def test_json(role, encoding):
    form, options, expected = FORMS[role]
    named = {"encoding": encoding} if encoding == "cp437" else {}
    for spellings in (SIZES, SIZES[::-1]):
        assert understood(rows(form, spellings).encode(encoding), **options, **named)[1] == expected


@pytest.mark.parametrize("role", FORMS)
@pytest.mark.parametrize("first", range(2))
def test_appends(role, first):
    form, options, expected = FORMS[role]
    file = io.BytesIO()
    for number, line in enumerate(rows(form, SIZES[first:] + SIZES[:first]).splitlines(keepends=True)):
        with csr.open(file, "a", level="fast", **({} if number else options)) as archive:
            archive.write(line.encode())
    assert labelled(file.getvalue()) == expected


def test_a_key_on_a_line_too_long_to_be_sampled_whole():
    line = json.dumps({"größe": ["a"] * 20_000, "id": "1"})
    assert understood(line.encode(), event="größe")[1][0][1] == ["a"] * 20_000


def test_a_second_byte_that_looks_like_a_backslash():
    text = rows('{"case":"1","KEY":"NAME"}', ["表n", r"\u8868n", r"表\u006e", r"表\n"])
    assert understood(text.encode("shift_jis"), event="表n", encoding="shift_jis")[1] == [("1", NAMES[:3])]


@st.composite
def json_spellings(draw, key):
    def ways(character):
        units = character.encode("utf-16-be").hex(" ", 2).split()
        escapes = ["".join(f"\\u{case(unit)}" for unit in units) for case in (str.upper, str.lower)]
        return [json.dumps(character, ensure_ascii=False)[1:-1].replace("/", r"\/"), *escapes]

    return "".join(draw(st.sampled_from(ways(character))) for character in key)


@given(st.lists(st.text('uö😀/\\"\n', min_size=1, max_size=3), min_size=2, max_size=6), st.data())
def test_any_spelling_and_no_other_key(keys, data):
    keys = ["k" + key for key in keys]
    text = "".join(f'{{"case":"1","{data.draw(json_spellings(key))}":{at}}}\n' for at, key in enumerate(keys))
    expected = [at for at, key in enumerate(keys) if key == keys[0]]
    assert understood(text.encode(), event=keys[0])[1] == [("1", expected)]


def xes(key, spellings):
    events = rows('<event><string key="KEY" value="NAME"/></event>', spellings)
    return f'<log><trace><string key="concept&#58;name" value="1"/>{events}</trace></log>'.replace("KEY", key)


@pytest.mark.parametrize(
    ("key", "spellings"),
    [
        ("größe", ["größe", "gr&#246;&#xDF;e", "gr&#x00f6;ße", "&#103;röße"]),
        ("a&b c", ["a&amp;b c", "a&#38;b\tc", "a&amp;b\r\nc", "a&#x26;b&#32;c"]),
    ],
)
def test_xes(key, spellings):
    file = io.BytesIO()
    for options, own in (({"event": key}, spellings), ({}, spellings[1:2] * 4)):
        with csr.open(file, "a", level="fast", **options) as archive:
            archive.write(xes(key, own).encode())
    assert labelled(file.getvalue()) == [("1", NAMES)] * 2


@pytest.mark.parametrize("separator", [",", " "])
def test_a_header_that_comes_again_in_other_quotes(separator):
    headers = ['"a""b",event', 'a"b,"event"', '"a""b","event"']
    text = "".join(f"{header}\n1,{name}\n" for header, name in zip(headers, NAMES, strict=False))
    assert understood(text.replace(",", separator).encode(), case='a"b')[1] == [("1", NAMES[:3])]
