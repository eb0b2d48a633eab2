"""The details section (rows.md, 1)."""

from collections.abc import Iterator

from ..faults import check_limit, must
from ..head import Head
from ..models.arithmetic import hash
from ..models.decoder import Decoder
from ..sections import Label
from ..stored_rows.rows import read_stored_rows
from ..streams import STORED_ROWS, Section, as_text, extension
from .choosers import Chooser
from .forms import stored_forms
from .interleaving import Interleaving
from .memory import Memory
from .text import Text

MAX_VALUES = 2**24


def read_rows(
    section: Section, head: Head, alphabet: list[bytes], labels: list[Label], sequences: list[list[int]]
) -> Iterator[bytes]:
    """Yield the text, a row at a time."""
    size = head.text_size
    must(len(section.blob()) <= 65536, "the saved dialect is too long")
    rows, count = section.number(size), section.number(3 * size)
    check_limit("values", count, MAX_VALUES)
    must(rows <= count, "a row has no form")
    mixed = bool(section.number(1))
    spellings = [label.spelling for label in labels]
    text_size, stream = section.number(16 * size + count), section.read()
    if (data := extension(stream, STORED_ROWS)) is not None:
        must(not mixed and not text_size, "stored rows are out of place")
        inner = Section(data, "stored rows")
        yield from read_stored_rows(inner, size, rows, count, alphabet, spellings, sequences)
        return
    stored = stored_forms(as_text(text_size, stream), size)
    decoder = Decoder(section.blob())
    interleaving = Interleaving(Chooser(decoder, rows, mixed), sequences, len(alphabet), rows)
    memory = Memory(decoder, count, mixed, len(labels))
    text = Text(memory, stored, spellings, count, size)
    for _ in range(rows):
        memory.row = interleaving.next_row()
        text.item = alphabet[memory.row.item - 1] if memory.row.item else b""
        yield text.form(hash(0, memory.row.item), 0, 0)
    must(text.values_left == 0 and len(text.forms) == len(stored), "values or forms are left over")
