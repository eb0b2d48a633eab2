"""A parsed block to a stored one: its rules, and the way to store it that suits its text."""

from .._coding.block import Block, encode_block
from .._coding.levels import Level
from .._coding.streams import zstd_frame
from .._comsr.choose import choose_rules
from .._comsr.rules import IdRule
from .._layout.content import Content, Layout, raw_content
from .._layout.parsed_block import ParsedBlock
from .._layout.tables import TableDialect

_QUICK_ZSTD = 3
_NOISE_RATIO = 0.95
"""Bytes that zstd leaves at this share of their size are not worth a slower try."""
_BEYOND_XZ = 0.3
"""xz hardly ever gets to this share of what a quick zstd makes of a text."""
_WORTH_A_READING = 64
"""Bytes that plain text must save, and one in a hundred, to replace a table."""
_SMALL = 512
"""Bytes of a stored table up to which it is left as it is."""
_WIDE = 32
"""Columns from which the cost of starting each one can outweigh what they gain."""


def _rules(content: Content, minsup: float | None, minconf: float | None) -> list[IdRule]:
    if not content.database.items:
        return []
    if not content.source.layout.traits.has_templates:
        return choose_rules(content.database, minsup, minconf)
    from .._comsr.log_rules import choose_log_rules

    return choose_log_rules(content.database, minsup, minconf)


def _as_forms(parsed: ParsedBlock, *, whole_rows: bool) -> Content | None:
    """Return a table as forms, if they suit it or `whole_rows` is asked for, and they give the bytes back."""
    if not isinstance(parsed.dialect, TableDialect):
        return None
    from .._layout.formed_tables import as_forms, suits_forms

    if not whole_rows and not suits_forms(parsed.content):
        return None
    formed = as_forms(parsed.content, parsed.dialect, parsed.row_ends, whole_rows=whole_rows)
    return formed if ParsedBlock(parsed.data, formed).trusted() is formed else None


def _as_text(data: bytes) -> Content:
    content = raw_content(data)
    return content._replace(source=content.source._replace(layout=Layout.TEXT))


def _plainer(parsed: ParsedBlock, content: Content, size: int) -> Content | None:
    """Return a table as mere text, or its rows as such, if xz might beat the `size` that it has come to."""
    is_wide = content.source.layout.traits.has_cells and len(content.details.columns) >= _WIDE
    if size < _SMALL or (content.database.sequences and not is_wide):
        return None
    if size < _BEYOND_XZ * len(zstd_frame(parsed.data, _QUICK_ZSTD)):
        return None
    return _as_forms(parsed, whole_rows=True) if content.database.sequences else _as_text(parsed.data)


def _stored_raw(data: bytes, level: Level) -> Block:
    compressible = level.modelled and len(zstd_frame(data, _QUICK_ZSTD)) <= _NOISE_RATIO * len(data)
    return encode_block(_as_text(data) if compressible else raw_content(data), [], level)


def stored(parsed: ParsedBlock, level: Level, minsup: float | None, minconf: float | None) -> Block:
    """At the modelled levels, text and tables are also tried in the ways that keep up with xz."""
    content = parsed.trusted()
    if content.source.layout.parsed is Layout.RAW:
        return _stored_raw(parsed.data, level)
    content = _as_forms(parsed, whole_rows=False) or content
    rules = _rules(content, minsup, minconf)
    block = encode_block(content, rules, level)
    is_table = content.source.layout.parsed.traits.has_cells
    if not (level.modelled and is_table and (plainer := _plainer(parsed, content, len(block.body)))):
        return block
    other = encode_block(plainer, rules, level)
    return other if 1.01 * len(other.body) + _WORTH_A_READING < len(block.body) else block
