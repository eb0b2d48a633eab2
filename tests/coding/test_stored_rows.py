"""Rows at `fast` have stored models, which find what there is to guess and give every value back."""

import io
import re
from random import Random

import msgpack
import pytest
import reference_decoder as reference
from helpers import ROOT, blocks, sample
from hypothesis import given, settings
from hypothesis import strategies as st
from reference.stored_rows import models, rows
from reference.streams import Section
from vectors import guessable_log

import comsr_codec as csr
from comsr_codec import _kernels
from comsr_codec._arrays import NO_STRINGS, numbers_view, strings_list, to_numbers, to_strings
from comsr_codec._coding.block import BlockDecoder
from comsr_codec._coding.details.forms import FORMS
from comsr_codec._coding.levels import FAST
from comsr_codec._coding.streams import Section as OwnSection
from comsr_codec._layout.content import Content, Layout, Source
from comsr_codec._layout.forms import FormedRows

NUMBER = bytes([_kernels.FIELD]) + b"a"


def details_of(archive):
    [block] = blocks(archive)
    return list(msgpack.Unpacker(io.BytesIO(BlockDecoder(block).sections["details"])))


def stored_size(forms, values, row_count):
    """Code rows that are no events, and check that they come back."""
    details = FormedRows(to_numbers([0] * row_count), to_strings(forms), to_numbers(values), b"")
    size = 20 * len(values) + sum(map(len, forms))
    content = Content(Source(Layout.LOG, "", False, size, size, 0), details)
    stored = FORMS.write(content, FAST).store(FAST.effort)
    assert FORMS.read(OwnSection(stored), content) == details
    return len(stored)


def column_size(numbers):
    return stored_size([NUMBER], [value for number in numbers for value in (0, number % 2**64)], len(numbers))


def test_the_vector_takes_every_guess(monkeypatch):
    taken, model = set(), models.Model
    monkeypatch.setattr(
        models, "Model", lambda buckets, unit: taken.update(b.guess for b in buckets) or model(buckets, unit)
    )
    reference.decode((ROOT / "spec/vectors/good-stored-guesses.csr").read_bytes())
    assert taken == set(range(models.GUESSES))


def test_what_can_be_guessed_costs_little():
    """A pair of lines holds 27 + 20 + 27 bits of random numbers, and about 16 of choices."""
    log = guessable_log(6000)
    archive = csr.compress(log, level="fast", case=r"job=(\w+)")
    assert csr.decompress(archive) == log
    assert 8 * len(archive) < 3000 * 90 * 1.3


@pytest.mark.parametrize(
    ("bits", "draw"),
    [
        (0, lambda _, n: 7 * n),
        (2, lambda random, _: random.choice([-5, 0, 3**30, 2**63])),
        (8, lambda random, n: (256 * n + random.randrange(128)) * 1000),
        (10, lambda random, _: 2**40 + 4096 * random.randrange(1024)),
        (64, lambda random, _: random.getrandbits(64)),
    ],
)
def test_a_column_takes_about_its_entropy(bits, draw):
    random = Random(0)
    assert column_size([draw(random, n) for n in range(4000)]) < 4000 * bits / 8 * 1.03 + 130


def test_more_common_values_than_a_model_has_buckets_for():
    random = Random(0)
    common = [random.getrandbits(60) for _ in range(2**15 + 1000)]
    assert column_size(random.sample(common * 2, 2 * len(common))) <= 2 * len(common) * 60 / 8 + 130


_edges = st.builds(lambda bit, step: 2**bit + step, st.integers(0, 64), st.integers(-2, 2))


@given(
    st.lists(_edges | st.integers(0, 2**64), min_size=1, max_size=12), st.integers(1, 40), st.integers(1, 5)
)
def test_any_numbers_come_back(numbers, repeats, unit):
    assert column_size([unit * number for number in numbers] * repeats) > 0


@settings(max_examples=settings().max_examples // 4)
@given(st.lists(_edges, min_size=1, max_size=30), st.integers(0, 18), st.integers(0, 40))
def test_any_numbers_are_printed_as_the_spec_says(numbers, digits, tail):
    """Near the end of the text, the renderer has no room for wide moves."""
    codes = [0xA0 + digits, 0x61 + digits, 0x80 + digits, *b"TABCDEFGHIJKLMNY", 0x31 + digits % 6]
    form = b"".join(bytes([1, code]) + b":" * (digits % 3) for code in codes) + b"\1\0" * tail
    numbers = [number % 2**64 for number in numbers]
    text = b"".join(rows.Form(form, b"").text(lambda *_, n=n: n, b"", 999) for n in numbers)
    values = to_numbers([value for n in numbers for value in (0, n, n, n, n)])
    events = to_numbers([0] * len(numbers))
    printed, ends = _kernels.forms_render(
        to_strings([form]), values, events, NO_STRINGS, NO_STRINGS, len(text)
    )
    assert (printed, numbers_view(ends)[-1]) == (text, len(text))


def test_rows_with_too_many_families_go_through_the_row_model():
    slots = 2**17 + 1
    form = b"".join(b"k%d=%s " % (n, NUMBER) for n in range(slots))
    assert stored_size([form], [0, *[5] * slots], 1) < len(form)


def test_forms_and_strings_are_decoded_without_the_rows():
    log = sample("log", 5000)
    archive = csr.compress(log, level="fast")
    _, _, count, _, _, stored = details_of(archive)
    without_rows = b"".join(map(msgpack.packb, list(msgpack.Unpacker(io.BytesIO(stored.data)))[:-3]))
    content = BlockDecoder(blocks(archive)[0]).content()
    alphabet, labels = (strings_list(strings) for strings in (content.alphabet, content.labels))
    strings = rows.Strings(Section(without_rows, "strings"), len(log), count, [b"", *alphabet], labels)
    found = {strings.string(number, 0) for number in list(strings.spellings)}
    addresses = set(re.findall(rb"\d+\.\d+\.\d+\.\d+", log))
    assert addresses
    assert addresses <= found
