"""Running a command as a whole process, for its time and peak memory."""

import os
import platform
import re
import subprocess
import sysconfig
import tempfile
import time
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple


class Run(NamedTuple):
    seconds: float
    mebibytes: float


def script(name: str) -> str:
    """Return the path of one of the package's commands."""
    return os.path.join(sysconfig.get_path("scripts"), name)


def run(command: Sequence[str | Path], source: Path | None = None, target: Path | None = None) -> Run:
    """GNU time reads the memory: a child of this process would start from this process's peak."""
    with (
        open(source or os.devnull, "rb") as stdin,
        open(target or os.devnull, "wb") as stdout,
        tempfile.NamedTemporaryFile("r") as report,
    ):
        start = time.perf_counter()
        subprocess.run(
            ["time", "-f", "%M", "-o", report.name, *command], stdin=stdin, stdout=stdout, check=True
        )
        return Run(time.perf_counter() - start, int(report.read()) / 1024)


def machine() -> str:
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    name = model[1] if model else platform.machine()
    return f"{name}, {os.cpu_count()} cores, Python {platform.python_version()}"


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print Markdown, a row as soon as it is known."""
    print("\n| " + " | ".join(header) + " |\n|---|" + "--:|" * (len(header) - 1))
    for row in rows:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
