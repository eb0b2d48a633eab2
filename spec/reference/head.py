"""The fields of a block's head (README.md, Block)."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Head:
    number: int
    previous_checksum: int
    layout: int
    coding: int
    encoding: str
    continues: bool
    size: int
    text_size: int
    checksum: int
    sequences: int
    items: int
    rules: int
    body_checksum: int
    parts: tuple[tuple[int, int, int], ...]
    """The id, size and checksum of each."""
