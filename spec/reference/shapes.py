"""Strings with codes where their numbers and times go (blocks.md, 3, Shapes)."""

import re
from collections.abc import Iterable
from datetime import datetime, timedelta

from .faults import must

DECIMAL = range(0x61, 0x74)
HEXADECIMAL = range(0x80, 0xA0)
TIME = 0x54
PADDED_FIELD = range(0x41, 0x47)
BARE_FIELD = range(0x47, 0x4D)
FRACTION = range(0x31, 0x37)
ESCAPE = 0x00

TAKES_A_NUMBER = frozenset([*DECIMAL, *HEXADECIMAL, TIME])
CODES = TAKES_A_NUMBER | {*PADDED_FIELD, *BARE_FIELD, *FRACTION, ESCAPE}

# The Gregorian calendar repeats after 400 years, which is how years past datetime's 9999 are reached.
CYCLE_MICROSECONDS = 146097 * 24 * 60 * 60 * 10**6


def parse(template: bytes) -> list[bytes | int]:
    """Cut a shape or a frame into the bytes that stand for themselves and the codes that follow `01`."""
    parts: list[bytes | int] = []
    for literal, code in re.findall(rb"([^\x01]+)|\x01(.?)", template, re.DOTALL):
        must(bool(literal or code), "a code is missing after the byte 01")
        parts.append(literal or code[0])
    return parts


class Shape:
    def __init__(self, text: bytes) -> None:
        self.parts = parse(text)
        codes = [part for part in self.parts if isinstance(part, int)]
        must(CODES.issuperset(codes), "a shape has an unknown code")
        self.takes = sum(code in TAKES_A_NUMBER for code in codes)

    def fill(self, values: Iterable[int]) -> bytes:
        numbers = iter(values)
        time = 0
        string = bytearray()
        for part in self.parts:
            if isinstance(part, bytes):
                string += part
            elif part in DECIMAL:
                string += b"%0*d" % (part - 0x60, next(numbers))
            elif part in HEXADECIMAL:
                digits = part % 16 + 1
                string += (b"%0*X" if part >= 0x90 else b"%0*x") % (digits, next(numbers) % 16**digits)
            elif part == TIME:
                time = next(numbers)
            elif part in PADDED_FIELD:
                field = PADDED_FIELD.index(part)
                string += b"%0*d" % (4 if field == 0 else 2, fields(time)[field])
            elif part in BARE_FIELD:
                string += b"%d" % fields(time)[BARE_FIELD.index(part)]
            elif part in FRACTION:
                string += (b"%06d" % (time % 10**6))[: part - 0x30]
            else:
                string.append(0x01)
        return bytes(string)


def fields(time: int) -> tuple[int, int, int, int, int, int]:
    cycles, rest = divmod(time, CYCLE_MICROSECONDS)
    moment = datetime.min + timedelta(microseconds=rest)
    return 400 * cycles + moment.year, moment.month, moment.day, moment.hour, moment.minute, moment.second
