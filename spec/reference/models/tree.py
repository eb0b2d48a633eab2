"""The tree that is walked to an item, and what is left of each item's count (models.md, 5, The tree)."""

from bisect import bisect_left
from dataclasses import dataclass, field
from itertools import accumulate

from ..faults import must
from ..symbols import END, item_of


def sides() -> list[int]:
    return [0, 0]


@dataclass(slots=True)
class Node:
    number: int
    split: int
    children: list["Node | Leaf"] = field(default_factory=list)
    uses: int = 0
    quick: int = 32768
    slow: int = 32768
    remaining: list[int] = field(default_factory=sides)
    occurred: list[int] = field(default_factory=sides)
    remaining_seen: list[int] = field(default_factory=sides)
    occurred_seen: list[int] = field(default_factory=sides)
    in_sequence: list[int] = field(default_factory=sides)


@dataclass(slots=True)
class Leaf:
    number: int
    weight: int
    item: int | None = None  # None for NEW and END
    fewest: int = 0
    rarity: int = 0
    remaining: int = 0
    repeats: int = 0
    path: list[tuple[Node, int]] = field(default_factory=list)  # the nodes above it, and the sides taken


class Tree:
    def __init__(self, classes: list[int], sequences: int) -> None:
        self.item_leaves: dict[int, Leaf] = {}
        for item, item_class in enumerate(classes):
            if item_class != 0:
                fewest = 2 ** (item_class - 1)
                rarity = max(12 - item_class, 0)
                self.item_leaves[item] = Leaf(len(self.item_leaves), 3 * fewest - 1, item, fewest, rarity)
        self.new = Leaf(len(self.item_leaves), 2 * len(classes))
        self.end = Leaf(self.new.number + 1, 2 * sequences)
        self.leaves = [*self.item_leaves.values(), self.new, self.end]
        self.below = list(accumulate((leaf.weight for leaf in self.leaves), initial=0))

        self.nodes: list[Node] = []
        self.root = self.build(0, len(self.leaves), [])
        self.join_node = Node(self.end.number, split=1)
        for leaf in (self.new, self.end):
            leaf.remaining = leaf.weight
            for node, side in leaf.path:
                node.remaining[side] += leaf.weight

        self.tallied: set[int] = set()  # the leaves tallied in this sequence
        self.greater: list[int] = []

    def build(self, low: int, high: int, path: list[tuple[Node, int]]) -> Node | Leaf:
        if high - low == 1:
            self.leaves[low].path = path
            return self.leaves[low]
        below = self.below
        goal = below[low] + below[high]
        split = bisect_left(range(high), goal, low + 1, high - 1, key=lambda s: below[s] + below[s + 1])
        node = Node(len(self.nodes), split)
        self.nodes.append(node)
        node.children.append(self.build(low, split, [*path, (node, 0)]))
        node.children.append(self.build(split, high, [*path, (node, 1)]))
        return node

    def leaf_of(self, symbol: int) -> Leaf:
        return self.end if symbol == END else self.item_leaves.get(item_of(symbol), self.new)

    def spend(self, leaf: Leaf) -> None:
        must(leaf.remaining != 0, "too many new items or ends")
        leaf.remaining -= 2
        for node, side in leaf.path:
            node.remaining[side] -= 2
            node.occurred[side] += 1

    def tally(self, leaf: Leaf, repeat: bool) -> bool:
        """Return `seen`."""
        if repeat:
            must(leaf.remaining != 0, "an item occurs more often than its class allows")
            leaf.repeats += 1
        s = max(leaf.fewest, leaf.repeats) + 2 * leaf.fewest - 1 - 2 * leaf.repeats
        change = s - leaf.remaining
        leaf.remaining = s
        seen = leaf.number in self.tallied
        self.tallied.add(leaf.number)
        for node, side in leaf.path:
            node.remaining[side] += change
            node.occurred[side] += 1
            node.in_sequence[side] += 1
            node.remaining_seen[side] += change if seen else s
            node.occurred_seen[side] += 1 if seen else leaf.repeats + 1

        passed_over = [node.remaining[1] if side == 0 else 0 for node, side in leaf.path]
        self.greater = [sum(passed_over[d + 1 :]) for d in range(len(leaf.path))]
        return seen

    def start_sequence(self) -> None:
        for number in self.tallied:
            for node, side in self.leaves[number].path:
                node.remaining_seen[side] = node.occurred_seen[side] = node.in_sequence[side] = 0
        self.tallied.clear()
