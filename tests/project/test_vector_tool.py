"""tools/vectors.py adds checked vectors, and never changes one."""

from hashlib import sha256

import pytest
from helpers import ROOT
from vectors import RECIPES, Vector, add_missing, packed

HEADER = "file\tresult\tsequences\n"


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "results.tsv").write_text(HEADER)
    return tmp_path


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_every_recipe_has_been_made():
    assert set(RECIPES) <= {path.stem for path in (ROOT / "spec/vectors").glob("*.csr")}


def test_a_vector_is_made_once(folder):
    add_missing(folder, {"good-a": lambda: packed(b"1 2\n"), "bad-b": lambda: Vector(b"junk", "damaged")})
    hashes = "\t".join(sha256(text).hexdigest() for text in (b"1 2\n", b'{"events": [1, 2]}\n'))
    assert (folder / "results.tsv").read_text() == f"{HEADER}good-a.csr\t{hashes}\nbad-b.csr\tdamaged\t-\n"
    before = contents(folder)
    add_missing(folder, {"good-a": lambda: packed(b"3 4\n")})
    assert contents(folder) == before


@pytest.mark.parametrize(
    ("name", "vector"),
    [
        ("good-a", packed(b"1 2\n")._replace(result=b"other")),
        ("bad-a", Vector(b"junk", "unsupported")),
        ("bad-a", packed(b"1 2\n")),
        ("good-unlisted", packed(b"1 2\n")),
    ],
)
def test_a_wrong_recipe_changes_nothing(folder, name, vector):
    (folder / "good-unlisted.csr").write_bytes(b"kept")
    before = contents(folder)
    with pytest.raises(SystemExit, match=name):
        add_missing(folder, {name: lambda: vector})
    assert contents(folder) == before
