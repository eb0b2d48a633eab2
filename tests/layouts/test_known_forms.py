"""A row that nearly fits a known form still comes back exactly, and one that fits takes that form."""

from itertools import accumulate

import pytest
from hypothesis import given
from hypothesis import strategies as st

from comsr_codec import _kernels
from comsr_codec._arrays import NO_STRINGS, count_strings, repeat_number, to_numbers
from comsr_codec._layout.forms import cut_rows

_VALUES = rb"""
    0 -0 7 -7 007 12 1.5 -0.5 -0.0 01.5 1.50 9223372036854775807 9223372036854775808 99999999999999999999 5ms
    2024-02-29T23:59:59 2023-02-29T23:59:59 2024-02-29T23:59:60 2024-02-29T23:59:07.120 2024-2-9T3:59:07+01:00
    0000-01-01T00:00:00 1:02:03:4 1:02:03:04 01:02:03:456 29/Feb/2024:01:02:03 240229_235959
    0x00ff 0x00FF 0123456789abcdef01 0123456789ABCDEF01 10.0.0.1 10.0.0.1:80 /a/7 a7. word null
    {} {"a":[1]} {"a":"]"} [[] "x" "\"" \ '
""".split()
_SHAPES = {
    _kernels.CUT_LOG: b'at %s took %s for "%s"\n',
    _kernels.CUT_JSON: b'{"at":"%s","took":%s,"for":{"text":"a %s"}}\n',
    _kernels.CUT_XML: b'<a value="%s"/><b value=\'%s\'/><c value="%s"/>',
    _kernels.CUT_SEPARATED: b'%s,%s,"%s"\n',
}
_values = st.sampled_from([*_VALUES, b"", b"\1"])


def cut(rows, syntax):
    text, ends = b"".join(rows), to_numbers(accumulate(map(len, rows)))
    found = cut_rows(text, ends, syntax, separator=ord(","))
    events = repeat_number(0, len(rows))
    assert (
        _kernels.forms_render(found.forms, found.values, events, NO_STRINGS, NO_STRINGS, len(text))[0] == text
    )
    return found


@pytest.mark.parametrize("syntax", _SHAPES)
@given(
    usual=st.tuples(_values, _values, _values),
    odd=st.lists(st.tuples(st.integers(0, 2), _values), max_size=8),
)
def test_a_value_that_differs_comes_back(syntax, usual, odd):
    rows = [usual] * 3
    for place, value in odd:
        rows += [(*usual[:place], value, *usual[place + 1 :])] * 3
    cut([_SHAPES[syntax] % row for row in rows], syntax)


@pytest.mark.parametrize("syntax", _SHAPES)
def test_rows_of_one_shape_have_few_forms(syntax):
    values = (
        (b"2024-03-%02d 10:%02d:%02d" % (1 + n // 90, n // 9 % 60, n % 60), b"%d.5" % n, b"h%d" % n)
        for n in range(900)
    )
    assert count_strings(cut([_SHAPES[syntax] % row for row in values], syntax).forms) <= 6
