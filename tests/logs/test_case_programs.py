"""The kernel finds a line's label exactly as Python's regular expressions do."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from comsr_codec._arrays import numbers_view, strings_list, to_strings
from comsr_codec._layout.log.cases import proposals
from comsr_codec._layout.log.cases.labels import Case, Labeller
from comsr_codec._layout.log.cases.programs import program_of
from comsr_codec._layout.log.fields import FieldReader
from comsr_codec._layout.log.saved import Manner

ATOMS = st.sampled_from(
    ["a", "b", "1", "-", "é", ".", r"\d", r"\W", r"\s", "[^a]", r"[a-b\d]", r"[^\w-]", r"\b", "^", "$"]
)
PATTERNS = st.recursive(
    ATOMS,
    lambda inner: st.one_of(
        st.lists(inner, min_size=2, max_size=4).map("".join),
        st.tuples(st.sampled_from(["({})", "(?={})", "(?!{})", "(?:{}|)", "(?i:{})"]), inner).map(
            lambda p: p[0].format(p[1])
        ),
        st.tuples(inner, inner).map(lambda pair: "(?:{}|{})".format(*pair)),
        st.tuples(inner, st.sampled_from(["*", "+", "?", "{2}", "{1,3}", "+?"])).map(
            lambda p: "(?:{}){}".format(*p)
        ),
    ),
    max_leaves=8,
)


def labels(pattern, lines):
    every_line_begins = FieldReader.of_log(Manner(habits=bytes([127, 0, 0])))
    fields = every_line_begins.read(to_strings(line.encode() + b"\n" for line in lines))
    cases, found, _ = Labeller(fields, False, False).labelled(Case(pattern))
    return [strings_list(found)[case - 1].decode() for case in numbers_view(cases)]


def wanted(pattern, lines):
    group = min(re.compile(pattern).groups, 1)
    return [(own and own[group]) or "" for own in (re.search(pattern, line) for line in lines)]


@given(
    PATTERNS,
    st.lists(st.text("aab1- Aé", min_size=1, max_size=8).filter(str.strip), min_size=1, max_size=20),
)
def test_any_pattern(pattern, lines):
    assert labels(pattern, lines) == wanted(pattern, lines)


@pytest.mark.parametrize("pattern", [*proposals._SHAPES, *(pattern for _, pattern in proposals._FORMATS)])
def test_what_is_proposed_runs_in_the_kernel(pattern):
    assert program_of(re.compile(pattern)).code


def test_a_line_that_takes_too_many_steps_is_left_to_python():
    lines = ["a" * 300 + "-ab1", "ab" * 400 + "1"]
    assert labels("((?:a|ab)+)1", lines) == wanted("((?:a|ab)+)1", lines) == ["ab", "ab" * 400]
