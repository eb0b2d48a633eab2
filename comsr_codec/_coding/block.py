"""A whole block: its summary, and a body of five sections that can be decoded one by one."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, NamedTuple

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
from .._layout.parts import NO_PARTS, Parts
from .._limits import MAX_SIZE, MAX_TEXT
from .._tasks import once
from .codings import Coding, Counts
from .columns import Columns
from .details import details_coder
from .entries import Clues, draft_entries, read_entries
from .levels import Level
from .rule_table import read_rules, write_rules
from .streams import Draft, Objects, Section

if TYPE_CHECKING:
    from .rule_coding import StoredTable

SECTIONS = ("alphabet", "rules", "labels", "items", "details")

_COSTLY_BITS, _FEWEST_ROWS = 3, 200
"""A table whose sequences and labels take more bits an event is tried by columns too, unless it is tiny."""
_MARGIN, _MANY_ROWS = 0.01, 30_000
"""Columns must save this share of a large block, since its labels can then no longer be read alone."""


class Summary(NamedTuple):
    """What can be known of a block without its body."""

    source: Source
    coding: Coding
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
        require(source.layout.parsed is not Layout.RAW or not self.sequences, "a raw block has sequences")


def one_or_mixed(names: Iterable[str]) -> str | None:
    """Sum up what several blocks are, such as their layouts."""
    distinct = set(names)
    return "mixed" if len(distinct) > 1 else next(iter(distinct), None) or None


class Block(NamedTuple):
    summary: Summary
    body: bytes
    parts: Parts = NO_PARTS


class _Items(NamedTuple):
    """A block's items in one coding, and the rule table that goes with them."""

    coding: Coding
    rules: int
    rules_section: bytes
    items_section: bytes

    @property
    def size(self) -> int:
        return len(self.rules_section) + len(self.items_section)


def _encode_items(database: Database, larger: list[IdRule], level: Level) -> _Items:
    """Return the smallest of the level's codings, and the last of equals."""
    best = _Items(level.codings[-1], 0, b"", b"")
    for coding in level.codings if database.items else ():
        if best.items_section and not coding.coder.may_beat(database, best.size):
            continue
        if written := coding.coder.write(database, larger):
            items, table = written
            tried = _Items(
                coding, len(table), write_rules(table).store(level.effort), items.store(level.effort)
            )
            best = tried if not best.items_section or tried.size <= best.size else best
    return best


def encode_block(content: Content, larger: list[IdRule], level: Level) -> Block:
    database = content.database
    alphabet, labels = Draft(), Draft()
    if database.items:
        alphabet.number(database.alphabet_size)
        alphabet.extend(draft_entries(content.alphabet, Clues())[0])
    labels.numbers(content.places)
    Columns(count_strings(content.labels)).write(labels, content.labels, modelled=level.modelled)
    items = _encode_items(database, larger, level)
    details = details_coder(content.source.layout).write(content, level)
    sections = (
        alphabet.store(level.effort),
        items.rules_section,
        labels.store(level.effort),
        items.items_section,
        details.store(level.effort),
    )
    summary = Summary(content.source, items.coding, database.sequences, database.items, items.rules)
    block = Block(summary, _body(sections), content.parts)
    is_costly = 8 * (len(block.body) - len(sections[-1])) > _COSTLY_BITS * database.items
    if content.source.layout.traits.has_cells and is_costly and database.items >= _FEWEST_ROWS:
        return _by_columns(content, larger, level, block)
    return block


def _by_columns(content: Content, larger: list[IdRule], level: Level, usual: Block) -> Block:
    """Return the table stored by columns if that pays, and else the usual block."""
    if not level.by_columns:
        return usual
    from .by_columns import write_by_columns

    body = _body(
        (
            b"",
            write_rules(larger).store(level.effort),
            b"",
            b"",
            write_by_columns(content).store(level.effort),
        )
    )
    margin = _MARGIN if content.database.items >= _MANY_ROWS else 0
    if len(body) >= (1 - margin) * len(usual.body):
        return usual
    return Block(usual.summary._replace(coding=level.by_columns, rules=len(larger)), body, usual.parts)


def _body(sections: Iterable[bytes]) -> bytes:
    return b"".join(map(msgpack.packb, sections))


class BlockDecoder:
    """Decodes each section of a block when it is first asked for."""

    def __init__(self, block: Block) -> None:
        self.summary, self.parts = block.summary, block.parts
        objects = Objects(block.body)
        self.sections = {name: objects.blob() for name in SECTIONS}
        objects.finish()
        self._most_spelled = block.summary.source.layout.traits.growth * block.summary.source.text_size

    @contextmanager
    def _section(self, name: str) -> Iterator[Section]:
        section = Section(self.sections[name])
        yield section
        section.finish()

    @once
    def _table(self) -> Content | None:
        """The sequences of a block that is stored by columns, whose items and labels come together."""
        return self._read_table(whole=False) if self.summary.coding.by_columns else None

    def _read_table(self, *, whole: bool) -> Content:
        from .by_columns import read_by_columns

        require(
            not any(self.sections[name] for name in ("alphabet", "labels", "items")),
            "there are bytes left over",
        )
        section = Section(self.sections["details"])
        table = read_by_columns(section, self.summary.source, whole=whole)
        if whole:
            section.finish()
        counts = table.database.sequences, table.database.items
        require(counts == (self.summary.sequences, self.summary.items), "a block's counts are wrong")
        return table

    @once
    def alphabet(self) -> Strings:
        if self._table:
            return self._table.alphabet
        with self._section("alphabet") as section:
            if not self.summary.items:
                return NO_STRINGS
            count = section.number(self.summary.items)
            return read_entries(section, count, Clues(), self._most_spelled).strings

    @once
    def rules(self) -> list[IdRule]:
        with self._section("rules") as section:
            return read_rules(section, self.summary.rules, count_strings(self.alphabet), self.summary.items)

    @once
    def labels(self) -> tuple[Strings, Numbers]:
        """The labels, and each sequence's place for one."""
        if self._table:
            return self._table.labels, self._table.places
        with self._section("labels") as section:
            places = section.numbers(self.summary.sequences)
            require(
                _kernels.numbers_where(places, LABEL_LAST + 1, LARGEST_NUMBER) == NO_NUMBERS,
                "a label has no valid place",
            )
            count = count_numbers(_kernels.numbers_where(places, LABEL_FIRST, LABEL_LAST))
            require(
                count == self.summary.sequences or not self.summary.source.layout.traits.merges_cases,
                "a case has no label",
            )
            return Columns(count).read(section, self._most_spelled), places

    @property
    def counts(self) -> Counts:
        return Counts(
            self.summary.sequences, self.summary.items, count_strings(self.alphabet), lambda: self.rules
        )

    @once
    def database(self) -> Database:
        if self._table:
            return self._table.database
        sequences, items, alphabet_size, _ = counts = self.counts
        with self._section("items") as section:
            symbols = self.summary.coding.coder.read(section, counts) if items else bytes(4 * sequences)
        require(
            _kernels.sequences_count(symbols, alphabet_size) == sequences
            and len(symbols) // 4 == sequences + items,
            "a block's counts are wrong",
        )
        return Database(symbols, sequences, alphabet_size)

    def coding_table(self) -> "StoredTable | None":
        """Return the table of the rules that code the items, if rules do."""
        if self.summary.coding is not Coding.RULES or not self.summary.items:
            return None
        from .rule_coding import read_section

        with self._section("items") as section:
            return read_section(section, self.counts).table

    def content(self) -> Content:
        if self.summary.coding.by_columns:
            table = self._read_table(whole=True)._replace(parts=self.parts)
            self._table = table._replace(details=None)
            return table
        source = self.summary.source
        content = Content(source, None, self.database, self.alphabet, *self.labels, self.parts)
        with self._section("details") as section:
            return content._replace(details=details_coder(source.layout).read(section, content))
