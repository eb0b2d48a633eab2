"""The tables of layouts, codings, levels and kernels are whole, and agree with the code they name."""

import runpy

import pytest
from helpers import ROOT, blocks, sample

import comsr_codec as csr
from comsr_codec import _kernels
from comsr_codec._arrays import to_numbers
from comsr_codec._coding import levels
from comsr_codec._coding.codings import CODINGS, Coding, Counts, ItemCoder
from comsr_codec._coding.details import DetailsCoder, details_coder
from comsr_codec._coding.streams import Section
from comsr_codec._layout.content import Syntax, syntax_of
from comsr_codec._layout.layouts import LAYOUTS


def test_every_row_names_its_code():
    for layout in LAYOUTS.values():
        assert (type(syntax_of(layout)), type(details_coder(layout))) == (Syntax, DetailsCoder)
    for coding in CODINGS.values():
        assert coding.by_columns or type(coding.coder) is ItemCoder
        assert coding.title in levels.LEVELS
    assert 7 not in LAYOUTS
    assert 4 not in CODINGS


def test_a_level_keeps_the_smallest_of_its_codings(monkeypatch):
    both = levels.FAST._replace(codings=(Coding.RECORDS, Coding.MODELLED, Coding.RANKED))
    monkeypatch.setitem(levels.LEVELS, "fast", both)
    archive = csr.compress(sample("shop"), level="fast")
    assert [block.summary.coding for block in blocks(archive)] == [Coding.MODELLED]
    assert csr.decompress(archive) == sample("shop")


def test_an_unknown_profile_is_unsupported():
    with pytest.raises(csr.UnsupportedError, match="profile 60"):
        Coding.MODELLED.coder.read(Section(bytes([120])), Counts(1, 1, 1, list))


def test_the_stubs_are_those_of_the_kernels():
    tool = runpy.run_path(ROOT / "tools" / "kernel_stubs.py")
    assert tool["STUBS"].read_text() == tool["stubs"](), "run tools/kernel_stubs.py"
    names = [name for name, _, _ in _kernels.declarations()]
    assert len(set(names)) == len(names)


def test_kernels_take_arguments_by_position_or_name():
    values, indices = to_numbers([5, 6]), to_numbers([1])
    assert _kernels.numbers_take(indices=indices, values=values) == to_numbers([6])
    assert _kernels.numbers_take(values, indices=indices) == to_numbers([6])
    with pytest.raises(TypeError, match="needs indices"):
        _kernels.numbers_take(values, values=indices)
    with pytest.raises(TypeError, match="takes 2 arguments"):
        _kernels.numbers_take(values)
