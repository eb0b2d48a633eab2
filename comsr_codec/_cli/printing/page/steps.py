"""Items as chips, and sequences as rows of them. Long items, such as templates, get a line each."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import accumulate, groupby
from string import ascii_uppercase

from ...._items.spelling import Item
from .findings import Step
from .markup import Child, Node, counted, shortened, shown_item, tag

_COLOURS = 12
"""The style sheet has as many."""
_LONG = 24
"""Characters. Chips that are longer on average are stacked."""
_CHIP, _LINE = 40, 200
"""Characters shown. A tooltip has more."""
_ITEMSET = 8


class Chips:
    """The commonest items get a colour each, and so do those that are `featured`. The rest are grey."""

    def __init__(self, counts: Counter[Item], featured: Iterable[Item], *, stacked: bool) -> None:
        commonest = counts.most_common(100)
        coloured = dict.fromkeys([*(item for item, _ in commonest[:_COLOURS]), *featured])
        self._colours = {item: f"c{rank % _COLOURS}" for rank, item in enumerate(coloured)}
        lengths = sum(len(shown_item(item)) * count for item, count in commonest)
        self.stacked = stacked or lengths > _LONG * sum(count for _, count in commonest)
        self._most = 4 if self.stacked else 14
        """Items shown of a sequence, a repeated step counting once."""

    def colour(self, item: Item) -> str:
        return self._colours.get(item, "grey")

    def chip(self, item: Item) -> Node:
        text = shown_item(item)
        shown = shortened(text, _LINE if self.stacked else _CHIP)
        return tag("span", f"item {self.colour(item)}", shown, title=text if len(text) > _CHIP else None)

    def group(self, *children: Child) -> Node:
        return tag("div", "steps stacked" if self.stacked else "steps", children)

    def _step(self, step: Step, odd: int | None = None) -> Node:
        """`odd` is the index of the item to mark."""
        if not isinstance(step, tuple):
            return self.chip(step) if odd is None else tag("mark", "", self.chip(step))
        first = max(0, min((odd or 0) - _ITEMSET // 2, len(step) - _ITEMSET))
        shown = range(first, min(len(step), first + _ITEMSET))
        chips = (self._step(step[at], 0 if at == odd else None) for at in shown)
        return tag("span", "itemset", _more(first, "item"), chips, _more(len(step) - shown.stop, "item"))

    def _repeats(self, runs: Iterable[tuple[Step, int]]) -> list[Node]:
        return [
            tag("span", "repeat", self._step(step), tag("small", "", f"\N{MULTIPLICATION SIGN}{times:,}"))
            if times > 1
            else self._step(step)
            for step, times in runs
        ]

    def sequence(self, steps: Sequence[Step], *, ends: bool = True) -> Node:
        if not (runs := _runs(steps)):
            return self.group(tag("span", "more", "an empty sequence"))
        shown = runs if _leading(runs, self._most + 1) == runs else _leading(runs, self._most)
        hidden = len(steps) - sum(times for _, times in shown)
        return self.group(self._repeats(shown), _rest(hidden, known=ends))

    def around(self, steps: Sequence[Step], position: int, *, begins: bool, ends: bool) -> Node:
        """Show the steps near an item, which is marked. Positions count items from 1, and then the end."""
        at, within = 0, position - 1
        while at < len(steps) and within >= (size := _size(steps[at])):
            at, within = at + 1, within - size
        before, after = (3, 1) if self.stacked else (7, 3)
        leading, trailing = (
            _leading(_runs(steps[:at])[::-1], before)[::-1],
            _leading(_runs(steps[at + 1 :]), after),
        )
        hidden_before = at - sum(times for _, times in leading)
        hidden_after = len(steps[at + 1 :]) - sum(times for _, times in trailing)
        return self.group(
            _rest(hidden_before, known=begins),
            self._repeats(leading),
            self._step(steps[at], within) if at < len(steps) else tag("mark", "", end_chip()),
            self._repeats(trailing),
            _rest(hidden_after, known=ends),
        )


class Keys(Chips):
    """Short stand-ins for long items, so that whole sequences can be compared, and a legend of them."""

    def __init__(self, chips: Chips) -> None:
        self._chips, self._colours = chips, chips._colours
        self.stacked, self._most = False, 24
        self._keys: dict[Item, str] = {}

    def chip(self, item: Item) -> Node:
        if item not in self._keys and len(self._keys) < len(ascii_uppercase):
            self._keys[item] = ascii_uppercase[len(self._keys)]
        return tag("span", f"item key {self.colour(item)}", self._keys.get(item, "·"), title=shown_item(item))

    def legend(self) -> Node:
        """Spell out the keys that have been used."""
        return tag(
            "dl",
            "legend",
            ((tag("dt", "", key), tag("dd", "", self._chips.chip(item))) for item, key in self._keys.items()),
        )


def end_chip() -> Node:
    return tag("span", "end", "the end")


def _size(step: Step) -> int:
    return len(step) if isinstance(step, tuple) else 1


def _runs(steps: Sequence[Step]) -> list[tuple[Step, int]]:
    return [(step, sum(1 for _ in same)) for step, same in groupby(steps)]


def _leading(runs: list[tuple[Step, int]], items: int) -> list[tuple[Step, int]]:
    """Return the first runs, until they show so many items."""
    sizes = accumulate(_size(step) for step, _ in runs[:items])
    return runs[: min(items, 1 + sum(size < items for size in sizes))]


def _rest(steps: int, *, known: bool) -> Node | None:
    return _more(steps, "step") if known else tag("span", "more", "…")


def _more(number: int, noun: str) -> Node | None:
    return tag("span", "more", f"+{counted(number, noun)}") if number else None
