"""decode_table keeps sequences apart, and takes any text."""

import pyarrow
import pytest

import comsr_codec as csr
from comsr_codec import arrow


def cases(*labels):
    archive = b"".join(csr.encode([["a"]] if label is None else {label: ["a"]}) for label in labels)
    return arrow.decode_table(archive).column("case").to_pylist()


@pytest.mark.parametrize(
    ("labels", "expected"),
    [
        ((None, None), [0, 1]),
        ((None, "x", None), ["0", "x", "2"]),
        ((None, 0, None), [3, 0, 2]),
        ((None, "0", "4", None), ["5", "0", "4", "3"]),
        ((None, None, 1, 0), [4, 5, 1, 0]),
        ((None, b"0"), [b"2", b"0"]),
    ],
)
def test_a_sequence_without_a_label_joins_no_other(labels, expected):
    assert cases(*labels) == expected


def test_a_lone_surrogate_is_written_as_its_escape():
    archive = csr.compress(b'{"case":"u\\ud83d","event":"hi \\ud83d"}\n{"case":"\xc3\xa9","event":"b"}\n')
    with pytest.warns(UnicodeWarning, match="lone surrogate") as warned:
        table = arrow.decode_table(archive)
    assert table.to_pydict() == {"case": ["u\\ud83d", "é"], "event": ["hi \\ud83d", "b"]}
    assert warned[0].filename == __file__
    with pytest.raises(ValueError, match="another value"):
        cases("\ud83d", "\\ud83d")


@pytest.mark.parametrize("label", ["x" * 100, b"x" * 100])
def test_no_chunk_has_more_text_than_an_array_holds(monkeypatch, label):
    monkeypatch.setattr(arrow, "_MOST_TEXT", 1000)
    column = arrow.decode_table(csr.encode({label: [1] * 95, label[:1]: [2]})).column("case")
    assert column.type == (pyarrow.string() if isinstance(label, str) else pyarrow.binary())
    assert column.to_pylist() == [label] * 95 + [label[:1]]
    assert max(sum(map(len, chunk.to_pylist())) for chunk in column.chunks) == 1000
