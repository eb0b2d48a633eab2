"""Strings with codes where their numbers and times go (blocks.md, 3, Number forms)."""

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


def parse(text: bytes) -> list[bytes | int]:
    """Split a form or skeleton into its own bytes and the codes that follow `01`."""
    parts = re.findall(rb"([^\x01]+)|\x01(.?)", text, re.DOTALL)
    return [literal or (code[0] if code else MISSING) for literal, code in parts]


class NumberForm:
    def __init__(self, text: bytes) -> None:
        self.parts = parse(text)
        self.takes = sum(isinstance(part, int) and part in TAKES_A_NUMBER for part in self.parts)

    def fill(self, values: Iterable[int]) -> bytes:
        numbers = iter(values)
        time = 0
        string = bytearray()
        for part in self.parts:
            number = next(numbers) if part in TAKES_A_NUMBER else 0
            time = number if part == TIME else time
            string += part if isinstance(part, bytes) else printed(part, number, time)
        return bytes(string)


def printed(code: int, number: int, time: int) -> bytes:
    if code in DECIMAL:
        return b"%0*d" % (code - 0x60, number)
    if code in HEXADECIMAL:
        digits = code % 16 + 1
        return (b"%0*X" if code >= 0x90 else b"%0*x") % (digits, number % 16**digits)
    if code in PADDED_FIELD:
        field = PADDED_FIELD.index(code)
        return b"%0*d" % (4 if field == 0 else 2, fields(time)[field])
    if code in BARE_FIELD:
        return b"%d" % fields(time)[BARE_FIELD.index(code)]
    if code in FRACTION:
        return (b"%06d" % (time % 10**6))[: code - 0x30]
    if code in (TIME, ESCAPE):
        return b"\x01" if code == ESCAPE else b""
    raise Damaged("a number form's code is unknown or missing")


def fields(time: int) -> tuple[int, int, int, int, int, int]:
    cycles, rest = divmod(time, CYCLE_MICROSECONDS)
    moment = datetime.min + timedelta(microseconds=rest)
    return 400 * cycles + moment.year, moment.month, moment.day, moment.hour, moment.minute, moment.second
