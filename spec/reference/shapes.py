"""Strings with codes where their numbers and times go (blocks.md, 3, Shapes)."""

import re
from collections.abc import Iterable
from datetime import datetime, timedelta

from .faults import Damaged

DECIMAL = range(0x61, 0x74)
HEXADECIMAL = range(0x80, 0xA0)
TIME = 0x54
PADDED_FIELD = range(0x41, 0x47)
BARE_FIELD = range(0x47, 0x4D)
FRACTION = range(0x31, 0x37)
ESCAPE = 0x00
MISSING = -1  # stands for the code after a final 01

TAKES_A_NUMBER = frozenset([*DECIMAL, *HEXADECIMAL, TIME])

# The Gregorian calendar repeats after 400 years, which is how years past datetime's 9999 are reached.
CYCLE_MICROSECONDS = 146097 * 24 * 60 * 60 * 10**6


def parse(template: bytes) -> list[bytes | int]:
    """Cut a shape or a skeleton into the bytes that stand for themselves and the codes that follow `01`."""
    parts = re.findall(rb"([^\x01]+)|\x01(.?)", template, re.DOTALL)
    return [literal or (code[0] if code else MISSING) for literal, code in parts]


class Shape:
    def __init__(self, text: bytes) -> None:
        self.parts = parse(text)
        self.takes = sum(isinstance(part, int) and part in TAKES_A_NUMBER for part in self.parts)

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
            elif part == ESCAPE:
                string.append(0x01)
            else:
                raise Damaged("a shape's code is unknown or missing")
        return bytes(string)


def fields(time: int) -> tuple[int, int, int, int, int, int]:
    cycles, rest = divmod(time, CYCLE_MICROSECONDS)
    moment = datetime.min + timedelta(microseconds=rest)
    return 400 * cycles + moment.year, moment.month, moment.day, moment.hour, moment.minute, moment.second
