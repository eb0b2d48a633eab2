"""The benchmarks compare each file with the right peers. Nothing here is timed."""

import sys

import benchmark
import pytest
from helpers import ROOT
from measure import Run

SIZES = {"fast": 20, "xz -9e": 40, "gzip -9": 25}


@pytest.fixture
def ran(here, monkeypatch):
    """Two folders, each with a file of one name. Returns the codecs that are run."""
    names = []

    def measure(name, *_):
        names.append(name)
        return benchmark.Result(SIZES[name], Run(1, 1), Run(1, 1))

    monkeypatch.setattr(benchmark, "measure", measure)
    monkeypatch.setattr(benchmark.shutil, "which", str)
    for folder, size in (("a", 100), ("b", 200)):
        (here / folder).mkdir()
        (here / folder / "log").write_bytes(bytes(size))
    (here / "peers.tsv").write_text("file\traw\txz-9e\tsmallest\nlog\t100\t20\t10\nlog\t200\t80\t40\n")
    return names


def ratios(capsys):
    rows = [line.split(" | ") for line in capsys.readouterr().out.splitlines() if line.startswith("| fast")]
    return [[float(cell) for cell in row[1:5]] for row in rows]


def test_sizes_from_a_table(ran, capsys):
    benchmark.main(["a", "b", "--only", "fast", "--peers", "peers.tsv"])
    assert ran == ["fast", "fast"]
    assert ratios(capsys) == [[2, 2, 1, 1], [0.5, 0.5, 0.25, 0.25], [1, 2, 0.5, 1]]


def test_saved_sizes_give_the_same_ratios(ran, capsys):
    benchmark.main(["a", "--only", "fast,xz,gzip", "--save-peers", "saved.tsv"])
    benchmark.main(["a", "--only", "fast", "--peers", "saved.tsv"])
    assert ratios(capsys) == [[0.8, 0.8, 0.5, 0.5]] * 2


@pytest.mark.parametrize(
    ("flags", "complaint"),
    [("--only fast", "nothing to compare"), ("--only fsat", "no codec"), ("--peers peers.tsv", "no row")],
)
def test_mistakes_are_found_before_anything_runs(ran, here, capsys, flags, complaint):
    (here / "b/log").write_bytes(b"changed")
    with pytest.raises(SystemExit):
        benchmark.main(["a", "b", *flags.split()])
    assert complaint in capsys.readouterr().err
    assert ran == []


def test_the_benchmark_of_search_finds_what_its_peers_find(run):
    done = run(sys.executable, ROOT / "tools/searches.py", "--megabytes", 0.2, "--repeat", 1)
    assert done.stdout.count(b"`grep -F`") == 7
