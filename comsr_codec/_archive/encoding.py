"""A parsed block to a stored one: its rules, and the way to store it that suits its text."""

import zstandard

from .._coding.block import Block, encode_block
from .._coding.levels import Level
from .._comsr.choose import choose_rules
from .._comsr.rules import IdRule
from .._layout.content import Content, Layout, raw_content
from .._layout.splitter import Cut
from .._layout.tables import TableDialect

_QUICK_ZSTD = 3
_NOISE_RATIO = 0.95
"""Bytes that zstd leaves at this share of their size are not worth a slower try."""
_BEYOND_XZ = 0.3
"""xz hardly ever gets to this share of what a quick zstd makes of a text."""
_WORTH_A_READING = 64
"""Bytes that plain text must save, and one in a hundred, to replace a table without sequences."""


def _rules(content: Content, minsup: float | None, minconf: float | None) -> list[IdRule]:
    if not content.database.items:
        return []
    if not content.source.layout.traits.has_templates:
        return choose_rules(content.database, minsup, minconf)
    from .._comsr.log_rules import choose_log_rules

    return choose_log_rules(content.database, minsup, minconf)


def _content(cut: Cut) -> Content:
    content = cut.trusted()
    if content.source.layout is Layout.TEXT:  # it may be wanted at another level
        return raw_content(cut.data)
    if content.source.layout is Layout.RAW or not isinstance(cut.dialect, TableDialect):
        return content
    from .._layout.formed_tables import as_forms, suits_forms

    if not suits_forms(content):
        return content
    formed = Cut(cut.data, as_forms(content, cut.dialect, cut.row_ends))
    return formed.content if formed.trusted() is formed.content else content


def _as_text(data: bytes, level: Level) -> Block:
    content = raw_content(data)
    return encode_block(content._replace(source=content.source._replace(layout=Layout.TEXT)), [], level)


def stored(cut: Cut, level: Level, minsup: float | None, minconf: float | None) -> Block:
    """At the modelled levels, a block without sequences is never left larger than xz would make it."""
    content = _content(cut)
    if content.database.sequences or not level.modelled or not content.source.layout.traits.from_files:
        return encode_block(content, _rules(content, minsup, minconf), level)
    quick = len(zstandard.compress(cut.data, _QUICK_ZSTD))
    if content.source.layout is Layout.RAW:
        return (
            encode_block(content, [], level)
            if quick > _NOISE_RATIO * len(cut.data)
            else _as_text(cut.data, level)
        )
    block = encode_block(content, [], level)
    if (
        len(block.body) < max(_BEYOND_XZ * quick, 8 * _WORTH_A_READING)
        or content.source.layout.title != "events"
    ):
        return block
    text = _as_text(cut.data, level)
    return text if 1.01 * len(text.body) + _WORTH_A_READING < len(block.body) else block
