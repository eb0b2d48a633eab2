"""Training on the very sequences that are to be scored.

A fault that recurs would teach the rules to expect it. Most faults show in what a sequence holds,
whatever the order: it has an item that hardly any other has, or fewer of an item than nearly all have.
Nearly all such suspects are kept out of the training, which adds some eight bits to their odd steps.
"""

from collections import Counter, defaultdict
from typing import Any

from .._items.spelling import Element
from .._items.values import items_in

_RARE = 0.03
"""The share of sequences that have an item, at most."""
_LACKING = 0.05
"""The share of sequences that have too few of an item, at most."""
_MOST_SUSPECTS = 0.15
"""If more sequences have a rare item, or too few of one, that is just how this data is."""
_KEEP_ONE_IN = 256


def _bag(sequence: list[Element]) -> Counter[Any]:
    return Counter(items_in(sequence))


def without_suspects(sample: list[list[Element]]) -> list[list[Element]]:
    counts = defaultdict[Any, list[int]](list)
    for sequence in sample:
        for item, count in _bag(sequence).items():
            counts[item].append(count)
    rare = {item for item, own in counts.items() if len(own) <= _RARE * len(sample)}
    nearly_all = len(sample) - int(_LACKING * len(sample))
    usual = [(item, sorted(own)[-nearly_all]) for item, own in counts.items() if len(own) >= nearly_all]
    with_rare, lacking = set(), set()
    for number, bag in enumerate(map(_bag, sample)):
        if not rare.isdisjoint(bag):
            with_rare.add(number)
        if any(bag[item] < least for item, least in usual):
            lacking.add(number)
    suspects = sorted(
        {n for found in (with_rare, lacking) if len(found) <= _MOST_SUSPECTS * len(sample) for n in found}
    )
    dropped = set(suspects).difference(suspects[_KEEP_ONE_IN - 1 :: _KEEP_ONE_IN])
    return [sequence for number, sequence in enumerate(sample) if number not in dropped]
