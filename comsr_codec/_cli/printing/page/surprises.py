"""The most surprising sequences of a sample, scored as `comsr score` scores a file."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from ...._dictionary import Score
from ...._dictionary.suspects import without_suspects
from ...._dictionary.training import sample_of, train_on
from ...._items.spelling import Item
from ...._items.values import items_in
from ...._search.sampling import Excerpt
from ...._tasks import interruptibly

_SHOWN, _SHOWN_OF_ORDINARY = 8, 3
_SHOWN_OF_ONE_ITEM = 2
"""Or one rare item, after many different ones, would fill the list."""
_MARGIN = 2
"""Bits above the median, at which a step stands out."""
_ENOUGH = 20
"""Sequences. A sequence has one most surprising step, so fewer than these are scored in stretches."""
_STRETCH = 200


class Surprise(NamedTuple):
    excerpt: Excerpt
    score: Score
    alike: list[Excerpt]
    """Other sequences whose oddest step is the same item after the same item."""


class Surprises(NamedTuple):
    strangest: list[Surprise]
    usual: float
    """The median surprise."""
    stand_out: bool
    in_stretches: bool


def _stretches(excerpt: Excerpt) -> Iterator[Excerpt]:
    elements, skipped = excerpt.elements, excerpt.skipped
    for start in range(0, len(elements) or 1, _STRETCH):
        own = elements[start : start + _STRETCH]
        ends = excerpt.ends and start + _STRETCH >= len(elements)
        yield excerpt._replace(elements=own, skipped=skipped, ends=ends)
        skipped = None if skipped is None else skipped + len(items_in(own))


def _odd_step(excerpt: Excerpt, score: Score) -> tuple[Item | None, Item | None] | None:
    """Return the items before it and at it, unless it was expected or is only where the excerpt was cut."""
    items, at = items_in(excerpt.elements), score.position - 1
    if (at == 0 and excerpt.skipped != 0) or (at == len(items) and not excerpt.ends):
        return None
    found = items[at] if at < len(items) else None
    return None if found == score.expected else (items[at - 1] if at else None, found)


def surprises_in(excerpts: list[Excerpt]) -> Surprises:
    scored = [excerpt for excerpt in excerpts if excerpt.whole]
    if len(scored) < _ENOUGH:
        scored = [stretch for excerpt in excerpts for stretch in _stretches(excerpt)]
    training = without_suspects(sample_of(excerpt.elements for excerpt in scored))
    dictionary = interruptibly(lambda: train_on(training))
    scores = [dictionary.score(excerpt.elements) for excerpt in scored]
    order = sorted(range(len(scored)), key=lambda nth: -scores[nth].surprise)
    by_step: dict[object, Surprise] = {}
    marked = Counter[Item | None]()
    for nth in order:
        if (step := _odd_step(scored[nth], scores[nth])) in by_step:
            by_step[step].alike.append(scored[nth])
        elif step and len(by_step) < _SHOWN and marked[step[1]] < _SHOWN_OF_ONE_ITEM:
            marked[step[1]] += 1
            by_step[step] = Surprise(scored[nth], scores[nth], [])
    usual = scores[order[len(order) // 2]].surprise if order else 0
    odd = [one for one in by_step.values() if one.score.surprise >= usual + _MARGIN]
    strangest = list(by_step.values())[: max(len(odd), _SHOWN_OF_ORDINARY)]
    return Surprises(strangest, usual, bool(odd), not all(excerpt.whole for excerpt in scored))
