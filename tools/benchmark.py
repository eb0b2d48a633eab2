"""Every level beside the general compressors, on folders of files.

    python tools/benchmark.py FOLDER... [--only NAME,NAME] [--peers FILE.tsv] [--save-peers FILE.tsv]

Each codec runs as a whole process on one thread, file by file in turn, and every round trip is
checked. Needs GNU time and, for the codecs that are run, the `bench` extra, gzip, zstd, xz and bzip3.

The general compressors are slow and their sizes do not change, so save those once with --save-peers.
Later runs take them from --peers, and run only the codecs that --only names.
"""

import argparse
import csv
import filecmp
import shutil
import sys
import tempfile
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

from measure import Run, machine, print_table, run, script

LEVELS = ("records", "fast", "default", "best")
XZ = "xz -9e"
PORTABLE = "portable"
"""The default level with AVX2 turned off. It runs only when it is asked for."""


class Codec(NamedTuple):
    pack: list[str]
    unpack: list[str]
    needs: str


class Result(NamedTuple):
    size: int
    pack: Run
    unpack: Run


def _tool(name: str, *flags: str) -> Codec:
    return Codec([name, *flags], [name, "-d"], name)


def _module(name: str, pack: str, unpack: str) -> Codec:
    code = f"import sys, {name} as m; d = sys.stdin.buffer.read(); sys.stdout.buffer.write(%s)"
    return Codec([sys.executable, "-c", code % pack], [sys.executable, "-c", code % unpack], name)


def _level(level: str, *prefix: str) -> Codec:
    pack, unpack = script("comsr-pack"), script("comsr-unpack")
    return Codec([*prefix, pack, "-qT1", "--level", level], [*prefix, unpack, "-T1"], "comsr_codec")


def _ppmd(order: int) -> Codec:
    options = f"max_order={order}, mem_size=256 << 20"
    return _module("pyppmd", f"m.compress(d, {options})", f"m.decompress(d, {options})")


PEERS = {
    "gzip -9": _tool("gzip", "-9"),
    "zstd -19": _tool("zstd", "-19", "--single-thread"),
    XZ: _tool("xz", "-9e", "-T1"),
    "bzip3": _tool("bzip3", "-e"),
    **{f"PPMd o{order}": _ppmd(order) for order in (6, 16)},
    "zpaq -m5": _module("zpaq", "m.compress(d, 5, threads=1)", "m.decompress(d)"),
}
CODECS = {
    **{level: _level(level) for level in LEVELS},
    PORTABLE: _level("default", "env", "COMSR_PORTABLE=1"),
    **PEERS,
}


def measure(name: str, path: Path, scratch: Path, repeat: int) -> Result:
    """Keep the fastest of the runs, which is the one least disturbed."""
    packed, unpacked = scratch / "packed", scratch / "unpacked"
    pack = min(run(CODECS[name].pack, path, packed) for _ in range(repeat))
    unpack = min(run(CODECS[name].unpack, packed, unpacked) for _ in range(repeat))
    if not filecmp.cmp(path, unpacked, shallow=False):
        sys.exit(f"{name} did not give {path} back")
    return Result(packed.stat().st_size, pack, unpack)


class PeerSizes(NamedTuple):
    xz: int | None
    smallest: int


class Measured(NamedTuple):
    """One file under every codec that was run."""

    path: Path
    size: int
    results: dict[str, Result]
    peers: PeerSizes


def read_peers(paths: Sequence[Path]) -> dict[tuple[str, int], PeerSizes]:
    """Key by a file's name and size, since two folders may each have a file of one name."""
    known = {}
    for path in paths:
        with path.open(newline="") as file:
            for row in csv.DictReader(file, delimiter="\t"):
                xz = int(row["xz-9e"]) if row.get("xz-9e") else None
                known[Path(row["file"]).name, int(row["raw"])] = PeerSizes(xz, int(row["smallest"]))
    return known


def save_peers(files: Sequence[Measured], path: Path) -> None:
    with path.open("w", newline="") as file:
        table = csv.writer(file, delimiter="\t", lineterminator="\n")
        table.writerow(["file", "raw", "xz-9e", "smallest"])
        table.writerows([each.path.name, each.size, *each.peers] for each in files)


def measure_file(path: Path, names: Sequence[str], repeat: int, peers: PeerSizes | None) -> Measured:
    with tempfile.TemporaryDirectory() as scratch:
        results = {name: measure(name, path, Path(scratch), repeat) for name in names}
    sizes = {name: result.size for name, result in results.items() if name in PEERS}
    return Measured(
        path, path.stat().st_size, results, peers or PeerSizes(sizes.get(XZ), min(sizes.values()))
    )


class Summary(NamedTuple):
    over_smallest: list[float]
    over_xz: list[float]
    """Empty unless xz's size is known for every file."""
    pack: float
    unpack: float
    mebibytes: float

    @property
    def size(self) -> float:
        return geometric_mean(self.over_smallest)


def summarise(name: str, files: Sequence[Measured]) -> Summary:
    results = [each.results[name] for each in files]
    over_xz = [each.results[name].size / each.peers.xz for each in files if each.peers.xz]
    megabytes = sum(each.size for each in files) / 1e6
    return Summary(
        [each.results[name].size / each.peers.smallest for each in files],
        over_xz if len(over_xz) == len(files) else [],
        megabytes / sum(result.pack.seconds for result in results),
        megabytes / sum(result.unpack.seconds for result in results),
        max(max(result.pack.mebibytes, result.unpack.mebibytes) for result in results),
    )


def print_sizes(names: Sequence[str], files: Sequence[Measured]) -> None:
    shown = [name for name in names if name != XZ]
    print_table(
        ["file", "bytes", *shown, "smallest peer", XZ],
        (
            [
                each.path.name,
                *(
                    f"{size:,}" if size else ""
                    for size in (
                        each.size,
                        *(each.results[name].size for name in shown),
                        each.peers.smallest,
                        each.peers.xz,
                    )
                ),
            ]
            for each in files
        ),
    )


def print_summaries(names: Sequence[str], files: Sequence[Measured]) -> None:
    """Speeds are compared only with a peer that was timed in this run: xz, or else the first."""
    summaries = {name: summarise(name, files) for name in names}
    yardstick = next((name for name in (XZ, *names) if name in PEERS and name in names), None)

    def mean_and_worst(ratios: list[float]) -> list[str]:
        return [f"{geometric_mean(ratios):.3f}", f"{max(ratios):.3f}"] if ratios else ["", ""]

    def cells(s: Summary) -> list[str]:
        speeds = [s.pack, s.unpack]
        if yardstick:
            speeds += [speed / summaries[yardstick].pack for speed in speeds]
        sizes = mean_and_worst(s.over_smallest) + mean_and_worst(s.over_xz)
        return [*sizes, *(f"{speed:.2f}" for speed in speeds), f"{s.mebibytes:.0f}"]

    header = ["codec", "size / smallest", "worst", "size / xz", "worst", "pack MB/s", "unpack MB/s"]
    if yardstick:
        header += [f"pack / {yardstick} pack", f"unpack / {yardstick} pack"]
    print_table([*header, "peak MiB"], ([name, *cells(summary)] for name, summary in summaries.items()))


class Point(NamedTuple):
    pack: float
    size: float


def plot(points: dict[str, Point], sizes: str, path: Path) -> None:
    from matplotlib.figure import Figure
    from matplotlib.ticker import LogLocator

    figure = Figure(figsize=(7, 4), layout="constrained")
    axes = figure.subplots()
    for name, point in points.items():
        if name == "records":  # far above the rest, and not meant to be small
            continue
        colour = "#c0392b" if name in LEVELS else "#4a5568"
        axes.scatter(*point, color=colour, zorder=2)
        label = f"comsr {name}" if name in LEVELS else name
        axes.annotate(label, point, (6, -3), textcoords="offset points", color=colour, size=9)
    axes.set(
        xscale="log",
        xlabel="packing speed, MB/s (right is faster)",
        ylabel=sizes,
    )
    axes.xaxis.set_major_formatter("{x:g}")
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.xaxis.set_minor_formatter("")
    axes.margins(x=0.15)
    axes.grid(alpha=0.25)
    figure.savefig(path, dpi=110)


def chosen_codecs(only: str | None) -> list[str]:
    if not only:
        return [name for name in CODECS if name != PORTABLE]
    words = {name: name.split()[0].lower() for name in CODECS}
    asked = set(only.lower().split(","))
    if unknown := asked - set(words.values()):
        raise ValueError(f"no codec {min(unknown)!r}; choose from {', '.join(dict.fromkeys(words.values()))}")
    return [name for name in CODECS if words[name] in asked]


def files_in(folder: Path) -> list[Path]:
    paths = sorted(path for path in folder.iterdir() if path.is_file() and path.stat().st_size)
    if not paths:
        raise ValueError(f"{folder} has no file with anything in it")
    return paths


def check_ready(names: Sequence[str], without_sizes: Sequence[Path]) -> None:
    """Fail now, and not after minutes of measuring."""
    for needed in {CODECS[name].needs for name in names} | {"time"}:
        if not (shutil.which(needed) or (needed != "time" and find_spec(needed))):
            raise ValueError(f"{needed} is not installed; install it, or choose codecs with --only")
    if without_sizes and not PEERS.keys() & set(names):
        raise ValueError(
            f"nothing to compare {without_sizes[0]} with; run a general compressor, or give --peers"
        )


def main(argv: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description="Compare every level with the general compressors.")
    parser.add_argument("folders", metavar="FOLDER", type=Path, nargs="+")
    parser.add_argument("--only", help="codecs to run, by their first word: default,xz")
    parser.add_argument(
        "--peers",
        type=Path,
        action="append",
        default=[],
        help="a table of sizes, with the columns file, raw, xz-9e and smallest; may be repeated",
    )
    parser.add_argument("--save-peers", type=Path, help="write such a table")
    parser.add_argument("--plot", type=Path, help="draw size against speed, over all the folders")
    parser.add_argument("--repeat", type=int, default=1, help="time each run this often")
    arguments = parser.parse_args(argv)
    try:
        if arguments.repeat < 1:
            raise ValueError("--repeat must be at least 1")
        names, known = chosen_codecs(arguments.only), read_peers(arguments.peers)
        folders = {folder: files_in(folder) for folder in arguments.folders}
        peers = {
            path: known.get((path.name, path.stat().st_size)) for paths in folders.values() for path in paths
        }
        missing = [path for path, sizes in peers.items() if not sizes]
        if arguments.peers and missing:
            raise ValueError(f"--peers has no row with the name and size of {missing[0]}")
        check_ready(names, missing)
    except KeyError as error:
        parser.error(f"a table of peers has no column {error}")
    except (OSError, ValueError) as error:
        parser.error(str(error))

    print(machine())
    everything: list[Measured] = []
    for folder, paths in folders.items():
        print(f"\n## {folder}", flush=True)
        files = [measure_file(path, names, arguments.repeat, peers[path]) for path in paths]
        print_sizes(names, files)
        print_summaries(names, files)
        everything += files
    if len(folders) > 1:
        print("\n## All folders")
        print_summaries(names, everything)
    print("\nSizes are geometric means of each file's ratio. Speeds are total bytes over total time.")
    if arguments.save_peers:
        save_peers(everything, arguments.save_peers)
    if arguments.plot:
        summaries = {name: summarise(name, everything) for name in names}
        points = {name: Point(own.pack, own.size) for name, own in summaries.items()}
        plot(points, "size over the smallest peer's (lower is smaller)", arguments.plot)


if __name__ == "__main__":
    main()
