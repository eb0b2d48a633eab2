"""How well templates group the lines of labelled logs.

    python tools/grouping.py FOLDER

Beside each NAME.log, NAME.groups has the label of each line's true template, one to a line.
"""

import argparse
import io
from collections import defaultdict
from collections.abc import Hashable, Sequence
from pathlib import Path
from statistics import fmean

from measure import print_table

import comsr_codec as csr


def _groups(labels: Sequence[Hashable]) -> set[tuple[int, ...]]:
    lines = defaultdict[Hashable, list[int]](list)
    for number, label in enumerate(labels):
        lines[label].append(number)
    return set(map(tuple, lines.values()))


def accuracy(found: Sequence[Hashable], labels: Sequence[Hashable]) -> float:
    """Return the share of lines whose template has exactly the lines that their label has."""
    if len(found) != len(labels):
        raise ValueError(f"{len(found)} lines were read, and there are {len(labels)} labels")
    return sum(map(len, _groups(found) & _groups(labels))) / len(labels)


def accuracies(folder: Path) -> dict[str, float]:
    """Without a case, a log is one sequence, whose items are in the order of its lines."""
    found = {}
    for path in sorted(folder.glob("*.log")):
        with csr.open(io.BytesIO(csr.compress(path.read_bytes(), level="fast", case=""))) as archive:
            templates = [str(item) for sequence in archive for item in sequence]
        found[path.stem] = accuracy(templates, path.with_suffix(".groups").read_text().split())
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description="Measure the grouping accuracy of templates.")
    parser.add_argument("folder", type=Path)
    try:
        found = accuracies(folder := parser.parse_args().folder)
    except (OSError, ValueError) as error:
        parser.error(str(error))
    if not found:
        parser.error(f"{folder} has no file that ends in .log")
    found["**mean**"] = fmean(found.values())
    print_table(["log", "grouping accuracy"], ([name, f"{share:.3f}"] for name, share in found.items()))


if __name__ == "__main__":
    main()
