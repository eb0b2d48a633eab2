"""A parsed block to a stored one: its rules, and the way to store it that suits its text."""

from .._coding.block import Block, encode_block
from .._coding.levels import Level
from .._comsr.choose import choose_rules
from .._comsr.rules import IdRule
from .._layout.content import Content, Layout, raw_content
from .._layout.detect import looks_binary
from .._layout.nul_runs import leading_nuls
from .._layout.parsed_block import ParsedBlock
from .._layout.tables import TableDialect
from .pacing import Pace, has_many_numbers, is_paced, sample_of

_PACED = set(Layout) - {Layout.SPMF, Layout.VALUES, Layout.XES, Layout.XES_BY_EVENT}
"""The layouts that a text log or JSON Lines may be read as."""
_NOISE_RATIO = 0.95
"""Bytes that zstd leaves at this share of their size are not worth a slower try."""
_BEYOND_XZ = 0.3
"""xz hardly ever gets to this share of what a quick zstd makes of a text."""
_BEYOND_ZSTD = 0.6
"""Nor does a slower zstd get to this."""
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
    from .minable import minable

    return choose_log_rules(content.database, minable(content), minsup, minconf)


def _as_forms(parsed: ParsedBlock, *, whole_rows: bool, paced: bool = False) -> Content | None:
    """Return a table as forms, if they suit it or `whole_rows` is asked for, and they give the bytes back."""
    if not isinstance(parsed.dialect, TableDialect):
        return None
    from .._layout.formed_tables import as_forms, suits_forms

    if not whole_rows and not suits_forms(parsed.content, paced=paced):
        return None
    formed = as_forms(parsed.content, parsed.dialect, parsed.row_ends, whole_rows=whole_rows)
    return formed if ParsedBlock(parsed.data, formed).trusted() is formed else None


def _as_text(data: bytes) -> Content:
    content = raw_content(data)
    return content._replace(source=content.source._replace(layout=Layout.TEXT))


def _plainer(parsed: ParsedBlock, content: Content, size: int, pace: Pace | None) -> Content | None:
    """Return a table as mere text, or its rows as such, if that might beat the `size` that it has come to."""
    is_wide = content.source.layout.traits.has_cells and len(content.details.columns) >= _WIDE
    if size < _SMALL or (content.database.sequences and not is_wide):
        return None
    if size < (_BEYOND_ZSTD * pace.quick_size if pace else _BEYOND_XZ * Pace.of(parsed.data).quick_size):
        return None
    if content.database.sequences:
        return _as_forms(parsed, whole_rows=True)
    return raw_content(parsed.data) if pace else _as_text(parsed.data)


def _encoded(content: Content, rules: list[IdRule], level: Level, pace: Pace | None) -> Block:
    return encode_block(content, rules, pace.level_for(content, level) if pace else level)


def _as_lines(text: bytes, level: Level, pace: Pace) -> Block | None:
    from .._layout.formed_tables import lines_as_forms

    formed = lines_as_forms(text)
    is_sound = formed and ParsedBlock(text, formed).trusted() is formed
    return _encoded(formed, [], level, pace) if formed and is_sound else None


def _paced_text(data: bytes, level: Level, pace: Pace) -> Block | None:
    """Store a log that was not read as one: as forms if they win on a sample. None if it is no log."""
    sample = sample_of(data)
    on_sample = Pace.of(sample)
    formed, plain = _as_lines(sample, level, on_sample), _encoded(raw_content(sample), [], level, on_sample)
    forms_win = formed is not None and len(formed.body) < len(plain.body)
    if not forms_win and not has_many_numbers(sample):
        return None
    formed = _as_lines(data, level, pace) if forms_win else None
    if formed and len(formed.body) < _BEYOND_ZSTD * pace.quick_size:
        return formed
    plain = _encoded(raw_content(data), [], level, pace)
    return formed if formed and len(formed.body) < len(plain.body) else plain


def _stored_raw(parsed: ParsedBlock, level: Level) -> Block:
    data = parsed.data
    is_blank = leading_nuls(data, 0, len(data)) == len(data)
    if not level.modelled or is_blank or (pace := Pace.of(data)).quick_size > _NOISE_RATIO * len(data):
        return encode_block(raw_content(data), [], level)
    if is_paced(parsed, level) and not looks_binary(data) and (block := _paced_text(data, level, pace)):
        return block
    return encode_block(_as_text(data), [], level)


def stored(parsed: ParsedBlock, level: Level, minsup: float | None, minconf: float | None) -> Block:
    """At the modelled levels, text and tables are also tried in the ways that keep up with xz."""
    content = parsed.trusted()
    if content.source.layout.parsed is Layout.RAW:
        return _stored_raw(parsed, level)
    is_table = content.source.layout.parsed.traits.has_cells
    pace = Pace.of(parsed.data) if is_paced(parsed, level) and content.source.layout in _PACED else None
    content = _as_forms(parsed, whole_rows=False, paced=bool(pace)) or content
    rules = _rules(content, minsup, minconf)
    block = _encoded(content, rules, level, pace)
    if not (level.modelled and is_table and (plainer := _plainer(parsed, content, len(block.body), pace))):
        return block
    other = _encoded(plainer, rules, level, pace)
    return other if 1.01 * len(other.body) + _WORTH_A_READING < len(block.body) else block
