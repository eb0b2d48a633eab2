"""Searching any text, packed as a log, for any pattern."""

import io
from contextlib import suppress
from functools import lru_cache
from unittest.mock import patch

from fuzz_inputs import Seeds, Target, check

import comsr_codec as csr
from comsr_codec._errors import NoEntriesError, OptionError
from comsr_codec._layout.log.saved import Manner
from comsr_codec._reading.contents import Contents
from comsr_codec._search.filters import Filters
from comsr_codec._search.grep.filtering import filtered_works
from comsr_codec._search.grep.joining import whole_lines
from comsr_codec._search.grep.patterns import Lines, Patterns
from comsr_codec._search.grep.pieces import archive_works
from comsr_codec._search.templates import add_templates
from comsr_codec._writing import indexing

_LOG = b"".join(
    b"2025-07-31 09:04:%02d %b id=a%dx from 10.0.%d.7 took -%d.50 ms 0x%04X\n\tat a.B(B.java:7)\n"
    % (n, (b"INFO", b"ERROR")[n % 2], n % 3, n, n, 977 * n)
    for n in range(6)
)


@lru_cache(8)
def _packed(text: bytes, level: str, block_size: int) -> bytes:
    with (
        patch.multiple(indexing, _SHARE=1000, _SHARE_OF_SMALL=1000),
        patch.object(Manner, "frames", lambda own, _: own.records is None),
    ):
        return csr.compress(text, level=level, format="log", block_size=block_size, threads=1)


def search(data: bytes) -> None:
    """The first byte chooses the options, and the first line is the pattern."""
    options, (pattern, _, text) = (data or b"0")[0], data[1:].partition(b"\n")
    try:
        patterns = Patterns([pattern[:70]], in_utf8=False, fixed=options & 1 > 0, ignore_case=options & 2 > 0)
    except OptionError:
        return
    archive = _packed(text, ("fast", "default")[options >> 2 & 1], (1 << 20, 200)[options >> 3 & 1])
    contents = Contents(io.BytesIO(archive), threads=1)
    if any(head.summary.source.encoding for head in contents.heads) or b"\0" in text or text[:1] > b"\xfd":
        return
    found = whole_lines((work() for work in archive_works(contents, patterns)), patterns)
    count = sum(own.marks.count(1) for own in found if isinstance(own, Lines))
    whole = text if text.endswith(b"\n") or not text else text + b"\n"
    check(count == patterns.lines(whole).marks.count(1), "a line was lost")
    filters = Filters.checked(since="2025-07-31 09:04:02" if options & 16 else None, severity="info")
    with suppress(NoEntriesError):
        for work in filtered_works(contents, patterns, filters, lambda _: None, 1.8e9, has_context=True):
            work()
        add_templates({}, contents, filters, 1, lambda _: None)


def seeds() -> Seeds:
    for options, pattern in enumerate(
        [b"from 10.0.3.7", b"-2.50 ms 0x07", b"(ERROR|b\\.java)", b"id=a1x "] * 8
    ):
        yield "search", bytes([options]) + pattern + b"\n" + _LOG


SEARCH = Target(search, seeds)
