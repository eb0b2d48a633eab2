"""Rules as a graph in three columns: antecedents' items, rules, and consequents' items.

A rule joins several items to several, so it is a node and not an edge. In columns no label can run into
another, whatever the rules are. Rules keep their order, and each item stands near the rules that name it.
Labels are in a monospaced font, so that their width is known without a browser.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from statistics import fmean
from typing import NamedTuple
from unicodedata import east_asian_width

from ...._comsr.results import Rule
from ...._items.spelling import Item
from .markup import Node, counted, percent, shown_item, tag
from .steps import Chips

MOST_ITEMS = 16
"""In a column."""
_MOST_TEMPLATES, _MOST_SHARED = 8, 2
_PADDING, _GAP, _HEADING, _RADIUS, _ARROW = 8, 10, 30, 13, 7
_ADVANCE, _LEADING = 0.61, 1.3
"""A character's width and a line's height, in font sizes."""


class Shape(NamedTuple):
    """A drawing's measures, in pixels. The style sheet shows the one that suits the window."""

    name: str
    width: int
    widest_label: int
    font: int
    lines: int


SHAPES = Shape("wide", 1020, 340, 12, 3), Shape("medium", 640, 220, 11, 3), Shape("narrow", 360, 120, 10, 4)


def _columns(text: str) -> int:
    return sum(2 if east_asian_width(character) in "WF" else 1 for character in text)


def _fitting(text: str, columns: int) -> str:
    text = text[:columns]
    while _columns(text) > columns:
        text = text[:-1]
    return text


def _wrapped(text: str, columns: int, most: int) -> list[str]:
    """Break at blanks where that wastes little. If the lines are too few, the last shows the text's end."""
    lines: list[str] = []
    while _columns(text) > columns and len(lines) < most - 1:
        line = _fitting(text, columns)
        if (blank := text.rfind(" ", 0, len(line) + 1)) > len(line) // 2:
            line = line[:blank]
        lines.append(line)
        text = text[len(line) :].lstrip()
    if _columns(text) > columns:
        text = _fitting(text, columns // 2) + "…" + _fitting(text[::-1], (columns - 1) // 2)[::-1]
    return [*lines, text]


class _Column:
    """The items of one side of the rules."""

    def __init__(self, sides: Sequence[tuple[Item, ...]], shape: Shape) -> None:
        named = defaultdict[Item, list[int]](list)
        for rank, side in enumerate(sides):
            for item in side:
                named[item].append(rank)
        self._shape = shape
        columns = int((shape.widest_label - 2 * _PADDING) / (_ADVANCE * shape.font))
        order = sorted(list(named)[:MOST_ITEMS], key=lambda item: fmean(named[item]))
        self.labels = {item: _wrapped(shown_item(item), columns, shape.lines) for item in order}
        longest = max(_columns(line) for lines in self.labels.values() for line in lines)
        self.width = max(shape.width / 8, longest * _ADVANCE * shape.font + 2 * _PADDING)
        self.height = sum(self._height(item) + _GAP for item in order)

    def _height(self, item: Item) -> float:
        return len(self.labels[item]) * _LEADING * self._shape.font + 1.5 * _PADDING

    def middles(self, height: float) -> dict[Item, float]:
        """Spread the items over a height."""
        gap, top, middles = _GAP + (height - self.height) / len(self.labels), float(_HEADING), {}
        for item in self.labels:
            middles[item] = top + (gap + self._height(item)) / 2
            top += gap + self._height(item)
        return middles

    def boxes(self, left: float, middles: dict[Item, float], chips: Chips) -> Iterator[Node]:
        leading = _LEADING * self._shape.font
        for item, lines in self.labels.items():
            middle, height = middles[item], self._height(item)
            first = middle - leading * (len(lines) - 1) / 2
            yield tag(
                "g",
                f"node {chips.colour(item)}",
                tag("title", "", shown_item(item)),
                tag("rect", x=left, y=middle - height / 2, width=self.width, height=height, rx=6),
                (
                    tag("text", "", line, x=left + _PADDING, y=first + n * leading)
                    for n, line in enumerate(lines)
                ),
            )


def _curve(x0: float, y0: float, x1: float, y1: float) -> str:
    half = (x0 + x1) / 2
    return f"M{x0:.1f} {y0:.1f}C{half:.1f} {y0:.1f} {half:.1f} {y1:.1f} {x1:.1f} {y1:.1f}"


def _drawing(rules: Sequence[Rule], chips: Chips, shape: Shape) -> Node:
    left = _Column([rule.antecedent for rule in rules], shape)
    right = _Column([rule.consequent for rule in rules], shape)
    height = max(left.height, right.height, len(rules) * (2 * _RADIUS + _GAP))
    sources, targets = left.middles(height), right.middles(height)
    start, end = 1 + left.width, shape.width - 1 - right.width
    x, most = (start + end) / 2, max(rule.usage or 1 for rule in rules)

    def drawn(rank: int, rule: Rule) -> Node:
        y = _HEADING + height * (rank + 0.5) / len(rules)
        curves = {i: _curve(start, sources[i], x - _RADIUS, y) for i in rule.antecedent if i in sources}
        curves |= {
            i: _curve(x + _RADIUS, y, end - _ARROW, targets[i]) for i in rule.consequent if i in targets
        }
        figures = f"used {counted(rule.usage or 0, 'time')}, confidence {percent(rule.confidence)}"
        return tag(
            "g",
            "rule",
            tag("title", "", f"Rule {rank + 1}: {figures}"),
            (tag("path", chips.colour(item), d=curve) for item, curve in curves.items()),
            tag("circle", cx=x, cy=y, r=_RADIUS),
            tag("text", "", str(rank + 1), x=x, y=y),
            stroke_width=1.5 + shape.width / 180 * (rule.usage or 0) / most,
        )

    return tag(
        "svg",
        f"graph {shape.name}",
        tag("text", "heading", "first", x=1, y=12),
        tag("text", "heading", "rule", x=x, y=12, text_anchor="middle"),
        tag("text", "heading", "later", x=shape.width - 1, y=12, text_anchor="end"),
        (drawn(rank, rule) for rank, rule in enumerate(rules)),
        (
            tag("path", f"arrow {chips.colour(item)}", d=f"M{end:.1f} {y:.1f}l-{_ARROW + 2} -7v14z")
            for item, y in targets.items()
        ),
        left.boxes(1, sources, chips),
        right.boxes(end, targets, chips),
        viewBox=f"0 0 {shape.width} {_HEADING + height:.0f}",
        font_size=shape.font,
        role="img",
        aria_label="A graph of the rules in the table below",
    )


def drawable(rules: Sequence[Rule]) -> Sequence[Rule]:
    """Return as many of the first rules as the columns have room for, and at least one."""
    for count in range(len(rules), 1, -1):
        sides = zip(*((rule.antecedent, rule.consequent) for rule in rules[:count]), strict=True)
        if all(len(set().union(*column)) <= MOST_ITEMS for column in sides):
            return rules[:count]
    return rules[:1]


def untangled(rules: Sequence[Rule]) -> Sequence[Rule]:
    """As `drawable`, for templates. Their boxes are large, and each that rules share makes lines cross."""
    for count in range(len(rules), 1, -1):
        columns = [[item for rule in rules[:count] for item in rule.antecedent]]
        columns += [[item for rule in rules[:count] for item in rule.consequent]]
        shared = sum(len(column) - len(set(column)) for column in columns)
        if shared <= _MOST_SHARED and all(len(set(column)) <= _MOST_TEMPLATES for column in columns):
            return rules[:count]
    return rules[:1]


def graph(rules: Sequence[Rule], chips: Chips) -> list[Node]:
    return [_drawing(rules, chips, shape) for shape in SHAPES]
