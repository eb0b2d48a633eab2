"""A whole block: its summary, and a body of five sections that can be decoded one by one."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import msgpack

from .. import _kernels
from .._arrays import (
    LARGEST_NUMBER,
    NO_NUMBERS,
    NO_STRINGS,
    Database,
    Numbers,
    Strings,
    count_numbers,
    count_strings,
)
from .._comsr.rules import IdRule
from .._errors import LimitError, require
from .._layout.content import LABEL_FIRST, LABEL_LAST, Content, Layout, Source
from .._limits import MAX_SIZE, MAX_TEXT
from .._tasks import once
from .columns import Columns
from .details import read_details, write_details
from .entries import Setting, draft_entries, read_entries
from .items import read_modelled, read_ranked, write_modelled, write_ranked
from .records import read_records, write_records
from .rule_table import read_rules, write_rules
from .streams import Draft, Level, Objects, Section

SECTIONS = ("alphabet", "rules", "labels", "items", "details")


class Summary(NamedTuple):
    """What can be known of a block without its body."""

    source: Source
    level: Level
    sequences: int
    items: int
    rules: int

    def check(self) -> None:
        """Refuse counts that no block within the limits could have."""
        source = self.source
        if source.text_size > MAX_TEXT or source.size > MAX_SIZE:
            raise LimitError(
                f"a block of {max(source.size, source.text_size)} bytes is beyond the format's limit"
            )
        require(source.text_size <= 2 * source.size, "a block's sizes disagree")
        require(self.sequences + self.items <= source.text_size + 1, "a block has more items than bytes")
        require(self.rules <= self.items and (self.sequences or not self.items), "a block's counts disagree")
        require(source.layout is not Layout.RAW or not self.sequences, "a raw block has sequences")


class Block(NamedTuple):
    summary: Summary
    body: bytes


def encode_block(content: Content, larger: list[IdRule], level: Level) -> Block:
    database = content.database
    alphabet, labels, items, table = Draft(), Draft(), Draft(), larger
    if database.items:
        alphabet.number(database.alphabet_size)
        alphabet.extend(draft_entries(content.alphabet, Setting())[0])
        if level is Level.RECORDS:
            items, table = write_records(database, larger)
        else:
            items = write_modelled(database, level) if level.modelled else write_ranked(database)
    labels.numbers(content.places)
    Columns(count_strings(content.labels)).write(labels, content.labels)
    drafts = alphabet, write_rules(table), labels, items, write_details(content)
    body = b"".join(msgpack.packb(draft.store(level)) for draft in drafts)
    return Block(Summary(content.source, level, database.sequences, database.items, len(table)), body)


class BlockDecoder:
    """Decodes each part of a block when it is first asked for."""

    def __init__(self, block: Block) -> None:
        self.summary = block.summary
        objects = Objects(block.body)
        self.sections = {name: objects.blob() for name in SECTIONS}
        objects.finish()

    @contextmanager
    def _section(self, name: str) -> Iterator[Section]:
        section = Section(self.sections[name])
        yield section
        section.finish()

    @once
    def alphabet(self) -> Strings:
        with self._section("alphabet") as section:
            if not self.summary.items:
                return NO_STRINGS
            return read_entries(
                section, section.number(self.summary.items), Setting(), self.summary.source.text_size
            ).strings

    @once
    def rules(self) -> list[IdRule]:
        with self._section("rules") as section:
            return read_rules(section, self.summary.rules, count_strings(self.alphabet), self.summary.items)

    @once
    def labels(self) -> tuple[Strings, Numbers]:
        """The labels, and each sequence's place for one."""
        with self._section("labels") as section:
            places = section.numbers(self.summary.sequences)
            require(
                _kernels.numbers_where(places, LABEL_LAST + 1, LARGEST_NUMBER) == NO_NUMBERS,
                "a label has no valid place",
            )
            count = count_numbers(_kernels.numbers_where(places, LABEL_FIRST, LABEL_LAST))
            require(
                count == self.summary.sequences or not self.summary.source.layout.is_table,
                "a case has no label",
            )
            return Columns(count).read(section, self.summary.source.text_size), places

    @once
    def database(self) -> Database:
        _, level, sequences, items, _ = self.summary
        counts = sequences, items, count_strings(self.alphabet)
        with self._section("items") as section:
            if not items:
                symbols = bytes(4 * sequences)
            elif level is Level.RECORDS:
                symbols = read_records(section, self.rules, *counts)
            else:
                symbols = read_modelled(section, *counts) if level.modelled else read_ranked(section, *counts)
        starts = _kernels.sequence_starts(symbols, counts[2])
        require(
            len(starts) // 4 == sequences + 1 and len(symbols) // 4 == sequences + items,
            "a block's counts are wrong",
        )
        return Database(symbols, sequences, counts[2])

    def content(self) -> Content:
        labels, places = self.labels
        with self._section("details") as section:
            details = read_details(section, self.summary.source, self.database, places)
        return Content(self.summary.source, details, self.database, self.alphabet, labels, places)
