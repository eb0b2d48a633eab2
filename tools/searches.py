"""Time `comsr grep` on one thread beside its peers, on a made-up log of many days.

python tools/searches.py [--megabytes N] [--repeat N] [--cpu] [--clp PATH] [--keep FOLDER]

CLP-S reads JSON only, so with --clp the same lines are also given to it as objects, and its time to search
those is shown. Its program `clp-s` is in the package yscope-clp-core.
"""

import argparse
import compileall
import json
import os
import resource
import shlex
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import NamedTuple

from measure import machine, print_table, script
from sample import generate

import comsr_codec as csr

WORD, ADDRESS, PHRASE = "quarantined", "10.2.17.256", "Address confirmed"
"""No other line has the first two. The third is in about one line in sixteen."""


class Query(NamedTuple):
    what: str
    level: str
    ours: list[str]
    peer: str
    fixed: str
    """What the peer looks for, which is in the same lines."""
    of_clp: list[str]


def _write_log(path: Path, size: int) -> None:
    """Its middle has the rare lines."""
    with path.open("wb") as file:
        is_planted = False
        for line in generate("log", size):
            file.write(line)
            if not is_planted and b"Signed in" in line and file.tell() > size // 2:
                header, is_planted = line.partition(b"Signed in")[0].decode(), True
                file.write(f"{header}Upload {WORD} for review\n{header}Signed out from {ADDRESS}\n".encode())


def _write_objects(log: Path, path: Path) -> None:
    with log.open() as lines, path.open("w") as file:
        for line in lines:
            if line[0].isdigit():
                day, clock, level, session, _, message = line.rstrip().split(" ", 5)
                own = {"time": f"{day} {clock}", "level": level, "session": session[9:-1], "message": message}
                file.write(json.dumps(own) + "\n")


def prepare(folder: Path, size: int, clp: str | None) -> None:
    """Leave the log and its packed forms in the folder, unless they are there."""
    if not (folder / "log").exists():
        _write_log(folder / "log", size)
    commands = {
        f"{level}.csr": f"{script('comsr-pack')} -qc --level {level}" for level in ("fast", "default")
    }
    for name, command in {"log.gz": "gzip -c", "log.zst": "zstd -qc", **commands}.items():
        if not (folder / name).exists():
            subprocess.run(f"{command} log > part && mv part {name}", shell=True, cwd=folder, check=True)
    if clp and not (folder / "clp").exists():
        _write_objects(folder / "log", folder / "objects")
        subprocess.run([clp, "c", "--timestamp-key", "time", "clp", "objects"], cwd=folder, check=True)
        (folder / "objects").unlink()


def queries(log: Path) -> Iterator[Query]:
    with log.open() as lines:
        rare = next(line for line in lines if WORD in line)
    hour, session = datetime.fromisoformat(rare[:13]), rare.partition("session=")[2][:16]
    bounds = [hour, hour + timedelta(hours=1)]
    low, high = (str(int(own.replace(tzinfo=UTC).timestamp() * 1000)) for own in bounds)
    by_time = [rare[:4], "--since", str(bounds[0]), "--until", str(bounds[1])]
    for level in ("fast", "default"):
        yield Query("one hour", level, by_time, "zstd", rare[:13], ["--tge", low, "--tle", high, "level: *"])
    yield Query("`--id`", "fast", ["session", "--id", session], "zstd", session, [f'session: "{session}"'])
    for what, level, text, peer in (
        ("a word in one block", "fast", WORD, "zstd"),
        ("`-F` and an address in one block", "fast", ADDRESS, "zstd"),
        ("a word in one block", "default", WORD, "unpacking"),
        ("a phrase in 6% of the lines", "fast", PHRASE, "gzip"),
    ):
        yield Query(what, level, ["-F", text], peer, text, [f'message: "*{text}*"'])


def _seconds(command: str, folder: Path, of_cpu: bool) -> float:
    """Given no file to write to, grep would stop at its first match."""

    def now() -> float:
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) if of_cpu else time.perf_counter()

    start = now()
    subprocess.run(command, shell=True, cwd=folder, check=True, env={**os.environ, "TZ": "UTC"})
    return now() - start


def measured(query: Query, folder: Path, arguments: argparse.Namespace) -> list[str]:
    """They take turns, so that a change in the machine's pace affects all."""
    archive, finding = f"{query.level}.csr", f"LC_ALL=C grep -F {shlex.quote(query.fixed)} > peer"
    name, peer = {
        "zstd": ("`zstd -dc`, `grep -F`", f"zstd -dc log.zst | {finding}"),
        "gzip": ("`gzip -dc`, `grep -F`", f"gzip -dc log.gz | {finding}"),
        "unpacking": ("`comsr-unpack`, `grep -F`", f"{script('comsr-unpack')} -cT1 {archive} | {finding}"),
    }[query.peer]
    commands = [shlex.join([script("comsr"), "grep", "-T1", *query.ours, archive]) + " > ours", peer]
    commands += [shlex.join([arguments.clp, "s", "clp", *query.of_clp]) + " > found"] if arguments.clp else []
    runs = [[_seconds(own, folder, arguments.cpu) for own in commands] for _ in range(arguments.repeat)]
    ours, theirs, *clp = map(min, zip(*runs, strict=True))
    if (folder / "ours").read_bytes() != (folder / "peer").read_bytes():
        sys.exit(f"comsr grep and grep disagree on {query.what}")
    times = [f"{ours:.2f}", name, f"{theirs:.2f}", f"{ours / theirs:.2f}", *(f"{own:.2f}" for own in clp)]
    return [query.what, f"`{query.level}`", *times]


def main() -> None:
    parser = argparse.ArgumentParser(description="Time comsr grep beside its peers.")
    parser.add_argument("--megabytes", type=float, default=500, help="of the log")
    parser.add_argument("--repeat", type=int, default=3, help="keep the fastest of so many runs")
    parser.add_argument("--cpu", action="store_true", help="add up processor time, for a busy machine")
    parser.add_argument("--clp", type=os.path.abspath, metavar="PATH", help="of the program clp-s")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="keep the logs here for the next run")
    arguments = parser.parse_args()
    print(machine())
    compileall.compile_dir(Path(csr.__file__).parent, quiet=1)  # as installing does
    with tempfile.TemporaryDirectory() as scratch:
        folder = arguments.keep or Path(scratch)
        folder.mkdir(exist_ok=True)
        prepare(folder, int(arguments.megabytes * 10**6), arguments.clp)
        header = [
            "query",
            "level",
            "seconds",
            "peer",
            "its seconds",
            "ratio",
            *["CLP-S"] * bool(arguments.clp),
        ]
        print_table(header, (measured(query, folder, arguments) for query in queries(folder / "log")))


if __name__ == "__main__":
    main()
