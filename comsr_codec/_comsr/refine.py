"""ComSR_ful with its length counted in bits: the search for the rules that code the items.

As in Algorithm 3, the code set starts as all the 1x1 rules, and a larger candidate stays only if the
length falls. Here the length is the bits of the items plus the bits of the rule table, and a candidate
is a rule of the code set with one more condition. It splits that rule's positions in two, so every
position is always covered by exactly one rule. The inner loops are in _native/comsr/refine/.
"""

from heapq import heapify, heappop, heappush
from typing import NamedTuple

from .. import _kernels
from .._arrays import Database, Numbers, numbers_view

KINDS = {
    "times": _kernels.TRY_TIMES,
    "back": _kernels.TRY_BACK,
    "recent": _kernels.TRY_RECENT,
    "length": _kernels.TRY_LENGTH,
    "echo": _kernels.TRY_ECHO,
}
"""The kinds of condition, as bits."""
ALL_KINDS = sum(KINDS.values())

LEAST_LENGTH = 60
"""Bits. A rule whose positions take fewer can hardly pay for a condition."""
TRIAL = 4
"""The least share must be saved within one in so many of the steps."""
LONG_SEQUENCE = 40
"""Items, on average. In shorter ones, how often an item has occurred says more than how lately."""


class Budget(NamedTuple):
    steps: int
    """A step is about one position looked at. Time is not counted, so the same input gives the same rules."""
    toll: int
    """Every condition is a test to make in decoding. It must save one bit in this many."""
    least_share: float = 0
    """Any larger rule at all slows decoding. None is kept unless they soon save this share of the length."""
    splits: int = _kernels.MOST_SPLITS


def one_by_one_rules(database: Database, newcomers: Numbers) -> "_kernels.Handle":
    """Line 2: a code set with a rule for each last item. There is a lane for each of the newcomers."""
    return _kernels.refine_start(database.symbols, database.alphabet_size, newcomers)


def kinds_for(database: Database) -> int:
    """Return the kinds of condition that are worth trying, echoes apart."""
    long = database.items > LONG_SEQUENCE * database.sequences
    return KINDS["times"] | KINDS["back"] | KINDS["length"] | (KINDS["recent"] if long else 0)


def refine(code_set: "_kernels.Handle", kinds: int, echo_shift: int, budget: Budget) -> None:
    """Lines 3 to 11: try a candidate for each rule, longest first, and keep each that shortens the length."""
    lengths = numbers_view(_kernels.refine_prepare(code_set, kinds, echo_shift))
    candidates = [(-length, rule, 0) for rule, length in enumerate(lengths) if length >= LEAST_LENGTH]
    heapify(candidates)
    owed = budget.least_share * sum(lengths)
    steps = splits = 0
    while candidates and steps * (TRIAL if owed > 0 else 1) < budget.steps and splits < budget.splits:
        minus_length, rule, conditions = heappop(candidates)
        saved, spent = _kernels.refine_propose(code_set, rule)
        steps += spent
        if saved * budget.toll > -minus_length:
            first, *halves = _kernels.refine_accept(code_set)
            owed -= saved
            splits += 1
            for half, length in enumerate(halves, first):
                if length >= LEAST_LENGTH and conditions + 1 < _kernels.DEEPEST:
                    heappush(candidates, (-length, half, conditions + 1))
    if owed > 0:
        _kernels.refine_abandon(code_set)
