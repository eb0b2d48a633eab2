"""The two promises: old archives keep opening, and old programs keep working.

The tests list what has been released, and pass whatever is added beside it. A release adds its
entries here. None may be changed or removed.
"""

import csv
import dataclasses
import inspect
import io
import pickle
import sys
from collections.abc import Sequence
from functools import reduce
from hashlib import sha256

import pytest
import reference_decoder as reference
from helpers import ROOT, labelled
from vectors import VERDICTS

import comsr_codec as csr
from comsr_codec import arrow, dask
from comsr_codec._cli.comsr import group
from comsr_codec._cli.printing.export import to_jsonl
from comsr_codec._cli.transfer import pack, unpack
from comsr_codec._library.api import FileOptions, PackOptions, TextOptions
from comsr_codec._search.filters import FilterOptions, Filters
from comsr_codec._writing.packing import settings

FOLDER = ROOT / "spec/vectors"
VECTORS = {
    row["file"]: row
    for row in csv.DictReader((FOLDER / "results.tsv").read_text().splitlines(), delimiter="\t")
}


def test_every_vector_has_a_result():
    assert sorted(path.name for path in FOLDER.glob("*.csr")) == sorted(VECTORS)


@pytest.mark.parametrize("name", [name for name in VECTORS if name.startswith("good")])
def test_good_vectors(name):
    archive = (FOLDER / name).read_bytes()
    assert sha256(csr.decompress(archive)).hexdigest() == VECTORS[name]["result"]
    listing = "".join(to_jsonl(*pair) + "\n" for pair in labelled(archive))
    assert sha256(listing.encode()).hexdigest() == VECTORS[name]["sequences"]


@pytest.mark.parametrize(
    "name",
    [
        pytest.param(name, marks=pytest.mark.slow if "long" in name else ())
        for name in VECTORS
        if name.startswith("good")
    ],
)
def test_good_vectors_in_the_reference_decoder(name):
    assert sha256(reference.decode((FOLDER / name).read_bytes())).hexdigest() == VECTORS[name]["result"]


@pytest.mark.parametrize("name", [name for name in VECTORS if not name.startswith("good")])
def test_other_vectors(name):
    for decode, error in zip(
        (csr.decompress, reference.decode), VERDICTS[VECTORS[name]["result"]], strict=True
    ):
        with pytest.raises(error):
            decode((FOLDER / name).read_bytes())


@pytest.mark.parametrize("layout", ["spmf", "lines", "jsonl", "events", "json-events", "values"])
def test_records_made_again_equal_those_that_were_written_out(layout):
    with (
        csr.open(FOLDER / f"good-{layout}-records.csr") as written,
        csr.open(FOLDER / f"good-{layout}-best.csr") as archive,
    ):
        stored = {(rule.antecedent, rule.consequent): rule.usage for rule in written.rules}
        made = [
            (r.antecedent, r.consequent)
            for index in range(len(archive))
            for r in archive.records(index).records
        ]
    assert {rule: made.count(rule) for rule in made} == stored


def accepts(function, released):
    """Whether every call that fits the released signature still fits, with the same defaults."""
    old = inspect.signature(eval(f"lambda {released[1:-1]}: None")).parameters
    new = inspect.signature(function).parameters

    def positional(parameters):
        return [name for name, p in parameters.items() if p.kind is p.POSITIONAL_OR_KEYWORD]

    def kept(was):
        now = new.get(was.name)
        return now and now.default == was.default and now.kind in (was.kind, was.POSITIONAL_OR_KEYWORD)

    def optional(p):
        return p.default is not p.empty or p.kind in (p.VAR_POSITIONAL, p.VAR_KEYWORD)

    return (
        positional(new)[: len(positional(old))] == positional(old)
        and all(map(kept, old.values()))
        and all(optional(p) for name, p in new.items() if name not in old)
    )


def test_what_counts_as_a_break():
    released = "(a, b=1, *, c=2)"
    assert accepts(lambda a, b=1, d=0, *, e=0, c=2: None, released)
    for broken in (
        lambda a, b=1: None,
        lambda a, b=0, *, c=2: None,
        lambda a, d=0, b=1, *, c=2: None,
        lambda a, *, b=1, c=2: None,
        lambda a, b=1, *, c=2, d: None,
    ):
        assert not accepts(broken, released)


FUNCTIONS = {
    "compress": "(data, **options)",
    "decompress": "(data, *, max_size=None, threads=0)",
    "encode": "(sequences, **options)",
    "decode": "(data, *, max_size=None)",
    "open": "(file, mode='r', **options)",
    "mine_rules": "(db, minsup, minconf, *, max_size=None)",
    "comsr_non": "(db, minsup, minconf, *, max_size=None)",
    "comsr_ful": "(db, minsup, minconf, *, max_size=None)",
    "arrow.encode_table": "(table, case='case', event='event', **options)",
    "arrow.decode_table": "(data, case='case', event='event', *, max_size=None)",
    "dask.to_archives": "(bag, folder, *, labels=False, **options)",
    "dask.read_archives": "(source, *, labels=False)",
    "Reader.items": "(self)",
    "Reader.find": "(self, label)",
    "Reader.records": "(self, index)",
    "Reader.chunks": "(self)",
    "Reader.close": "(self)",
    "Writer.append": "(self, sequence, label=None)",
    "Writer.extend": "(self, sequences)",
    "Writer.write": "(self, data)",
    "Writer.close": "(self)",
}
FUNCTIONS_OF_1_1 = {
    "train": "(sequences)",
    "dask.read_archives": "(source, *, labels=False, max_size=None)",
    "Reader.search": "(self, antecedent, consequent)",
    "Reader.index": "(self, value, start=0, stop=None)",
    "Reader.count": "(self, value)",
    "Dictionary.encode": "(self, sequence)",
    "Dictionary.decode": "(self, message, *, max_items=None)",
    "Dictionary.score": "(self, sequence)",
    "Dictionary.to_bytes": "(self)",
    "Dictionary.from_bytes": "(data)",
}
FUNCTIONS_OF_1_2 = {
    "Reader.entries": "(self, **filters)",
    "arrow.read_entries": "(source, *, max_size=None, threads=0, **filters)",
    "dask.read_entries": "(source, *, max_size=None, **filters)",
}
FIELDS = {
    "Rule": "antecedent consequent support confidence usage",
    "Record": "antecedent consequent positions",
    "Cover": "records leftovers",
    "Selection": "rules initial_length length initial_rules_used coverage",
}
ERRORS = {
    "ComsrError": [Exception],
    "DamagedError": [csr.ComsrError],
    "UnsupportedError": [csr.ComsrError],
    "LimitError": [csr.ComsrError],
    "ThresholdError": [csr.ComsrError, ValueError],
}


def exported(name):
    module = {"arrow": arrow, "dask": dask}.get(name.partition(".")[0], csr)
    path = name.split(".")[module is not csr :]
    assert path[0] in module.__all__
    return reduce(getattr, path, module)


@pytest.mark.parametrize(
    ("name", "released"), [*FUNCTIONS.items(), *FUNCTIONS_OF_1_1.items(), *FUNCTIONS_OF_1_2.items()]
)
def test_the_released_functions(name, released):
    assert accepts(exported(name), released)


def test_the_released_options():
    released = (
        "(level='default', minsup=None, minconf=None, block_size=4194304, threads=0, "
        "format='auto', case=None, event=None, encoding=None)"
    )
    assert accepts(settings, released)
    assert set(FileOptions.__annotations__) == set(inspect.signature(settings).parameters)
    assert set(PackOptions.__annotations__) >= {"level", "minsup", "minconf", "block_size", "threads"}
    assert set(TextOptions.__annotations__) >= {*FileOptions.__annotations__, "errors", "newline"}
    assert accepts(
        Filters.checked, "(*, since=None, until=None, severity=None, id=None, rule=None, breaks=None)"
    )
    assert set(FilterOptions.__annotations__) == set(inspect.signature(Filters.checked).parameters)


@pytest.mark.parametrize("mode", ["w", "wb", "a", "ab", "x", "xb", "wt", "at", "xt"])
def test_the_released_modes(here, mode):
    text = {"encoding": "utf-8", "errors": "strict", "newline": ""}
    is_text = mode.endswith("t")
    with csr.open("a.csr", mode, level="fast", **(text if is_text else {})) as file:
        assert isinstance(file, io.TextIOWrapper if is_text else csr.Writer)
        file.write("1 2\n" if is_text else b"1 2\n")
    for reading in ("r", "rb"):
        with csr.open("a.csr", reading, max_size=4, threads=1) as archive:
            assert isinstance(archive, csr.Reader)
            assert b"".join(archive.chunks()) == b"1 2\n"
    with csr.open("a.csr", "rt", max_size=4, threads=1, **text) as file:
        assert file.buffer.read() == b"1 2\n"


def test_the_released_classes():
    assert issubclass(csr.Reader, Sequence)
    assert exported("Score").__match_args__[:4] == ("bits", "surprise", "position", "expected")
    for name, released in FIELDS.items():
        fields, count = dataclasses.fields(exported(name)), len(released.split())
        assert [field.name for field in fields[:count]] == released.split()
        inspect.signature(exported(name)).bind(*range(count))
    for name, bases in ERRORS.items():
        assert all(issubclass(exported(name), base) for base in bases)


def test_the_released_attributes_and_pickling(here):
    (here / "a.csr").write_bytes(csr.encode([[1, 2]]))
    with csr.open("a.csr") as archive, pickle.loads(pickle.dumps(archive)) as copy:
        assert isinstance(archive.rules, list)
        assert list(copy) == [[1, 2]]
    dictionary = csr.train([[1, 2]])
    assert pickle.loads(pickle.dumps(dictionary)).to_bytes() == dictionary.to_bytes()


TRANSFER = "files -o/--output -c/--stdout -f/--force --rm -q/--quiet -v/--verbose -T/--threads -V/--version"
LAYOUT = "--format=auto|spmf|lines|jsonl|events|raw --case --event --encoding"
FLAGS = {
    "pack": f"{TRANSFER} --append --level=records|fast|default|best --minsup --minconf --block-size {LAYOUT}",
    "unpack": f"{TRANSFER} -t/--test --salvage --max-size",
    "info": "archive --json",
    "rules": "archive --json",
    "records": "archive --json --sequences",
    "cat": "archive --to=jsonl|spmf|lines --sequences --id --rule",
    "mine": f"file --algorithm=all|non|ful --minsup --minconf --max-size --json {LAYOUT}",
}
TRANSFER_OF_1_1 = "-k/--keep -r/--recursive -d/--decompress/--uncompress -t/--test -l/--list "
TRANSFER_OF_1_1 += "--fast --best --ultra --salvage --max-size"
LAYOUT_OF_1_1 = f"{LAYOUT} --format=log|xes"
FLAGS_OF_1_1 = {
    "pack": f"{TRANSFER_OF_1_1} -z/--compress --flush {LAYOUT_OF_1_1}",
    "unpack": TRANSFER_OF_1_1,
    "comsr": "-V/--version",
    "info": "--max-size",
    "rules": "--coding --max-size",
    "records": "--max-size",
    "cat": "--max-size -T/--threads",
    "mine": LAYOUT_OF_1_1,
    "repack": "archive --level=records|fast|default|best --block-size --max-size "
    "-q/--quiet -v/--verbose -T/--threads",
    "report": "archive -o/--output -f/--force --max-size",
    "train": f"file -o/--output -f/--force --max-size {LAYOUT_OF_1_1}",
    "score": f"file -D/--dictionary --top --json --max-size {LAYOUT_OF_1_1}",
}
FILTERS = "--since --until --severity --id --rule --breaks --max-size -T/--threads"
FLAGS_OF_1_2 = {
    "table": f"archives {FILTERS} --to=csv|jsonl|parquet -o/--output -f/--force",
    "templates": f"archives {FILTERS} --json",
    "grep": f"arguments {FILTERS} -e/--regexp -f/--file -E/--extended-regexp -F/--fixed-strings -a/--text "
    "-i/--ignore-case -v/--invert-match -w/--word-regexp -x/--line-regexp -c/--count -n/--line-number "
    "-l/--files-with-matches -L/--files-without-match -h/--no-filename -H/--with-filename -r/--recursive "
    "-o/--only-matching -q/--quiet/--silent -s/--no-messages -m/--max-count -A/--after-context "
    "-B/--before-context -C/--context --color/--colour=auto|always|never",
}
COMMANDS = {"pack": pack.command, "unpack": unpack.command, "comsr": group.command}


@pytest.mark.parametrize("name", FLAGS | FLAGS_OF_1_1 | FLAGS_OF_1_2)
def test_the_released_commands_and_flags(name):
    command = COMMANDS.get(name) or group.command.get_command(None, name)
    parameters = {spelling: p for p in command.params for spelling in (*p.opts, *p.secondary_opts)}
    released = set()
    for flag in " ".join(own.get(name, "") for own in (FLAGS, FLAGS_OF_1_1, FLAGS_OF_1_2)).split():
        spellings, _, choices = flag.partition("=")
        [parameter] = {parameters[spelling] for spelling in spellings.split("/")}
        released.add(parameter)
        if choices:
            assert set(choices.split("|")) <= set(parameter.type.choices)
    assert [added.name for added in command.params if added.required and added not in released] == []


def test_the_released_numbers_for_levels():
    """They are rewritten before click sees them, and so are not among a command's parameters."""
    for flag in [*(f"-{number}" for number in range(23)), "--fast=3"]:
        pack.command.make_context("comsr-pack", [flag])
        unpack.command.make_context("comsr-unpack", [flag])


def test_pickles_of_1_1_still_load(run, here):
    """These are what release 1.1 wrote, but for the reader's path."""
    results = (
        b"\x80\x02]q\x00(ccomsr_codec._archive.results\nRule\nq\x01)\x81q\x02]q\x03(K\x01\x85q\x04K\x02\x85q\x05"
        b"K\x03G?\xf0\x00\x00\x00\x00\x00\x00K\x03ebccomsr_codec._archive.results\nCover\nq\x06)\x81q\x07]q\x08("
        b"ccomsr_codec._archive.results\nRecord\nq\t)\x81q\n]q\x0b(h\x04h\x05K\x01K\x02\x86q\x0ceb\x85q\rK\x03"
        b"K\x03\x86q\x0e\x85q\x0febccomsr_codec._archive.results\nSelection\nq\x10)\x81q\x11]q\x12()K\x01K\x02"
        b"K\x03G?\xe0\x00\x00\x00\x00\x00\x00ebe."
    )
    reader = (
        b"ccopy_reg\n_reconstructor\np0\n(ccomsr_codec._archive.reader\nReader\np1\nc__builtin__\nobject\np2\n"
        b"Ntp3\nRp4\n(g0\n(ccomsr_codec._archive.snapshots\nSnapshot\np5\nc__builtin__\ntuple\np6\n(Va.csr\np7\n"
        b"I130\nL4178783625L\ntp8\ntp9\nRp10\nI0\ntp11\nb."
    )
    (here / "a.csr").write_bytes(csr.encode([[1, 2, 3]] * 3))
    load = "import pickle, sys; print(list(pickle.load(sys.stdin.buffer)))"
    assert run(sys.executable, "-c", load, input=reader).stdout == b"[[1, 2, 3], [1, 2, 3], [1, 2, 3]]\n"
    cover = csr.Cover((csr.Record((1,), (2,), (1, 2)),), ((3, 3),))
    values = [csr.Rule((1,), (2,), 3, 1.0, 3), cover, csr.Selection((), 1, 2, 3, 0.5)]
    assert pickle.loads(results) == values
    with csr.open("a.csr") as archive:
        assert b"comsr_codec._" not in pickle.dumps([archive, values])
