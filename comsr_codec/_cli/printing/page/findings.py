"""What is common in a sample, and which rules matter most."""

import heapq
from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple, TypeAlias

from ...._comsr.results import Rule
from ...._items.spelling import Item
from ...._items.values import has_itemsets, items_in
from ...._search.sampling import Excerpt

Step: TypeAlias = Item | tuple[Item, ...]
"""An element that can be counted: an itemset is a tuple."""

RULES, SEQUENCES = 8, 8
RUN = 3
"""Steps in a run."""


class Findings(NamedTuple):
    items: Counter[Item]
    lengths: list[int]
    """Of the whole sequences, rising."""
    sequences: list[tuple[tuple[Step, ...], int]]
    """The commonest of those that recur, with their counts."""
    runs: list[tuple[tuple[Step, ...], int]]
    """Likewise for runs of steps, if few sequences recur."""
    all_runs: int


def steps_in(elements: list[Any]) -> tuple[Step, ...]:
    if not has_itemsets(elements):
        return tuple(elements)
    return tuple(tuple(element) if isinstance(element, list) else element for element in elements)


def _recurring(counts: Counter[tuple[Step, ...]]) -> list[tuple[tuple[Step, ...], int]]:
    return [(steps, count) for steps, count in counts.most_common(SEQUENCES) if count > 1]


def _runs(excerpts: list[Excerpt]) -> Iterator[tuple[Step, ...]]:
    for excerpt in excerpts:
        steps = steps_in(excerpt.elements)
        yield from zip(*(steps[start:] for start in range(RUN)), strict=False)


def findings_in(excerpts: list[Excerpt]) -> Findings:
    items, lengths = Counter[Item](), []
    for excerpt in excerpts:
        items.update(own := items_in(excerpt.elements))
        if excerpt.whole:
            lengths.append(len(own))
    sequences = _recurring(Counter(steps_in(excerpt.elements) for excerpt in excerpts if excerpt.whole))
    are_typical = sum(len(steps) * count for steps, count in sequences) > items.total() / 100
    runs = Counter(() if are_typical else _runs(excerpts))
    common_runs = _recurring(runs)
    room = SEQUENCES // 2 + 1 if sequences and common_runs else SEQUENCES
    return Findings(items, sorted(lengths), sequences[:room], common_runs[:room], runs.total())


def strongest(rules: list[Rule]) -> list[Rule]:
    """Return the rules whose records cover the most items."""
    return heapq.nlargest(
        RULES,
        rules,
        key=lambda rule: ((rule.usage or 0) * len(rule.antecedent + rule.consequent), rule.support),
    )
