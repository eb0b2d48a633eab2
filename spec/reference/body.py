"""From a block's five sections to its text, and on to the original bytes (blocks.md, 9 and 10)."""

import zlib
from collections.abc import Iterable

from .by_columns import read_by_columns
from .codings import BY_COLUMNS, read_sequences
from .faults import Damaged, must
from .head import Head
from .layouts import LAYOUTS
from .objects import Objects
from .sections import read_alphabet, read_labels, read_rules
from .streams import Section

SECTIONS = ("alphabet", "rules", "labels", "items", "details")
WIDE_ENCODINGS = ("utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")


def decode_body(head: Head, body: bytes) -> bytes:
    blobs = Objects(body, "a body")
    sections = {name: Section(blobs.blob(), f"the {name} section") for name in SECTIONS}
    blobs.finish()

    text = join(read_text(head, sections), head.text_size)
    for section in sections.values():
        section.finish()
    return original_bytes(head, text)


def read_text(head: Head, sections: dict[str, Section]) -> Iterable[bytes]:
    if head.coding in BY_COLUMNS:
        parts, alphabet_size = read_by_columns(sections["details"], head)
        read_rules(sections["rules"], head, alphabet_size)
        return parts
    layout = LAYOUTS[head.layout]
    alphabet = read_alphabet(sections["alphabet"], head)
    rules = read_rules(sections["rules"], head, len(alphabet))
    labels = read_labels(sections["labels"], head, layout.all_labelled)
    sequences = read_sequences(sections["items"], head, len(alphabet), rules)
    return layout.read_text(sections["details"], head, alphabet, labels, sequences)


def join(parts: Iterable[bytes], text_size: int) -> bytes:
    text = bytearray()
    for part in parts:
        must(len(text) + len(part) <= text_size, "the text is too long")
        text += part
    must(len(text) == text_size, "the text is too short")
    return bytes(text)


def original_bytes(head: Head, text: bytes) -> bytes:
    original = text
    if head.encoding in WIDE_ENCODINGS:
        try:
            original = text.decode("utf-8", "surrogatepass").encode(head.encoding, "surrogatepass")
        except UnicodeError as error:
            raise Damaged("the text is not UTF-8") from error
    must(len(original) == head.size, "the original bytes have the wrong size")
    must(zlib.crc32(original) == head.checksum, "the original bytes have the wrong checksum")
    return original
