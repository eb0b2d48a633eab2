"""The size and speed of long logs, beside the compressors that people rotate logs with.

    python tools/log_speed.py FOLDER... [--megabytes 100] [--plot FILE] [--threads]

Sizes are of the files as they are. For speed, a file is repeated until it is long enough. That would make
`xz -6` far quicker than it is on a real long log, so it is timed on the file as it is. CLP-S takes only JSON,
and is left out unless `clp-s` is on the path. The search is for a word that one line in the
middle is given. Figures are geometric means of each file's ratio.
"""

import argparse
import filecmp
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

from benchmark import CODECS, LEVELS, XZ, Codec, Point, files_in, plot
from measure import machine, print_table, run, script

GZIP, XZ_6, CLP = "gzip -6", "xz -6", "CLP-S"
_IN_FOLDER = "d=$(mktemp -d); trap 'rm -r \"$d\"' EXIT; "
SHOWN = {
    "fast": CODECS["fast"],
    "default": CODECS["default"],
    GZIP: Codec(["gzip", "-6"], ["gzip", "-d"], "gzip"),
    "zstd -3": Codec(["zstd", "-3", "--single-thread"], ["zstd", "-d"], "zstd"),
    XZ_6: Codec(["xz", "-6", "-T1"], ["xz", "-d"], "xz"),
    CLP: Codec(
        ["sh", "-c", _IN_FOLDER + 'clp-s c --single-file-archive "$d" /dev/stdin >&2 && cat "$d"/*'],
        ["sh", "-c", _IN_FOLDER + 'cat >"$d/a" && clp-s x --ordered "$d/a" "$d/b" >&2 && cat "$d"/b/*'],
        "clp-s",
    ),
}


WORD = "quokkas"


def _search(name: str, packed: Path) -> list[str]:
    if name in LEVELS:
        return [script("comsr"), "grep", "-T1", WORD, str(packed)]
    if name == CLP:
        return ["clp-s", "s", str(packed), f'*: "*{WORD}*"']
    return ["sh", "-c", f"{shlex.join(SHOWN[name].unpack)} | grep -aF {WORD}"]


class Figures(NamedTuple):
    size: float
    """Over that of xz -9e."""
    pack: float
    unpack: float
    search: float
    """The three are in MB/s."""
    mebibytes: float


def _grown(path: Path, megabytes: float, target: Path) -> Path:
    data = path.read_bytes()
    data *= max(1, round(megabytes * 1e6 / len(data)))
    word = re.compile(rb"(?<= )[a-z]{4,}(?= )|(?<=:\")[a-z]{4,}|[A-Za-z]{4,}(?=\s)").search(
        data, len(data) // 2
    )
    start, end = word.span() if word else (len(data), len(data))
    target.write_bytes(data[:start] + WORD.encode() + data[end:])
    return target


def _size(codec: Codec, path: Path, scratch: Path) -> int:
    run(codec.pack, path, scratch / "packed")
    return (scratch / "packed").stat().st_size


def _measured(name: str, path: Path, timed: Path, xz: int, repeat: int, scratch: Path) -> Figures:
    """CLP-S does not promise the same bytes back, so only the others' are checked."""
    codec, packed = SHOWN[name], scratch / "packed"
    size = _size(codec, path, scratch)
    pack = min(run(codec.pack, timed, packed) for _ in range(repeat))
    unpack = min(run(codec.unpack, packed, scratch / "back") for _ in range(repeat))
    if name != CLP and not filecmp.cmp(timed, scratch / "back", shallow=False):
        sys.exit(f"{name} did not give {path} back")
    search = min(run(_search(name, packed), packed, scratch / "found") for _ in range(repeat))
    length, peak = timed.stat().st_size / 1e6, max(pack.mebibytes, unpack.mebibytes)
    return Figures(size / xz, length / pack.seconds, length / unpack.seconds, length / search.seconds, peak)


def figures(path: Path, megabytes: float, repeat: int, scratch: Path) -> Iterator[tuple[str, Figures]]:
    xz = _size(CODECS[XZ], path, scratch)
    long, short = _grown(path, megabytes, scratch / "long"), _grown(path, 0, scratch / "short")
    for name in SHOWN:
        if name != CLP:
            yield name, _measured(name, path, short if name == XZ_6 else long, xz, repeat, scratch)
        elif path.suffix == ".jsonl" and shutil.which(SHOWN[CLP].needs):
            try:
                yield name, _measured(name, path, long, xz, repeat, scratch)
            except subprocess.CalledProcessError:
                print(f"{CLP} failed on {path.name}, which is left out of its figures")


def _row(name: str, files: list[dict[str, Figures]]) -> list[str]:
    pairs = [(each[name], each[GZIP], each[XZ_6]) for each in files if name in each]
    ratios = (
        (
            own.size,
            own.pack,
            own.pack / gzip.pack,
            own.unpack / gzip.unpack,
            own.search / gzip.search,
            own.pack / xz.pack,
        )
        for own, gzip, xz in pairs
    )
    means = (f"{geometric_mean(column):.2f}" for column in zip(*ratios, strict=True))
    return [name, str(len(pairs)), *means, f"{max(own.mebibytes for own, _, _ in pairs):.0f}"]


def threads_gain(path: Path, megabytes: float, repeat: int, scratch: Path) -> float:
    long, command = _grown(path, megabytes, scratch / "long"), CODECS["fast"].pack
    one, two = (min(run([*command, f"-T{count}"], long) for _ in range(repeat)) for count in (1, 2))
    return one.seconds / two.seconds


def main(argv: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description="Time long logs beside gzip, zstd, xz and CLP-S.")
    parser.add_argument("folders", metavar="FOLDER", type=Path, nargs="+")
    parser.add_argument("--megabytes", type=float, default=100)
    parser.add_argument("--repeat", type=int, default=1, help="time each run this often")
    parser.add_argument("--plot", type=Path, help="draw size against speed")
    parser.add_argument("--threads", action="store_true", help="only time fast on two threads and on one")
    arguments = parser.parse_args(argv)
    paths = [path for folder in arguments.folders for path in files_in(folder)]
    print(machine())
    with tempfile.TemporaryDirectory() as scratch:
        given = arguments.megabytes, arguments.repeat, Path(scratch)
        if arguments.threads:
            gains = {path.name: threads_gain(path, *given) for path in paths}
            gains["mean"] = geometric_mean(gains.values())
            print_table(
                ["file", "two threads over one"], ((name, f"{gain:.2f}") for name, gain in gains.items())
            )
            return
        files = [dict(figures(path, *given)) for path in paths]
    header = [
        "files",
        "size / xz -9e",
        "pack MB/s",
        "pack / gzip",
        "unpack / gzip",
        "search / gzip",
        "pack / xz -6",
        "peak MiB",
    ]
    print_table(
        ["fast", *header],
        ([path.name, *_row("fast", [own])[1:]] for path, own in zip(paths, files, strict=True)),
    )
    by_codec = defaultdict[str, list[Figures]](list)
    for name, own in (pair for each in files for pair in each.items()):
        by_codec[name].append(own)
    print_table(["codec", *header], (_row(name, files) for name in by_codec))
    if arguments.plot:
        points = {
            f"{name} (JSON only)" if name == CLP else name: Point(
                geometric_mean(own.pack for own in listed), geometric_mean(own.size for own in listed)
            )
            for name, listed in by_codec.items()
        }
        plot(points, "size over xz -9e's (lower is smaller)", arguments.plot)


if __name__ == "__main__":
    main()
