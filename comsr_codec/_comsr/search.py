"""The paper's Algorithms 1 and 3. Algorithm 2, CompressLength, is _native/comsr/cover.c."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from .. import _kernels
from .._arrays import Database
from .._errors import ThresholdError
from .cover import CodeSet
from .mining import EXACT_BUDGET, NO_CAP, mine, support_count
from .rules import IdRule, candidate_order, code_set_order

EXACT_STEPS = 4_000_000_000
SEARCH_BUDGET = EXACT_BUDGET._replace(rules=300_000)
FORECAST_AFTER = 10
"""A search gives up after a tenth of its steps if, at that pace, it would need over twice them all."""


class Outcome(NamedTuple):
    code_set: CodeSet
    initial_length: int
    length: int
    finished: bool


def improve(
    database: Database, base: list[IdRule] | None, candidates: list[IdRule], leftover_cost: int, steps: int
) -> Outcome:
    """Lines 3 to 11: try the candidates by support, and keep each that shortens the length.

    The result is unfinished if the steps ran out, or plainly would.
    """
    ordered = sorted(candidates, key=code_set_order)
    search = _kernels.search_start(*CodeSet(ordered, base).over(database), leftover_cost)
    initial_length = length = _kernels.search_length(search)
    kept = []
    finished = True
    for tried, rank in enumerate(sorted(range(len(ordered)), key=lambda r: candidate_order(ordered[r]))):
        spent = _kernels.search_steps(search)
        if spent > steps or (spent * FORECAST_AFTER > steps and spent * len(ordered) > 2 * steps * tried):
            finished = False
            break
        if (shorter := _kernels.search_length_with(search, rank)) < length:
            _kernels.search_add(search, rank)
            kept.append(rank)
            length = shorter
    return Outcome(CodeSet([ordered[rank] for rank in sorted(kept)], base), initial_length, length, finished)


@contextmanager
def advising(minsup: float, minconf: float) -> Iterator[None]:
    """Say in any ThresholdError what to change."""
    try:
        yield
    except ThresholdError as error:
        raise ThresholdError(
            f"minsup {minsup} and minconf {minconf} make the rules explode ({error}): "
            "raise minsup or minconf, cap the rule size when mining, or leave both out when packing"
        ) from None


def comsr(
    database: Database,
    minsup: float,
    minconf: float,
    *,
    full: bool,
    max_size: tuple[int, int] = NO_CAP,
    leftover_cost: int = 0,
) -> Outcome:
    """Run ComSR_ful (Algorithm 3) or ComSR_non (Algorithm 1). They differ only in line 2."""
    with advising(minsup, minconf):
        rules = mine(database, support_count(minsup, database.sequences), minconf, max_size, SEARCH_BUDGET)
        base = None if full else [rule for rule in rules if rule.size == 2]
        candidates = [rule for rule in rules if rule.size > 2]
        outcome = improve(database, base, candidates, leftover_cost, EXACT_STEPS)
        if not outcome.finished:
            raise ThresholdError(f"{len(candidates):,} candidates, too many steps to try them all")
        return outcome
