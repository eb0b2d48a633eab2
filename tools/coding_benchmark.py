"""What the coding rules give: `fast` beside lzma, each kind of condition, messages and scores.

    python tools/coding_benchmark.py FOLDER [--only speed,conditions,messages,scores] [--labelled NORMAL ODD]

Everything runs in this process on one thread, and every round trip is checked. Times are CPU times,
each the least of a few runs that alternate with the peer's.
"""

import argparse
import io
import lzma
import sys
import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from math import log2
from pathlib import Path
from random import Random
from statistics import geometric_mean
from typing import Any

import msgpack
import traces
import zstandard
from measure import machine, print_table

import comsr_codec as csr
from comsr_codec._arrays import Database, symbols_view
from comsr_codec._coding.levels import FAST
from comsr_codec._coding.rule_coding import code, draft
from comsr_codec._comsr.refine import ALL_KINDS, KINDS
from comsr_codec._dictionary.suspects import without_suspects
from comsr_codec._reading.contents import Contents

Sequences = list[list[Any]]

MESSAGE_FILES = ("hdfs-deeplog", "fifa", "msnbc")
ZSTD_DICTIONARY = 110_000
FALSE_ALARMS = 0.01

xz = partial(lzma.compress, preset=9 | lzma.PRESET_EXTREME)
fast = partial(csr.compress, level="fast", threads=1)


def race(runs: int, *works: Callable[[], Any]) -> tuple[list[Any], list[float]]:
    """Return each work's result and its least time."""
    results: list[Any] = [None] * len(works)
    least = [float("inf")] * len(works)
    for _ in range(runs):
        for number, work in enumerate(works):
            results[number], start = None, time.process_time()
            results[number] = work()
            least[number] = min(least[number], time.process_time() - start)
    return results, least


def check(condition: bool, what: object) -> None:
    if not condition:
        sys.exit(f"{what} did not come back as it was")


def speed(files: Sequence[Path]) -> None:
    ratios, times = {}, {}
    fast(traces.as_text(traces.make("jobs", 1000)))  # loads the modules
    for path in files:
        data = path.read_bytes()
        (theirs,), (their_pack,) = race(1, partial(xz, data))
        (ours,), (our_pack,) = race(2, partial(fast, data))
        back, unpacks = race(5, partial(lzma.decompress, theirs), partial(csr.decompress, ours, threads=1))
        check(back == [data, data], path)
        ratios[path], times[path] = len(ours) / len(theirs), (their_pack, our_pack, *unpacks)

    def row(name: str, some: Sequence[Path]) -> list[str]:
        their_pack, our_pack, their_unpack, our_unpack = map(
            sum, zip(*map(times.__getitem__, some), strict=True)
        )
        size = geometric_mean(ratios[path] for path in some)
        return [name, f"{size:.3f}", f"{their_pack / our_pack:.1f}", f"{their_unpack / our_unpack:.2f}"]

    print_table(
        ["`fast` beside lzma", "size / xz -9e", "packing, times as fast", "unpacking, times as fast"],
        [row(path.name, [path]) for path in files] + [row("**all**", files)],
    )


def conditions(files: Sequence[Path]) -> None:
    """Sizes of the items section, over that with the 1x1 rules alone."""
    choices = {f"+ {name}": kind for name, kind in KINDS.items()} | {"all": ALL_KINDS}
    rows = {}
    for path in files:
        contents = Contents(io.BytesIO(fast(path.read_bytes())))
        databases = [
            contents.block(n).decoder.database for n, head in enumerate(contents.heads) if head.summary.items
        ]
        if not databases:
            continue
        plain = sum(map(_plain_size, databases))
        base, *sizes = (
            sum(len(draft(code(one, kinds)).store(FAST.effort)) for one in databases)
            for kinds in (0, *choices.values())
        )
        rows[path.name] = [base / plain, *(size / base for size in sizes)]
    if rows:
        rows["**geometric mean**"] = list(map(geometric_mean, zip(*rows.values(), strict=True)))
    print_table(
        ["items", "1x1 rules / no rules", *choices],
        ([name, *(f"{x:.3f}" for x in row)] for name, row in rows.items()),
    )


def _plain_size(database: Database) -> float:
    """The bytes that the symbols would take by their counts alone, were those free."""
    counts = Counter(symbols_view(database.symbols))
    return max(1, sum(count * log2(counts.total() / count) for count in counts.values()) / 8)


def sequences_of(path: Path) -> Sequences:
    with csr.open(io.BytesIO(fast(path.read_bytes()))) as archive:
        return list(archive)


def message_row(path: Path) -> list[str]:
    sequences = sequences_of(path)
    known, rest = sequences[::2], sequences[1::2]
    dictionary = csr.train(known)
    peer = zstandard.train_dictionary(ZSTD_DICTIONARY, list(map(msgpack.packb, known)))
    compress = zstandard.ZstdCompressor(dict_data=peer, write_checksum=True).compress
    decompress = zstandard.ZstdDecompressor(dict_data=peer).decompress
    (ours, theirs), (our_encode, their_encode) = race(
        5,
        lambda: [dictionary.encode(one) for one in rest],
        lambda: [compress(msgpack.packb(one)) for one in rest],
    )
    back, (our_decode, their_decode) = race(
        5,
        lambda: [dictionary.decode(one) for one in ours],
        lambda: [msgpack.unpackb(decompress(one)) for one in theirs],
    )
    check(back == [rest, rest], path)
    our_size, their_size = sum(map(len, ours)), sum(map(len, theirs))
    return [
        path.name,
        f"{len(dictionary.to_bytes()):,}",
        f"{our_size / len(rest):.1f}",
        *(
            f"{ratio:.2f}"
            for ratio in (our_size / their_size, our_encode / their_encode, our_decode / their_decode)
        ),
    ]


def messages(files: Sequence[Path]) -> None:
    print_table(
        [
            "messages",
            "dictionary, bytes",
            "message, bytes",
            "size / peer",
            "encoding time / peer",
            "decoding time / peer",
        ],
        (message_row(path) for path in files if path.stem in MESSAGE_FILES),
    )


def recall(dictionary: csr.Dictionary, normal: Sequences, odd: Sequences) -> str:
    surprises = sorted(dictionary.score(sequence).surprise for sequence in normal)
    threshold = surprises[int(len(surprises) * (1 - FALSE_ALARMS))]
    return f"{sum(dictionary.score(sequence).surprise > threshold for sequence in odd) / len(odd):.1%}"


def recall_row(name: str, normal: Sequences, odd: Sequences) -> list[str]:
    """With a dictionary from every other normal sequence; and from the rest, among which 3% are odd."""
    known, rest = normal[::2], normal[1::2]
    few = Random(0).sample(odd, min(len(odd), 1 + len(rest) * 3 // 100))
    return [
        name,
        recall(csr.train(known), rest, odd),
        recall(csr.train(without_suspects(rest + few)), rest, few),
    ]


def faults(name: str, normal: Sequences) -> Iterator[list[str]]:
    """A change that happens to give a sequence that the data has too is no fault."""
    draw, usual = Random(0), set(map(repr, normal))
    places = [(own, draw.randrange(len(own))) for own in normal[1::2] if own]
    for fault, changed in (
        ("one dropped", [own[:at] + own[at + 1 :] for own, at in places]),
        ("one added", [[*own[:at], draw.choice(own), *own[at:]] for own, at in places]),
        ("cut short", [own[:at] for own, at in places]),
    ):
        yield recall_row(f"{name}, {fault}", normal, [own for own in changed if repr(own) not in usual])


def scores(files: Sequence[Path], labelled: Sequence[Path] | None) -> None:
    rows = list(faults("made-up jobs", traces.make("jobs", 300_000)))
    rows += [
        row for path in files if path.stem == "hdfs-deeplog" for row in faults(path.name, sequences_of(path))
    ]
    if labelled:
        rows.append(recall_row(labelled[1].name, *map(sequences_of, labelled)))
    print_table(["found at 1% false alarms", "with a dictionary", "trained on the file"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description="Measure the coding rules, on a folder of sequence files.")
    parser.add_argument("folder", type=Path)
    parser.add_argument(
        "--only", default="speed,conditions,messages,scores", help="the parts to run, with commas"
    )
    parser.add_argument(
        "--labelled", nargs=2, type=Path, metavar=("NORMAL", "ODD"), help="two files to score as well"
    )
    arguments = parser.parse_args()
    parts: dict[str, Callable[[Sequence[Path]], None]] = {
        "speed": speed,
        "conditions": conditions,
        "messages": messages,
        "scores": partial(scores, labelled=arguments.labelled),
    }
    if unknown := set(arguments.only.split(",")) - set(parts):
        parser.error(f"there is no part {min(unknown)!r}; they are {', '.join(parts)}")
    if not arguments.folder.is_dir():
        parser.error(f"{arguments.folder} is not a folder")
    print(machine())
    for name in arguments.only.split(","):
        parts[name](sorted(path for path in arguments.folder.iterdir() if path.is_file()))


if __name__ == "__main__":
    main()
