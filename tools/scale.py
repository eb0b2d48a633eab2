"""Memory, time and threads as the input grows, and how soon Ctrl-C stops a command.

python tools/scale.py [--megabytes 17,1000] [--kinds clicks,events,one-line,distinct]
"""

import argparse
import filecmp
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from measure import machine, print_table, run, script
from sample import KINDS, generate

PACK, UNPACK = script("comsr-pack"), script("comsr-unpack")


def write_sample(path: Path, kind: str, megabytes: float) -> None:
    """Repeat 17 MB of it: that is quick, and packs no differently, since blocks are independent."""
    piece = b"".join(generate(kind, int(min(megabytes, 17) * 1e6)))
    with path.open("wb") as file:
        file.writelines([piece] * (int(megabytes * 1e6) // len(piece)))
        file.write(piece[: int(megabytes * 1e6) - file.tell()])


def growth(folder: Path, kinds: list[str], sizes: list[float]) -> Iterator[list[object]]:
    source, packed, unpacked = folder / "source", folder / "packed", folder / "unpacked"
    for kind in kinds:
        for megabytes in sizes:
            write_sample(source, kind, megabytes)
            runs = run([PACK, "-T1"], source, packed), run([UNPACK, "-T1"], packed, unpacked)
            if not filecmp.cmp(source, unpacked, shallow=False):
                sys.exit(f"{kind} did not come back")
            yield [
                kind,
                f"{megabytes:g}",
                *(f"{megabytes / r.seconds:.2f}" for r in runs),
                *(round(r.mebibytes) for r in runs),
            ]


def responsiveness(folder: Path) -> Iterator[list[object]]:
    source, one, two = folder / "source", folder / "one", folder / "two"
    write_sample(source, "clicks", 33.5)
    seconds = run([PACK, "-T1"], source, one).seconds / run([PACK, "-T2"], source, two).seconds
    if not filecmp.cmp(one, two, shallow=False):
        sys.exit("two threads gave other bytes than one")
    yield ["packing on two threads, times as fast as on one", f"{seconds:.2f}"]
    yield [
        "unpacking, the same",
        f"{run([UNPACK, '-T1'], one).seconds / run([UNPACK, '-T2'], one).seconds:.2f}",
    ]
    with subprocess.Popen([PACK, "--level", "best", source]) as process:
        time.sleep(3)
        start = time.perf_counter()
        process.send_signal(signal.SIGINT)
    yield ["seconds from Ctrl-C to exit, at `best`", f"{time.perf_counter() - start:.2f}"]
    starts = [(run([PACK, "--version"]), run([sys.executable, "-c", "import click"])) for _ in range(20)]
    ours, click = (min(each).seconds for each in zip(*starts, strict=True))
    yield ['`comsr-pack --version` over `python -c "import click"`', f"{ours / click:.2f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description="Measure the default level on made-up logs of growing size.")
    parser.add_argument("--megabytes", default="17,1000")
    parser.add_argument("--kinds", default="clicks,events,one-line,distinct", help=f"of {', '.join(KINDS)}")
    parser.add_argument("--only", choices=["growth", "responsiveness"])
    arguments = parser.parse_args()
    print(machine())
    with tempfile.TemporaryDirectory() as folder:
        if arguments.only != "responsiveness":
            rows = growth(
                Path(folder), arguments.kinds.split(","), list(map(float, arguments.megabytes.split(",")))
            )
            print_table(["input", "MB", "pack MB/s", "unpack MB/s", "pack MiB", "unpack MiB"], rows)
        if arguments.only != "growth":
            print_table(["what", "measured"], responsiveness(Path(folder)))


if __name__ == "__main__":
    main()
