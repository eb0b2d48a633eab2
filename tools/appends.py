"""What a growing archive costs: the time of an append, and the space before and after a repack.

python tools/appends.py [--pieces 50000] [--appends 500] [--only time|space] [FILE...]
"""

import argparse
import os
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import median

from measure import machine, print_table, run, script
from sample import generate

import comsr_codec as csr

PACK, COMSR = script("comsr-pack"), script("comsr")
REPEATS = 9


def _library_append(archive: Path, source: Path) -> float:
    start = time.perf_counter()
    with csr.open(archive, "a") as writer:
        writer.write(source.read_bytes())
    return time.perf_counter() - start


def _command_append(archive: Path, source: Path) -> float:
    return run([PACK, "--append", "-o", archive, source]).seconds


def _ratios(append: Callable[[Path, Path], float], grown: Path, source: Path) -> list[str]:
    """Touching the archive voids its bookmark, which leaves it as release 1.0 or a copy would."""
    new, rounds = grown.with_name("new.csr"), []
    for _ in range(REPEATS):
        new.unlink(missing_ok=True)
        os.utime(grown, ns=(0, 0))
        rounds.append((append(new, source), append(grown, source), append(grown, source)))
    to_new, first, later = map(median, zip(*rounds, strict=True))
    return [f"{1000 * to_new:.1f}", f"{first / to_new:.2f}", f"{later / to_new:.2f}"]


def append_times(folder: Path, pieces: int) -> Iterator[list[object]]:
    source, grown = folder / "source", folder / "grown.csr"
    for size in (300, 30_000):
        source.write_bytes(b"".join(generate("shop", size)))
        with grown.open("wb") as file:
            file.writelines([csr.compress(source.read_bytes())] * pieces)
            os.fsync(file.fileno())
        for name, append in (("command", _command_append), ("library", _library_append)):
            yield [f"{name}, pieces of {size:,} bytes", *_ratios(append, grown, source)]


def spaces(folder: Path, inputs: dict[str, bytes], appends: int) -> Iterator[list[object]]:
    grown, joined = folder / "grown.csr", folder / "joined.csr"
    for name, data in inputs.items():
        grown.unlink(missing_ok=True)
        lines = data.splitlines(keepends=True)
        parts = [folder / f"part-{number}" for number in range(appends)]
        for number, part in enumerate(parts):
            part.write_bytes(
                b"".join(lines[len(lines) * number // appends : len(lines) * (number + 1) // appends])
            )
            _library_append(grown, part)
        before = grown.stat().st_size
        memory = run([COMSR, "repack", "-T1", grown]).mebibytes
        run([PACK, "-q", "-f", "-o", joined, *parts])
        if any(csr.decompress(path.read_bytes()) != data for path in (grown, joined)):
            sys.exit(f"{name} did not come back")
        at_once = len(csr.compress(data))
        sizes = before, grown.stat().st_size, joined.stat().st_size
        yield [name, *(f"{size / at_once:.3f}" for size in sizes), round(memory)]


def main() -> None:
    parser = argparse.ArgumentParser(description="Measure appends and repacking at the default level.")
    parser.add_argument("files", nargs="*", type=Path, help="logs to cut into pieces; else made-up ones")
    parser.add_argument("--pieces", type=int, default=50_000, help="in the archive that is appended to")
    parser.add_argument("--appends", type=int, default=500, help="that a log is cut into")
    parser.add_argument("--only", choices=["time", "space"])
    arguments = parser.parse_args()
    print(machine())
    with tempfile.TemporaryDirectory() as folder:
        if arguments.only != "space":
            header = ["append", "to a new archive, ms", "first, over that", "later, over that"]
            print_table(header, append_times(Path(folder), arguments.pieces))
        if arguments.only != "time":
            inputs = {path.name: path.read_bytes() for path in arguments.files} or {
                kind: b"".join(generate(kind, 1_000_000)) for kind in ("shop", "clicks", "events")
            }
            header = ["size over packing at once", "appended", "repacked", "files with one -o", "repack MiB"]
            print_table(header, spaces(Path(folder), inputs, arguments.appends))


if __name__ == "__main__":
    main()
