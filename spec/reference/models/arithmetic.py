"""The integer functions that all the models use (models.md, 1)."""

from bisect import bisect_left
from itertools import accumulate
from typing import NamedTuple

G = 0x9E3779B97F4A7C15
MAX_LOGIT = 3071


def clamp(x: int, low: int, high: int) -> int:
    return low if x < low else high if x > high else x


def limit(x: int) -> int:
    return clamp(x, -MAX_LOGIT, MAX_LOGIT)


def sat(x: int) -> int:
    return -32768 if x < -32768 else 32767 if x > 32767 else x


def wrap32(x: int) -> int:
    return (x + 2**31) % 2**32 - 2**31


def scale(a: int, b: int) -> int:
    result = (a * b + 16384) >> 15
    return -32768 if result == 32768 else result


def ones(x: int) -> int:
    return x.bit_count()


def hash(a: int, b: int) -> int:
    p = (a + b + 1) * G % 2**64
    return p ^ (p >> 29)


def top(x: int, n: int) -> int:
    return x >> (64 - n)


def half_octave(v: int) -> int:
    n = v.bit_length()
    return v if v < 4 else min(2 * n - 2 + ((v >> (n - 2)) & 1), 15)


POWER = list(accumulate(range(MAX_LOGIT), lambda power, _: (power * 4278222805) >> 32, initial=2**32))
SQUASH = [2**48 // (2**32 + power) for power in POWER]
UPPER_S = [bisect_left(SQUASH, 16 * i + 8) for i in range(2048, 4096)]
S = [-x for x in reversed(UPPER_S)] + UPPER_S
L = [next(x for x, power in enumerate(POWER) if power * (256 + i) <= 2**40) for i in range(256)]


def squash(x: int) -> int:
    return SQUASH[x] if x >= 0 else 65536 - SQUASH[-x]


def stretch(p: int) -> int:
    return S[p >> 4]


def ln(v: int) -> int:
    n = v.bit_length()
    return 177 * (n - 1) + L[((v << 8) >> (n - 1)) - 256]


def odds(zero: int, one: int, prior: int) -> int:
    return ln(4 * one + prior) - ln(4 * zero + prior)


def miss(logit: int, bit: int) -> int:
    return (65536 * bit - squash(logit)) >> 1


def adapt(p: int, bit: int, shift: int) -> int:
    """Return the new value of `p`."""
    return p + ((65535 * bit - p) >> shift)


class Rate(NamedTuple):
    floor: int
    span: int
    shift: int


def rate(r: Rate, uses: int) -> int:
    return r.floor + ((r.span * (65536 // (2 * min(uses >> r.shift, 255) + 3))) >> 15)
