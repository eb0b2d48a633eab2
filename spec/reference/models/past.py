"""What the item model keeps of the symbols so far, and its contexts (models.md, 5, The past)."""

from functools import reduce

from ..symbols import END, is_joined
from .arithmetic import G, hash


class Past:
    def __init__(self) -> None:
        self.sequence = 1
        self.recent: list[int] = []
        self.last_leaves = (0, 0, 0)
        self.orders = [0] * 13
        self.prefix = self.multiset = self.set = 0
        self.last_symbol = self.run = self.position = self.in_itemset = self.itemset_count = 0

    def move_to_front(self, leaf: int, seen: bool) -> None:
        if seen:
            self.recent.remove(leaf)
        self.recent.insert(0, leaf)

    def remember(self, symbol: int, leaf: int, seen: bool) -> None:
        hashed = hash(0, symbol)
        self.orders[1:] = [(order * G + hashed) % 2**64 for order in self.orders[:12]]
        self.last_leaves = (leaf, self.last_leaves[0], self.last_leaves[1])
        self.run = self.run + 1 if symbol == self.last_symbol else 1
        self.last_symbol = symbol
        if symbol == END:
            self.sequence += 1
            self.recent.clear()
            self.position = self.run = self.in_itemset = self.itemset_count = 0
            self.prefix = self.multiset = self.set = 0
        else:
            joined = is_joined(symbol)
            mark = hash(hash(0, symbol // 2), 0)
            self.position += 1
            self.in_itemset = self.in_itemset + 1 if joined else 1
            self.itemset_count += not joined
            self.prefix = hash(self.prefix, symbol)
            self.multiset = (self.multiset + mark) % 2**64
            self.set = (self.set + (0 if seen else mark)) % 2**64

    def context(self, name: str) -> int:
        match name:
            case "PREFIX":
                return self.prefix
            case "MULTISET":
                return self.multiset
            case "LOCAL_1":
                return self.orders[1] + self.sequence
            case "LOCAL_2":
                return self.orders[2] + self.sequence
            case "SET_AND_LAST":
                return self.orders[1] + self.set
            case "RECENT_3":
                return reduce(hash, self.recent[:3], 0)
            case _:
                return self.orders[int(name.removeprefix("ORDER_"))]
