"""The odd steps of a sample, scored as `comsr score` scores a file."""

from collections.abc import Iterator
from statistics import median_low
from typing import NamedTuple

from ...._dictionary.oddities import Oddity, oddities_in, trained_on
from ...._items.values import items_in
from ...._search.background import Background
from ...._search.sampling import Excerpt

_SHOWN, _SHOWN_OF_ORDINARY = 8, 3
_MARGIN = 2
"""Bits above the median, at which a step stands out."""
_ENOUGH = 20
"""Sequences. Fewer than these cannot show what is usual, so they are scored in stretches."""
_STRETCH = 200


class Surprises(NamedTuple):
    strangest: list[Oddity]
    usual: float = 0
    """The median surprise."""
    stand_out: bool = True
    in_stretches: bool = False


def _stretches(excerpt: Excerpt) -> Iterator[Excerpt]:
    elements, skipped = excerpt.elements, excerpt.skipped
    for start in range(0, len(elements) or 1, _STRETCH):
        own = elements[start : start + _STRETCH]
        ends = excerpt.ends and start + _STRETCH >= len(elements)
        yield excerpt._replace(elements=own, skipped=skipped, ends=ends)
        skipped = None if skipped is None else skipped + len(items_in(own))


def surprises_in(excerpts: list[Excerpt], background: Background | None) -> Surprises:
    scored = [excerpt for excerpt in excerpts if excerpt.whole or (background and excerpt.label is None)]
    if len(scored) < _ENOUGH:
        scored = excerpts if background else [own for excerpt in excerpts for own in _stretches(excerpt)]
    dictionary = trained_on(scored, background)
    found = oddities_in(scored, dictionary, background)
    if background or not found:
        return Surprises(found[:_SHOWN])
    found = sorted(found, key=lambda one: -one.step.bits)[:_SHOWN]
    usual = median_low(dictionary.score(excerpt.elements).surprise for excerpt in scored)
    odd = sum(one.step.bits >= usual + _MARGIN for one in found)
    in_stretches = not all(excerpt.whole for excerpt in scored)
    return Surprises(found[: max(odd, _SHOWN_OF_ORDINARY)], usual, bool(odd), in_stretches)
