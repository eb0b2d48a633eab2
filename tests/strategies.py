"""Hypothesis strategies for databases."""

from helpers import LEVELS
from hypothesis import strategies as st

levels = st.sampled_from(LEVELS)
minsups = st.sampled_from([0.01, 0.2, 0.5, 1.0])
minconfs = st.sampled_from([0, 0.3, 0.5, 1.0])

_small = st.integers(0, 4)
_itemsets = st.lists(st.lists(_small, min_size=1, max_size=3), max_size=7)
_singles = st.lists(st.tuples(_small).map(list), max_size=10)
_orders = st.permutations(range(5)).flatmap(lambda p: st.integers(0, 5).map(lambda n: [[i] for i in p[:n]]))


@st.composite
def small_databases(draw):
    """Few items, so that the naive code can keep up; sequences recur, so that larger rules pay."""
    kinds = draw(st.lists(draw(st.sampled_from([_itemsets, _singles, _orders])), min_size=1, max_size=4))
    return [sequence for sequence in kinds for _ in range(draw(st.sampled_from([1, 2, 7])))]


items = st.one_of(
    _small,
    st.integers(),
    st.text(st.characters()),
    st.binary(max_size=4),
    st.sampled_from(["1", "", "\ud800"]),
)
sequences = st.lists(st.one_of(_small, items, st.lists(items, max_size=3)), max_size=12)
databases = st.one_of(st.lists(sequences, max_size=8), st.dictionaries(items, sequences, max_size=6))

_PIECES = [
    *b'1 22 007 -1 -2 a "b" " "" , ; [ ] { } : <3> 4[5] # "id": "events": case event \\ \xc3\xa9 \xe9'.split()
]
near_text = st.lists(
    st.sampled_from([*_PIECES, b" ", b" ", b"\t", b"\n", b"\n", b"\r", b"\0", b"\1", b"\2"]), max_size=80
).map(b"".join)
