"""Forms, and the text that they make with their values (rows.md, 2)."""

import re
from collections import deque
from collections.abc import Callable
from functools import reduce

from ..faults import must
from ..models.arithmetic import hash
from ..number_forms import DECIMAL, HEXADECIMAL, MISSING, TIME, fields, parse, printed
from ..streams import split
from . import memory as kinds
from .choosers import magnitude

SIGNED = range(0xA0, 0xB3)
STRING, ITEM, MONTH_NAME, MILLISECONDS, SHORT_YEAR, PHRASE, SKIP_PHRASE, PHRASE_WORD = b"SVMNYPQR"
KINDS = {
    **dict.fromkeys([*DECIMAL, *SIGNED], kinds.NUMBER),
    **dict.fromkeys(HEXADECIMAL, kinds.HEXADECIMAL),
    TIME: kinds.TIME,
    STRING: kinds.STRING,
}
MONTHS = b"Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split()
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
        self.kinds = [KINDS[part] for part in self.parts if isinstance(part, int) and part in KINDS]
        self.has_phrases = text != stored

    def text(self, fill: Callable[[int, int], int | bytes], item: bytes, most: int) -> bytes:
        """`fill` is given a slot's index and code, and returns its number or its string."""
        text, time, slots = bytearray(), 0, 0
        for part in self.parts:
            if isinstance(part, bytes) or part not in KINDS:
                text += part if isinstance(part, bytes) else without_value(part, time, item)
            else:
                v = fill(slots, part)
                slots += 1
                if isinstance(v, bytes):
                    text += v
                else:
                    time = v if part == TIME else time
                    text += signed(v, part - SIGNED.start) if part in SIGNED else printed(part, v, time)
            must(len(text) <= most, "the text is too long")
        return bytes(text)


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


def without_value(code: int, time: int, item: bytes) -> bytes:
    if code == ITEM:
        return item
    if code == MONTH_NAME:
        return MONTHS[fields(time)[1] - 1]
    if code == MILLISECONDS:
        return b"%d" % (time % 10**6 // 1000)
    return b"%02d" % (fields(time)[0] % 100) if code == SHORT_YEAR else printed(code, 0, time)


def stored_forms(text: bytes, size: int) -> list[bytes]:
    exchange = bytes.maketrans(b"\x0a\x03", b"\x03\x0a")
    stored = [form.translate(exchange) for form in split(text)]
    must(sum(map(len, stored)) <= 8 * size, "the stored forms are too large")
    return stored
