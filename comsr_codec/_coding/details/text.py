"""The details of text without sequences: the text itself, through the text model or LZMA2.

The model is better on prose and source code, and LZMA2 on long repeats. Keeping the smaller of the
two is what holds any text to the size that xz makes of it.
"""

import lzma

from ... import _kernels
from ..._errors import DamagedError, require
from ..._layout.content import Content
from ..allowance import suits_model
from ..levels import Level
from ..streams import Draft, Section
from . import DetailsCoder

MODELLED, LZMA2 = range(2)
_LEAST_DICTIONARY, _LARGEST_DICTIONARY = 1 << 12, 20 << 20
"""The encoder takes about twelve times the dictionary in memory."""


def _filters(dictionary: int, **settings: int) -> list[dict[str, int]]:
    return [{"id": lzma.FILTER_LZMA2, "dict_size": max(dictionary, _LEAST_DICTIONARY), **settings}]


def _write(content: Content, _: Level) -> Draft:
    text: bytes = content.details
    filters = _filters(min(len(text), _LARGEST_DICTIONARY), preset=9 | lzma.PRESET_EXTREME)
    ways = {MODELLED: _kernels.text_encode(text)} if suits_model(text) else {}
    ways[LZMA2] = lzma.compress(text, lzma.FORMAT_RAW, filters=filters)
    way = min(ways, key=lambda tried: len(ways[tried]))
    out = Draft()
    out.number(way)
    out.blob(ways[way])
    return out


def _read(section: Section, content: Content) -> bytes:
    size = content.source.text_size
    if section.number(LZMA2) == MODELLED:
        return _kernels.text_decode(section.blob(), size)
    decompressor = lzma.LZMADecompressor(lzma.FORMAT_RAW, filters=_filters(size))
    try:
        text = decompressor.decompress(section.blob(), size + 1)
    except lzma.LZMAError as error:
        raise DamagedError(f"LZMA2: {error}") from None
    require(decompressor.eof and not decompressor.unused_data, "an LZMA2 stream does not end with its text")
    return text


TEXT = DetailsCoder(_write, _read)
