"""From a block's five sections to its text, and on to the original bytes (blocks.md, 9 and 10)."""

import zlib
from collections.abc import Iterable

from .container import Head, Layout
from .events import read_events
from .faults import Damaged, must
from .items import read_sequences
from .lines import read_lines
from .objects import Objects
from .sections import read_alphabet, read_labels, read_rules
from .streams import Section

SECTIONS = ("alphabet", "rules", "labels", "items", "details")
WIDE_ENCODINGS = ("utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")


def decode_body(head: Head, body: bytes) -> bytes:
    blobs = Objects(body, "a body")
    sections = {name: Section(blobs.blob(), f"the {name} section") for name in SECTIONS}
    blobs.finish()

    alphabet = read_alphabet(sections["alphabet"], head)
    rules = read_rules(sections["rules"], head, len(alphabet))
    labels = read_labels(sections["labels"], head)
    sequences = read_sequences(sections["items"], head, len(alphabet), rules)
    if head.layout == Layout.RAW:
        pieces: Iterable[bytes] = [sections["details"].plain(head.text_size)]
    elif head.is_table:
        pieces = read_events(sections["details"], head, alphabet, labels, sequences)
    else:
        pieces = read_lines(sections["details"], head, alphabet, labels, sequences)
    text = join(pieces, head.text_size)
    for section in sections.values():
        section.finish()
    return original_bytes(head, text)


def join(pieces: Iterable[bytes], text_size: int) -> bytes:
    text = bytearray()
    for piece in pieces:
        must(len(text) + len(piece) <= text_size, "the text is too long")
        text += piece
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
