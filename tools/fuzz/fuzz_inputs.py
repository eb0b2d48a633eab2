"""What the targets share: the form of an input, and the vectors that seed it."""

import io
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from comsr_codec._coding.block import Block
from comsr_codec._container.frames import read_body
from comsr_codec._reading.contents import Contents

VECTORS = Path(__file__).resolve().parents[2] / "spec" / "vectors"

SEPARATOR = b"\xc1SEP"
"""Between the fields of an input, so that mutations need not mend their lengths."""

LARGEST_SIZE = (1 << 16) - 1

Seeds = Iterator[tuple[str, bytes]]
"""Inputs to start from, each with a name."""


class Target(NamedTuple):
    run: Callable[[bytes], None]
    """Raises an exception on a finding."""
    seeds: Callable[[], Seeds]


def fields_of(data: bytes, count: int) -> list[bytes]:
    return [*data.split(SEPARATOR), *[b""] * count][:count]


def read_size(field: bytes) -> int:
    return int.from_bytes(field[:2])


def write_size(size: int) -> bytes:
    return min(size, LARGEST_SIZE).to_bytes(2)


def vector_blocks(most_bytes: int = LARGEST_SIZE) -> Iterator[tuple[str, Block]]:
    for path in sorted(VECTORS.glob("good-*.csr")):
        contents = Contents(io.BytesIO(path.read_bytes()))
        for head in contents.heads:
            if head.summary.source.text_size <= most_bytes:
                yield path.stem.removeprefix("good-"), read_body(contents.stream, head)


def check(condition: object, finding: str) -> None:
    if not condition:
        raise AssertionError(finding)
