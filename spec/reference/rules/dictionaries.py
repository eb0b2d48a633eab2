"""Dictionaries and messages (dictionaries.md)."""

import zlib

import msgpack

from ..faults import Damaged, Unsupported, check_limit, must
from ..models import arithmetic
from ..objects import Objects
from ..streams import Section
from ..symbols import END
from .lanes import Lane, words_of
from .lists import Consequent, Link, List
from .table import Table

Item = int | str | bytes

HAS_TAIL = List([0, 1], [0, 65280])
TAIL_BYTES = List(range(257), [255 * b for b in range(257)])


def read_item(objects: Objects) -> Item:
    found = objects.read()
    if isinstance(found, msgpack.ExtType) and found.code == 0:
        return int.from_bytes(found.data, "big", signed=True)
    if isinstance(found, msgpack.ExtType) and found.code == 1:
        try:
            return str(found.data, "utf-8", "surrogatepass")
        except UnicodeError as error:
            raise Damaged("an item is not UTF-8") from error
    if isinstance(found, bool) or not isinstance(found, int | str | bytes):
        raise Damaged("an item of the wrong type")
    return found


def next_symbol(lane: Lane, start: List) -> int:
    found: Consequent = Link(start)
    while isinstance(found, Link):
        found = lane.step(found)
    return found


class Dictionary:
    def __init__(self, data: bytes) -> None:
        self.checksum = int.from_bytes(data[-4:], "little")
        must(len(data) > 8 and data.startswith(b"\x89CSD"), "not a dictionary")
        must(zlib.crc32(data[:-4]) == self.checksum, "a dictionary has the wrong checksum")
        if data[4] > 1:
            raise Unsupported(f"dictionary version {data[4]}")
        must(data[4] == 1, "a dictionary of version 0")
        section = Section(data[5:-4], "a dictionary")
        self.wraps, count, positions = section.number(1), section.number(), section.number()
        self.table = Table(section, count + 1, positions, is_open=True)
        alphabet = Objects(section.plain(2**26), "an alphabet")
        section.finish()
        self.items = [read_item(alphabet) for _ in range(count)]
        alphabet.finish()
        must(len(set(self.items)) == count, "an item is in the alphabet twice")

    def read_message(self, message: bytes) -> tuple[list[int], bytes]:
        """Return the symbols before END, and the tail."""
        size = 4 + len(message) % 2
        must(len(message) >= size and message[size - 1] > 0, "a message has no valid state")
        lane = Lane(self.table, message[:size], words_of(message[size:]))
        while lane.symbols[-1:] != [END]:
            check_limit("the number of items", len(lane.symbols), 2**26 - 1)
            lane.take(next_symbol(lane, lane.rule()))
        must(lane.symbols[0] % 2 == 0, "a message's first symbol is joined")
        tail = bytearray()
        if next_symbol(lane, HAS_TAIL):
            while (byte := next_symbol(lane, TAIL_BYTES)) < 256:
                tail.append(byte)
        h = self.checksum
        for x in [*lane.symbols, *tail, 0]:
            h = arithmetic.hash(h, x)
        must(next(lane.words, None) is None and lane.state == 2**32 + (h >> 32), "a message fails its check")
        return lane.symbols[:-1], bytes(tail)

    def decode(self, message: bytes) -> list[Item | list[Item]]:
        symbols, tail = self.read_message(message)
        objects = Objects(tail, "a tail")
        itemsets: list[list[Item]] = []
        for symbol in symbols:
            if symbol % 2 == 0:
                itemsets.append([])
            itemsets[-1].append(
                read_item(objects) if symbol // 2 > len(self.items) else self.items[symbol // 2 - 1]
            )

        waiting = itemsets[::-1]
        sequence: list[Item | list[Item]] = []

        def add_itemset(wrapped: bool) -> None:
            must(bool(waiting), "a mark lies beyond the sequence")
            itemset = waiting.pop()
            sequence.append(itemset if wrapped or len(itemset) > 1 else itemset[0])

        while not objects.at_end():
            index, empty = divmod(objects.number(), 2)
            must(index >= len(sequence), "the marks do not rise")
            while len(sequence) < index:
                add_itemset(bool(self.wraps))
            if empty:
                sequence.append([])
            else:
                must(not waiting or len(waiting[-1]) == 1, "a mark is on several items")
                add_itemset(not self.wraps)
        while waiting:
            add_itemset(bool(self.wraps))
        return sequence
