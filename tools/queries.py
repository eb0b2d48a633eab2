"""Time the library and `comsr cat` beside their peers, on made-up logs.

python tools/queries.py [--megabytes N] [--repeat N] [--only library|commands] [--keep FOLDER]
"""

import argparse
import compileall
import gc
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import msgpack
import zstandard
from measure import machine, print_table, run, script
from sample import generate

import comsr_codec as csr

LISTS = 100_000
LEVELS = {"clicks": ["fast"], "events": ["fast", "default"]}


class Row(NamedTuple):
    what: str
    ours: Callable[[], object]
    peer_name: str
    peer: Callable[[], object]


def _seconds(work: Callable[[], object]) -> float:
    """The time includes the collection that the new objects have made due, but not freeing them."""
    gc.collect()
    start = time.perf_counter()
    result = work()
    gc.collect(0)
    seconds = time.perf_counter() - start
    del result
    return seconds


def measured(row: Row, repeat: int) -> list[str]:
    """The two take turns, so that a change in the machine's pace affects both."""
    times = [(_seconds(row.ours), _seconds(row.peer)) for _ in range(repeat)]
    ours, peer = map(min, zip(*times, strict=True))
    return [row.what, f"{1000 * ours:.0f}", row.peer_name, f"{1000 * peer:.0f}", f"{ours / peer:.2f}"]


def _pack_with_peer(lists: object) -> bytes:
    return zstandard.compress(msgpack.packb(lists), 3)


def _unpack_with_peer(data: bytes) -> object:
    return msgpack.unpackb(zstandard.decompress(data))


def _lines(kind: str) -> Iterator[str]:
    return (line.decode() for line in islice(generate(kind, sys.maxsize), LISTS))


def library_rows() -> Iterator[Row]:
    makers: dict[str, Callable[[], list[list[int]] | list[list[str]]]] = {
        "integers": lambda: [list(map(int, line.split())) for line in _lines("clicks")],
        "strings": lambda: [line.partition(",")[2].split() for line in _lines("shop")],
    }
    for name, make in makers.items():
        lists = make()
        encode = partial(csr.encode, lists, level="fast", threads=1)
        archive, packed = encode(), _pack_with_peer(lists)
        if csr.decode(archive) != lists:
            sys.exit(f"the lists of {name} did not come back")
        peer = "msgpack, zstd -3"
        yield Row(f"`csr.encode`, lists of {name}", encode, peer, partial(_pack_with_peer, lists))
        del lists, encode  # or the collector would go through them in every decoding
        yield Row(
            f"`csr.decode`, lists of {name}",
            partial(csr.decode, archive),
            peer,
            partial(_unpack_with_peer, packed),
        )


def prepare(folder: Path, size: int, kind: str) -> None:
    """Leave the text, its xz file and its archives in the folder, unless they are there."""
    text = folder / f"{kind}.txt"
    if not text.exists():
        lines = generate(kind, size * 10**6)
        if kind == "clicks":
            lines = (b"s%d,%s" % pair for pair in enumerate(lines))
        text.write_bytes(b"".join(lines))
    commands = {
        f"{kind}.{level}.csr": [script("comsr-pack"), "-q", "--level", level] for level in LEVELS[kind]
    }
    for name, command in {f"{kind}.xz": ["xz", "-T1"], **commands}.items():
        if not (folder / name).exists():
            run(command, text, folder / name)


def command_rows(folder: Path) -> Iterator[Row]:
    def cat(name: str, *flags: str) -> Callable[[], object]:
        return partial(run, [script("comsr"), "cat", folder / f"{name}.csr", *flags], target=folder / "ours")

    def grep(kind: str, pattern: str) -> Callable[[], object]:
        """Given no file to write to, grep would stop at its first match."""
        pipeline = 'xz -dc "$1" | LC_ALL=C grep -E "$2"'
        return partial(
            run, ["sh", "-c", pipeline, "sh", folder / f"{kind}.xz", pattern], target=folder / "peer"
        )

    for kind in LEVELS:
        ours = partial(run, [script("comsr"), "cat", folder / f"{kind}.fast.csr"])
        unpack = partial(run, [script("comsr-unpack"), "-c", folder / f"{kind}.fast.csr"])
        yield Row(f"`comsr cat`, {kind}", ours, "`comsr-unpack -c`", unpack)
        rules = partial(run, [script("comsr"), "rules", folder / f"{kind}.fast.csr"])
        yield Row(f"`comsr rules`, {kind}", rules, "`comsr cat`", ours)
    peer = "`xz -dc`, `grep`"
    rule = cat("clicks.fast", "--rule", "17 ==> 101")
    yield Row("`cat --rule`, clicks", rule, peer, grep("clicks", "[, ]17 (.* )?101( |$)"))
    if (folder / "ours").read_bytes().count(b"\n") != (folder / "peer").read_bytes().count(b"\n"):
        sys.exit("cat --rule and grep disagree")
    rule = cat("events.fast", "--rule", "coupon,declined ==> receipt")
    yield Row("`cat --rule`, events", rule, peer, grep("events", ",(coupon|declined|receipt),"))
    for kind, levels in LEVELS.items():
        text = (folder / f"{kind}.txt").read_bytes()
        label = text[text.index(b"\n", len(text) // 2) + 1 :].partition(b",")[0].decode()
        for level in levels:
            by_id = cat(f"{kind}.{level}", "--id", label)
            yield Row(f"`cat --id`, {kind} at `{level}`", by_id, peer, grep(kind, f"^{label},"))


def main() -> None:
    parser = argparse.ArgumentParser(description="Time the library and comsr cat beside their peers.")
    parser.add_argument("--megabytes", type=int, default=30, help="of each log that the commands read")
    parser.add_argument("--repeat", type=int, default=3, help="keep the fastest of so many runs")
    parser.add_argument("--only", choices=["library", "commands"])
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="keep the logs here for the next run")
    arguments = parser.parse_args()
    print(machine())
    header = ["what", "ms", "peer", "its ms", "ratio"]
    if arguments.only != "commands":
        print_table(header, (measured(row, arguments.repeat) for row in library_rows()))
    if arguments.only == "library":
        return
    compileall.compile_dir(Path(csr.__file__).parent, quiet=1)  # as installing does
    with tempfile.TemporaryDirectory() as scratch, ProcessPoolExecutor(len(LEVELS)) as pool:
        folder = arguments.keep or Path(scratch)
        folder.mkdir(exist_ok=True)
        list(pool.map(partial(prepare, folder, arguments.megabytes), LEVELS))
        print_table(header, (measured(row, arguments.repeat) for row in command_rows(folder)))


if __name__ == "__main__":
    main()
