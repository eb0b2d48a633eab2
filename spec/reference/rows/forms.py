"""The details section, and the text that forms and values make (rows.md, 1, 2 and 5)."""

import re
from collections import deque
from collections.abc import Iterator
from functools import reduce

from ..faults import check_limit, must
from ..head import Head
from ..models.arithmetic import hash
from ..models.decoder import Decoder
from ..number_forms import DECIMAL, HEXADECIMAL, MISSING, TIME, fields, parse, printed
from ..sections import Label
from ..streams import Section, split
from . import memory as kinds
from .choosers import Chooser, hash3, magnitude
from .guesses import next_value
from .interleaving import Interleaving
from .memory import Memory, Slot

SIGNED = range(0xA0, 0xB3)
STRING, ITEM, MONTH_NAME, MILLISECONDS, SHORT_YEAR, PHRASE, SKIP_PHRASE, PHRASE_WORD = b"SVMNYPQR"
KINDS = {
    **dict.fromkeys([*DECIMAL, *SIGNED], kinds.NUMBER),
    **dict.fromkeys(HEXADECIMAL, kinds.HEXADECIMAL),
    TIME: kinds.TIME,
    STRING: kinds.STRING,
}
MONTHS = b"Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split()
MAX_VALUES = 2**24
LONGEST_PHRASED_ITEM = 4096


class Form:
    def __init__(self, stored: bytes, item: bytes) -> None:
        phrases = deque(item.split(b"<*>"))
        text = b""
        for part in parse(stored):
            must(part != MISSING, "a form ends within a code")
            if part not in (PHRASE, SKIP_PHRASE, PHRASE_WORD):
                text += part if isinstance(part, bytes) else bytes([1, part])
                continue
            must(len(item) <= LONGEST_PHRASED_ITEM, "an item is too long to give phrases")
            phrase = phrases.popleft() if phrases else b""
            if part == PHRASE_WORD and b" " in phrase:
                phrase, rest = phrase.split(b" ", 1)
                phrases.appendleft(rest)
            if part != SKIP_PHRASE:
                must(1 not in phrase, "a phrase holds the byte 01")
                text += phrase
        self.size = len(text)
        self.parts = parse(text)
        self.names = slot_names(self.parts)


def slot_names(parts: list[bytes | int]) -> list[int]:
    names: list[int] = []
    words = [0, 0]
    for part in parts:
        if isinstance(part, bytes):
            words += [reduce(hash, word, 0) for word in re.findall(rb"[A-Za-z0-9\x80-\xff]+", part)]
        elif part in KINDS:
            name = hash(words[-1], words[-2]) if words[-1] else hash(names[-1] if names else 0, 0)
            for other in names[-64:]:
                name = hash(name, 1) if other == name else name
            names.append(name)
            words = [0, 0]
    return names


def signed(value: int, decimals: int) -> bytes:
    digits = b"%0*d" % (decimals + 1, magnitude(value))
    return b"-" * (value >> 63) + (digits[:-decimals] + b"." + digits[-decimals:] if decimals else digits)


class Text:
    """Decodes values as the forms ask for them, and prints them."""

    def __init__(
        self, memory: Memory, stored: list[bytes], labels: list[bytes], count: int, size: int
    ) -> None:
        self.memory = memory
        self.stored = stored
        self.forms: list[Form] = []
        self.strings: list[bytes | None] = list(labels)
        self.values_left = count
        self.form_bytes_left = 8 * size
        self.size = size
        self.item = b""

    def value(self, slot: Slot) -> int:
        self.values_left -= 1
        must(self.values_left >= 0, "a form lacks a value")
        value = next_value(self.memory, slot)
        if slot.kind >= kinds.STRING:
            must(1 <= value <= self.memory.latest[slot.kind] + 1, "a value names an unknown string or form")
            self.memory.latest[slot.kind] = max(self.memory.latest[slot.kind], value)
        return value

    def string(self, number: int, slot: Slot, depth: int) -> bytes:
        if number > len(self.strings):
            self.strings.append(None)
            self.strings[number - 1] = self.form(slot.column.key, slot.family.key, depth + 1)
        string = self.strings[number - 1]
        must(string is not None, "a string names itself")
        self.memory.string = number
        return string or b""

    def form(self, column_key: int, family_key: int, depth: int) -> bytes:
        must(depth <= 12, "strings are nested too deeply")
        memory = self.memory
        holder = memory.columns[hash(column_key, 5)]
        f = self.value(
            Slot(holder, memory.families[hash(family_key if depth else column_key, 5)], kinds.FORM)
        )
        if f > len(self.forms):
            must(f <= len(self.stored), "a value names an unknown form")
            self.forms.append(Form(self.stored[f - 1], self.item))
        form = self.forms[f - 1]
        self.form_bytes_left -= form.size
        must(self.form_bytes_left >= 0, "the forms are too large")
        names = enumerate(form.names)
        text, time = bytearray(), 0
        for part in form.parts:
            if isinstance(part, bytes) or part not in KINDS:
                text += part if isinstance(part, bytes) else self.without_value(part, time)
            else:
                i, name = next(names)
                column = memory.columns[hash3(holder.key, f - 1, i)]
                slot = Slot(column, memory.families[hash3(family_key, name, KINDS[part])], KINDS[part], part)
                previous, v = memory.previous, self.value(slot)
                time = v if part == TIME else time
                if part == STRING:
                    text += self.string(v, slot, depth)
                else:
                    text += signed(v, part - SIGNED.start) if part in SIGNED else printed(part, v, time)
                memory.before_previous, memory.previous = previous, v >> 39 if part == TIME else v
            must(len(text) <= self.size, "the text is too long")
        return bytes(text)

    def without_value(self, code: int, time: int) -> bytes:
        if code == ITEM:
            return self.item
        if code == MONTH_NAME:
            return MONTHS[fields(time)[1] - 1]
        if code == MILLISECONDS:
            return b"%d" % (time % 10**6 // 1000)
        return b"%02d" % (fields(time)[0] % 100) if code == SHORT_YEAR else printed(code, 0, time)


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
    exchange = bytes.maketrans(b"\x0a\x03", b"\x03\x0a")
    stored = [form.translate(exchange) for form in split(section.text(16 * size + count))]
    must(sum(map(len, stored)) <= 8 * size, "the stored forms are too large")
    decoder = Decoder(section.blob())
    interleaving = Interleaving(Chooser(decoder, rows, mixed), sequences, len(alphabet), rows)
    memory = Memory(decoder, count, mixed, len(labels))
    text = Text(memory, stored, [label.spelling for label in labels], count, size)
    for _ in range(rows):
        memory.row = interleaving.next_row()
        text.item = alphabet[memory.row.item - 1] if memory.row.item else b""
        yield text.form(hash(0, memory.row.item), 0, 0)
    must(text.values_left == 0 and len(text.forms) == len(stored), "values or forms are left over")
