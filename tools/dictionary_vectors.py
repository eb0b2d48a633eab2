"""The vectors of dictionaries and messages, for tools/vectors.py. One that exists is never made again."""

import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import traces

import comsr_codec as csr
from comsr_codec._dictionary.file import MAGIC, read_parts, write_parts
from comsr_codec._items.spelling import to_json

ODD_SEQUENCES: list[list[Any]] = [
    [],
    [[], 1, [1], [], []],
    ["start", ["send", "new", 2], "new", b"\x00\xff", -(10**30), 2**64 - 1, "\ud800", "", "é"],
]
RESERVED_VERSION = 2

Recipe = Callable[[], tuple[bytes, list[tuple[str, str]]]]


def sealed(data: bytes) -> bytes:
    """Give a changed dictionary a valid checksum."""
    return data[:-4] + zlib.crc32(data[:-4]).to_bytes(4, "little")


def good(sequences: list[list[Any]], others: list[list[Any]]) -> tuple[bytes, list[tuple[str, str]]]:
    dictionary = csr.train(sequences)
    rows = [(dictionary.encode(sequence).hex(), to_json(sequence)) for sequence in others + ODD_SEQUENCES]
    message = dictionary.encode(others[0])
    wrong = [
        message[:-1],
        message + bytes(2),
        bytes([message[0] ^ 1]) + message[1:],
        csr.train([[0]]).encode([]),
    ]
    return dictionary.to_bytes(), rows + [(one.hex(), "damaged") for one in wrong]


def refused(change: Callable[[bytes], bytes], verdict: str) -> Recipe:
    return lambda: (change(csr.train(traces.make("jobs", 500)).to_bytes()), [("-", verdict)])


def too_deep(data: bytes) -> bytes:
    parts = read_parts(data)
    return write_parts(parts._replace(table=parts.table._replace(depth=33)))


RECIPES: dict[str, Recipe] = {
    "good-jobs": lambda: good(traces.make("jobs", 10_000), traces.make("jobs", 100, 1)),
    "good-loops": lambda: good(traces.make("loops", 10_000), [traces.make("loops", 1)[0][1100:1400]]),
    "good-wrapped": lambda: good(
        [[*own, [5]] for own in traces.make("baskets", 3000)], traces.make("baskets", 40, 1)
    ),
    "good-odd-items": lambda: good(ODD_SEQUENCES * 2, [["start", 3]]),
    "bad-checksum": refused(lambda data: data[:-1] + bytes([data[-1] ^ 1]), "damaged"),
    "bad-too-deep": refused(too_deep, "over the limit"),
    "unsupported-version": refused(
        lambda data: sealed(MAGIC + bytes([RESERVED_VERSION]) + data[5:]), "unsupported"
    ),
}


def add_missing(folder: Path) -> None:
    folder.mkdir(exist_ok=True)
    for stem, recipe in RECIPES.items():
        if not (path := folder / f"{stem}.csd").exists():
            data, rows = recipe()
            text = "".join(f"{message}\t{result}\n" for message, result in [("message", "result"), *rows])
            path.with_suffix(".tsv").write_text(text, "utf-8", "backslashreplace")
            path.write_bytes(data)
            print(f"made {path.name}, {len(data)} bytes")
