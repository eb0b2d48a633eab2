"""Every level beside the general compressors, on a folder of files.

    python tools/benchmark.py FOLDER [--plot FILE.png] [--repeat N] [--only NAME,NAME]

Each codec runs as a whole process on one thread, file by file in turn, and every round trip is
checked. Needs the `bench` extra, and gzip, zstd, xz, bzip3 and GNU time on the PATH.
"""

import argparse
import filecmp
import shutil
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

from measure import Run, machine, print_table, run, script

LEVELS = ("records", "fast", "default", "best")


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


def _ppmd(order: int) -> Codec:
    options = f"max_order={order}, mem_size=256 << 20"
    return _module("pyppmd", f"m.compress(d, {options})", f"m.decompress(d, {options})")


CODECS = {
    **{
        level: Codec(
            [script("comsr-pack"), "-qT1", "--level", level], [script("comsr-unpack"), "-T1"], "comsr_codec"
        )
        for level in LEVELS
    },
    "gzip -9": _tool("gzip", "-9"),
    "zstd -19": _tool("zstd", "-19", "--single-thread"),
    "xz -9e": _tool("xz", "-9e", "-T1"),
    "bzip3": _tool("bzip3", "-e"),
    **{f"PPMd o{order}": _ppmd(order) for order in (6, 16)},
    "zpaq -m5": _module("zpaq", "m.compress(d, 5, threads=1)", "m.decompress(d)"),
}


def measure(name: str, path: Path, scratch: Path, repeat: int) -> Result:
    """Keep the fastest of the runs, which is the one least disturbed."""
    packed, unpacked = scratch / "packed", scratch / "unpacked"
    pack = min(run(CODECS[name].pack, path, packed) for _ in range(repeat))
    unpack = min(run(CODECS[name].unpack, packed, unpacked) for _ in range(repeat))
    if not filecmp.cmp(path, unpacked, shallow=False):
        sys.exit(f"{name} did not give {path} back")
    return Result(packed.stat().st_size, pack, unpack)


class Summary(NamedTuple):
    size: float
    worst: float
    pack: float
    unpack: float
    mebibytes: float


def summarise(results: list[Result], smallest: list[int], megabytes: float) -> Summary:
    ratios = [result.size / size for result, size in zip(results, smallest, strict=True)]
    return Summary(
        geometric_mean(ratios),
        max(ratios),
        megabytes / sum(result.pack.seconds for result in results),
        megabytes / sum(result.unpack.seconds for result in results),
        max(max(result.pack.mebibytes, result.unpack.mebibytes) for result in results),
    )


def plot(summaries: dict[str, Summary], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7, 4), layout="constrained")
    axes = figure.subplots()
    for name, summary in summaries.items():
        if name == "records":  # far above the rest, and not meant to be small
            continue
        colour = "#c0392b" if name in LEVELS else "#4a5568"
        axes.scatter(summary.pack, summary.size, color=colour, zorder=2)
        label = f"comsr {name}" if name in LEVELS else name
        axes.annotate(
            label, (summary.pack, summary.size), (6, -3), textcoords="offset points", color=colour, size=9
        )
    axes.set(
        xscale="log",
        xlabel="packing speed, MB/s (right is faster)",
        ylabel="size over the smallest peer's (lower is smaller)",
    )
    axes.xaxis.set_major_formatter("{x:g}")
    axes.set_xticks([0.2, 0.5, 1, 2, 5], minor=False)
    axes.xaxis.set_minor_formatter("")
    axes.margins(x=0.15)
    axes.grid(alpha=0.25)
    figure.savefig(path, dpi=110)


def main() -> None:
    parser = argparse.ArgumentParser(description="Compare every level with the general compressors.")
    parser.add_argument("folder", type=Path)
    parser.add_argument("--plot", type=Path, help="draw size against speed")
    parser.add_argument("--repeat", type=int, default=1, help="time each run this often")
    parser.add_argument("--only", help="codecs to run, by their first word: default,xz")
    arguments = parser.parse_args()
    names = [name for name in CODECS if not arguments.only or name.split()[0] in arguments.only.split(",")]
    for needed in {CODECS[name].needs for name in names} | {"time"}:
        if not (shutil.which(needed) or (needed != "time" and find_spec(needed))):
            parser.error(f"{needed} is not installed; install it, or choose codecs with --only")
    paths = sorted(path for path in arguments.folder.glob("*") if path.is_file() and path.stat().st_size)
    peers = [name for name in names if name not in LEVELS]
    if not paths or not peers:
        parser.error("there must be a file in the folder, and a general compressor to compare with")

    print(machine())
    results: dict[str, list[Result]] = {name: [] for name in names}
    with tempfile.TemporaryDirectory() as scratch:
        for path in paths:
            for name in names:
                results[name].append(measure(name, path, Path(scratch), arguments.repeat))
    smallest = [min(results[name][index].size for name in peers) for index in range(len(paths))]
    print_table(
        ["file", "bytes", *names],
        (
            [path.name, path.stat().st_size, *(results[n][i].size for n in names)]
            for i, path in enumerate(paths)
        ),
    )
    megabytes = sum(path.stat().st_size for path in paths) / 1e6
    summaries = {name: summarise(results[name], smallest, megabytes) for name in names}
    yardstick = "xz -9e" if "xz -9e" in names else peers[0]
    speed = summaries[yardstick].pack
    print_table(
        [
            "codec",
            "size",
            "worst file",
            "pack MB/s",
            "unpack MB/s",
            f"pack / {yardstick} pack",
            f"unpack / {yardstick} pack",
            "peak MiB",
        ],
        (
            [
                name,
                f"{s.size:.3f}",
                f"{s.worst:.3f}",
                *(f"{x:.2f}" for x in (s.pack, s.unpack, s.pack / speed, s.unpack / speed)),
                round(s.mebibytes),
            ]
            for name, s in summaries.items()
        ),
    )
    print("\nSize is the geometric mean of each file's size over its smallest under a general compressor.")
    if arguments.plot:
        plot(summaries, arguments.plot)


if __name__ == "__main__":
    main()
