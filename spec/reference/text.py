"""Text without sequences (blocks.md, 9, layout 13)."""

import lzma

from .faults import Damaged, must
from .head import Head
from .models.predictor import decode_text
from .streams import Section


def read_text(section: Section, head: Head, *_: object) -> list[bytes]:
    way, data = section.number(1), section.blob()
    if way == 0:
        return [decode_text(data, head.text_size)]
    filters = [{"id": lzma.FILTER_LZMA2, "dict_size": max(head.text_size, 4096)}]
    decompressor = lzma.LZMADecompressor(lzma.FORMAT_RAW, filters=filters)
    try:
        text = decompressor.decompress(data, head.text_size + 1)
    except lzma.LZMAError as error:
        raise Damaged("a bad LZMA2 stream") from error
    must(decompressor.eof and not decompressor.unused_data, "an LZMA2 stream does not end with the text")
    return [text]
