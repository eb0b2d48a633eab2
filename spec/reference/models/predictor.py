"""The number model, the text model, and the predictor behind both (models.md, 4)."""

from collections.abc import Sequence

from ..faults import must
from ..lists import get
from .arithmetic import Rate, hash, squash
from .counters import GROUP, Counters, next_slot
from .decoder import Decoder
from .match import Match
from .mixer import Mixer

MIXER_RATE = Rate(1200, 15000, 7)
NEWLINE = 10


class Predictor:
    def __init__(self, decoder: Decoder, count: int) -> None:
        self.decoder = decoder
        self.counters = Counters(7, min(count.bit_length() + 4, 17))
        self.first = Mixer(16, 2**28 // 10)
        self.second = Mixer(16, 2**28 // 10)
        self.contexts: list[int] = []
        self.path = self.depth = self.slot = 0

    def begin(self, *v: int) -> None:
        self.contexts = [hash(v[i], i << 56) for i in range(7)]
        self.path = 1
        self.depth = 0

    def next_bit(self, hint: int, weight_set: int) -> int:
        if self.depth % GROUP == 0:
            self.counters.close()
            self.counters.open(self.contexts, self.path)
            self.slot = 0
        inputs, used = self.counters.predict(self.slot)
        inputs += [hint, 128]
        p = squash((self.first.predict(used, inputs) + self.second.predict(weight_set, inputs)) >> 1)
        bit = self.decoder.decode(p)
        self.first.learn(bit, MIXER_RATE)
        self.second.learn(bit, MIXER_RATE)
        self.counters.note(self.slot, bit, p)
        self.slot = next_slot(self.slot, bit)
        self.path = 2 * self.path + bit
        self.depth += 1
        return bit


def decode_numbers(data: bytes, count: int, first: Sequence[int], second: Sequence[int]) -> list[int]:
    predictor = Predictor(Decoder(data), count)
    values = []
    v1 = v2 = v3 = 0
    for i in range(count):
        a, b = get(first, i), get(second, i)
        predictor.begin(
            0,
            a,
            b,
            hash(hash(0, a), b),
            hash(hash(0, a), v1),
            128 * v1.bit_length() + v2.bit_length(),
            hash(hash(hash(0, v1), v2), v3),
        )
        v1, v2, v3 = next_number(predictor), v1, v2
        values.append(v1)
    return values


def next_number(predictor: Predictor) -> int:
    if predictor.next_bit(0, 0):
        return 0
    if predictor.next_bit(0, 1):
        return 1
    n = 0
    for weight_set in range(2, 8):
        n = 2 * n + predictor.next_bit(0, weight_set)
    must(n <= 62, "a modelled number has more than 64 bits")
    value = 1
    for k in range(n + 1):
        bit = predictor.next_bit(0, 8 + 12 * min(n, 19) + k) if k < 12 else predictor.decoder.decode(32768)
        value = 2 * value + bit
    return value


def decode_text(data: bytes, count: int) -> bytes:
    predictor = Predictor(Decoder(data), count)
    text: list[int] = []
    match = Match(text, count)
    last = word = line = line_above = 0
    agreeing = True
    for i in range(count):
        column = i - line
        above = text[line_above + column] if line_above + column < line else 0
        predictor.begin(
            min(column, 63), last % 2**8, last % 2**16, last % 2**24, last % 2**40, word, 2 * above + agreeing
        )
        byte = next_byte(predictor, match, agreeing)
        text.append(byte)
        last = (256 * last + byte) % 2**64
        word = hash(word, byte) if byte > 127 or chr(byte).isalpha() else 0
        agreeing = byte == NEWLINE or (agreeing and byte == above)
        if byte == NEWLINE:
            line_above, line = line, i + 1
        match.advance(hash(0, last % 2**40), 5, eager=False)
    return bytes(text)


def next_byte(predictor: Predictor, match: Match, agreeing: bool) -> int:
    match.begin()
    byte = 0
    for depth in range(8):
        match.expected = (match.value >> (7 - depth)) & 1
        strength = 1 + min(match.length.bit_length(), 6) if match.alive else 0
        bit = predictor.next_bit(match.input(depth), 8 * (2 * strength + agreeing) + depth)
        match.learn(depth, bit)
        match.follow(bit)
        byte = 2 * byte + bit
    return byte
