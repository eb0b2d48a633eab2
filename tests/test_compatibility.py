"""The two promises: old archives keep opening, and old programs keep working.

Entries here may be added to. None may be changed or removed.
"""

import csv
import dataclasses
import inspect
from hashlib import sha256

import pytest
import reference_decoder as reference
from helpers import ROOT, labelled

import comsr_codec as csr
from comsr_codec import arrow, dask
from comsr_codec._api import FileOptions, PackOptions
from comsr_codec._archive.packing import settings
from comsr_codec._cli import comsr, pack, unpack
from comsr_codec._cli.export import to_jsonl

FOLDER = ROOT / "spec/vectors"
VECTORS = {
    row["file"]: row
    for row in csv.DictReader((FOLDER / "results.tsv").read_text().splitlines(), delimiter="\t")
}
VERDICTS = {
    "damaged": (csr.DamagedError, reference.Damaged),
    "unsupported": (csr.UnsupportedError, reference.Unsupported),
    "over the limit": (csr.LimitError, reference.OverLimit),
}


def test_every_vector_has_a_result():
    assert sorted(path.name for path in FOLDER.glob("*.csr")) == sorted(VECTORS)


@pytest.mark.parametrize("name", [name for name in VECTORS if name.startswith("good")])
def test_good_vectors(name):
    archive = (FOLDER / name).read_bytes()
    assert sha256(csr.decompress(archive)).hexdigest() == VECTORS[name]["result"]
    listing = "".join(to_jsonl(*pair) + "\n" for pair in labelled(archive))
    assert sha256(listing.encode()).hexdigest() == VECTORS[name]["sequences"]
    if "long" not in name:
        assert sha256(reference.decode(archive)).hexdigest() == VECTORS[name]["result"]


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


def signature(function):
    bare = [p.replace(annotation=p.empty) for p in inspect.signature(function).parameters.values()]
    return str(inspect.Signature(bare))


def test_the_public_api():
    functions = {name: getattr(module, name) for module in (csr, arrow, dask) for name in module.__all__}
    assert {name: signature(f) for name, f in functions.items() if inspect.isfunction(f)} == {
        "compress": "(data, **options)",
        "decompress": "(data, *, max_size=None, threads=0)",
        "encode": "(sequences, **options)",
        "decode": "(data, *, max_size=None)",
        "open": "(file, mode='r', **options)",
        "mine_rules": "(db, minsup, minconf, *, max_size=None)",
        "comsr_non": "(db, minsup, minconf, *, max_size=None)",
        "comsr_ful": "(db, minsup, minconf, *, max_size=None)",
        "encode_table": "(table, case='case', event='event', **options)",
        "decode_table": "(data, case='case', event='event', *, max_size=None)",
        "to_archives": "(bag, folder, *, labels=False, **options)",
        "read_archives": "(source, *, labels=False, max_size=None)",
    }
    assert signature(settings) == (
        "(level='default', minsup=None, minconf=None, block_size=4194304, threads=0, "
        "format='auto', case=None, event=None, encoding=None)"
    )
    assert list(FileOptions.__annotations__) == list(inspect.signature(settings).parameters)
    assert list(PackOptions.__annotations__) == ["level", "minsup", "minconf", "block_size", "threads"]


def members(kind):
    if dataclasses.is_dataclass(kind):
        return " ".join(field.name for field in dataclasses.fields(kind))
    if issubclass(kind, Exception):
        return " ".join(base.__name__ for base in kind.__bases__)
    public = {name: member for name, member in vars(kind).items() if name[0] != "_"}
    return " ".join(name + (signature(member) if callable(member) else "") for name, member in public.items())


def test_the_public_classes():
    assert {name: members(getattr(csr, name)) for name in csr.__all__ if name[0].isupper()} == {
        "Reader": "items(self) find(self, label) rules records(self, index) chunks(self) close(self)",
        "Writer": "append(self, sequence, label=None) extend(self, sequences) write(self, data) close(self)",
        "Rule": "antecedent consequent support confidence usage",
        "Record": "antecedent consequent positions",
        "Cover": "records leftovers",
        "Selection": "rules initial_length length initial_rules_used coverage",
        "ComsrError": "Exception",
        "DamagedError": "ComsrError",
        "UnsupportedError": "ComsrError",
        "LimitError": "ComsrError",
        "ThresholdError": "ComsrError ValueError",
    }


def flags(command):
    def spelt(parameter):
        choices = getattr(parameter.type, "choices", None)
        return "/".join(parameter.opts) + (f"={'|'.join(choices)}" if choices else "")

    return " ".join(map(spelt, command.params))


def test_the_commands_and_flags():
    shared = "files -o/--output -c/--stdout -f/--force --rm -q/--quiet -v/--verbose -T/--threads"
    layout = "--format=auto|spmf|lines|jsonl|events|raw --case --event --encoding"
    assert flags(pack.command) == (
        f"{shared} --append --level=records|fast|default|best --minsup --minconf "
        f"--block-size {layout} -V/--version"
    )
    assert flags(unpack.command) == f"{shared} -t/--test --salvage --max-size -V/--version"
    assert {name: flags(command) for name, command in comsr.command.commands.items()} == {
        "info": "archive --json",
        "rules": "archive --json",
        "records": "archive --json --sequences",
        "cat": "archive --to=jsonl|spmf|lines --sequences --id --rule",
        "mine": f"file --algorithm=all|non|ful --minsup --minconf --max-size --json {layout}",
    }
