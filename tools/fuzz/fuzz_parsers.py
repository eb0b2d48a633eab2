"""The parsers, which must give any bytes back wherever blocks end.

The product would quietly store a block raw if they did not. Here that is a finding.
An input is four bytes of options, and a text.
"""

import io
from contextlib import suppress
from unittest.mock import patch

from fuzz_inputs import Seeds, Target, check, vector_blocks

import comsr_codec as csr
from comsr_codec import _kernels
from comsr_codec._arrays import count_strings, to_numbers
from comsr_codec._coding.details.forms import FORMS
from comsr_codec._coding.levels import DEFAULT, FAST, LEVELS
from comsr_codec._coding.streams import Section
from comsr_codec._errors import OptionError
from comsr_codec._layout import splitter
from comsr_codec._layout.content import Content, Source, render, syntax_of
from comsr_codec._layout.dialect import Dialect, Resume, View
from comsr_codec._layout.formed_tables import as_forms
from comsr_codec._layout.forms import FormedRows
from comsr_codec._layout.layouts import FORMATS, Layout
from comsr_codec._layout.lines import LineDialect
from comsr_codec._layout.log.dialect import LogDialect
from comsr_codec._layout.log.saved import Manner
from comsr_codec._layout.parsed_block import ParsedBlock
from comsr_codec._layout.tables import TableDialect
from comsr_codec._layout.xes.dialect import XesDialect
from comsr_codec._reading.unpacking import decode_block

_OPTIONS = 4
_SEPARATORS = b"\0,;\t :"
_CASES = ("", r"\w+-\w+", r"^\S*", r"\d+")
_PARSED = [layout for layout in Layout if layout.parsed is layout and layout is not Layout.RAW]
_SEED_BYTES = 700


def _dialect(layout: Layout, odd: bool, first: int, second: int, encoding: str) -> Dialect:
    separators = _SEPARATORS[first % len(_SEPARATORS)], _SEPARATORS[second % len(_SEPARATORS)]
    cells, key = (first >> 6, second >> 6), b"a.id" if odd else b"id"
    if layout is Layout.LOG:
        records = (None, None, "", "a.id")[cells[1]] if odd else None
        case = "id" if odd else _CASES[cells[0]]
        return LogDialect(Manner(case, odd, bool(case), silence=second % 3, is_json=odd, records=records))
    if layout.title == "xes":
        return XesDialect(layout, b"id" if odd else b"concept:name", b"concept:name")
    if layout.traits.has_cells:
        return TableDialect(layout, separators[0], *cells, key, b"event", odd)
    return LineDialect(layout, *separators, *cells, odd, bool(first & 32), label_key=key, item_key=key * odd)


def _check_content(content: Content, text: bytes, mixed: bool) -> None:
    check(syntax_of(content.source.layout).render(content) == text, "a layout does not give its bytes back")
    if isinstance(content.details, FormedRows):
        level = DEFAULT if mixed else FAST
        back = FORMS.read(Section(FORMS.write(content, level).store(FAST.effort)), content)
        check(back == content.details, "a coding of rows does not give its values back")


def _check_forms(text: bytes, habit: int) -> None:
    strings = _kernels.strings_split(text.replace(b"\2", b"") + b"\n")
    forms, slots = _kernels.number_forms_split(strings, habit)
    filled = _kernels.number_forms_fill(forms, to_numbers(range(count_strings(forms))), slots, len(text))
    check(filled == strings, "forms do not give their strings back")


def _parse(data: bytes) -> None:
    """Parse it with any dialect, as two blocks at most."""
    (kind, first, second, flags), text = data[:_OPTIONS].ljust(_OPTIONS, b"\0"), data[_OPTIONS:]
    layout, encoding = _PARSED[kind % 128 % len(_PARSED)], "cp932" if flags & 64 else ""
    dialect = _dialect(layout, kind > 127, first, second, encoding)
    if layout.traits.has_cells:
        _check_forms(text, second % 3)
    resume, final, shown = Resume(flags & 3), bool(flags & 4), text[: len(text) >> (flags >> 3 & 1)]
    for _ in range(2 if shown else 0):
        target = len(shown) >> (flags >> 7)
        parsed = dialect.parse(View(shown, 0, target, final, resume).scanned_as(encoding))
        size = parsed.consumed
        content = Content(Source(layout, encoding, False, size, size, 0), *parsed.fields)
        _check_content(content, text[:size], mixed=flags & 48 == 48)
        if isinstance(dialect, TableDialect):
            _check_content(as_forms(content, dialect, parsed.row_ends), text[:size], mixed=False)
        resume, final, shown = parsed.resume, True, (text := text[size:])
        if not text:
            break


def _trusted_or_fail(parsed: ParsedBlock) -> Content:
    check(render(parsed.content) == parsed.data, "a layout does not give its bytes back")
    return parsed.content


def _pack(data: bytes) -> None:
    """Pack it, detection included, and read everything."""
    (level, form, sizes, _), text = data[:_OPTIONS].ljust(_OPTIONS, b"\0"), data[_OPTIONS:]
    thresholds = 0.5 if level >> 5 == 7 else None
    text = text[: 200 if thresholds else None]
    with (
        # A short look-ahead ends blocks within lines.
        patch.object(splitter, "LOOKAHEAD", 48 if sizes & 4 else splitter.LOOKAHEAD),
        patch.object(ParsedBlock, "trusted", _trusted_or_fail),
        suppress(OptionError, csr.ThresholdError),
    ):
        archive = csr.compress(
            text,
            level=list(LEVELS)[level % len(LEVELS)],
            block_size=(1 << 22, 1 << 22, 300, 60)[sizes & 3],
            format=FORMATS[form % len(FORMATS)],
            minsup=thresholds,
            minconf=thresholds,
            threads=1,
        )
        with csr.open(io.BytesIO(archive), threads=1) as reader:
            _ = list(reader), reader.rules, len(reader) and reader.records(-1)
            check(b"".join(reader.chunks()) == text, "the archive does not read back")


def _texts() -> list[tuple[str, Layout, bytes]]:
    return [
        (name, block.summary.source.layout.parsed, text[at : at + _SEED_BYTES])
        for name, block in vector_blocks()
        for text in [decode_block(block).data]
        for at in {0, max(len(text) - _SEED_BYTES, 0)}
    ]


def _parse_seeds() -> Seeds:
    for name, layout, text in _texts():
        if layout in _PARSED:
            yield name, bytes([_PARSED.index(layout) + 128 * ("json-log" in name), 65, 130, 4]) + text


def _pack_seeds() -> Seeds:
    return ((name, bytes([list(LEVELS).index("fast"), 0, 0, 0]) + text) for name, _, text in _texts())


PARSE = Target(_parse, _parse_seeds)
PACK = Target(_pack, _pack_seeds)
