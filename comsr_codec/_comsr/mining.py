"""Mining every rule that meets the thresholds: line 1 of Algorithms 1 and 3."""

from typing import NamedTuple

from .. import _kernels
from .._arrays import Database
from .._errors import OptionError
from .rules import IdRule, from_words

NO_CAP = (0, 0)


class Budget(NamedTuple):
    """Counted in steps, never in seconds, so that the same input gives the same result."""

    rules: int
    steps: int


EXACT_BUDGET = Budget(rules=1_000_000, steps=3_000_000_000)


def check_thresholds(minsup: float | None, minconf: float | None) -> None:
    if minsup is not None and not 0 < minsup <= 1:
        raise OptionError(f"minsup is a share of the sequences, above 0 and at most 1, not {minsup}")
    if minconf is not None and not 0 <= minconf <= 1:
        raise OptionError(f"minconf must be from 0 to 1, not {minconf}")


def support_count(minsup: float, sequences: int) -> int:
    """Return ceil(minsup * sequences), mindful that 0.07 * 100 is a little over 7."""
    count = int(minsup * sequences)
    return max(1, count if sequences and count / sequences >= minsup else count + 1)


def mine(
    database: Database,
    support: int,
    minconf: float,
    max_size: tuple[int, int] = NO_CAP,
    budget: Budget = EXACT_BUDGET,
) -> list[IdRule]:
    """Return the rules in no particular order, or raise ThresholdError past the budget."""
    return from_words(
        _kernels.mine(database.symbols, database.alphabet_size, support, minconf, *max_size, *budget)
    )
