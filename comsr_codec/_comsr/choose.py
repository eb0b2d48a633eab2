"""ComSR_ful for packing: exact when given both thresholds, otherwise within a small budget.

The budgeted run works on a sample, lowers minsup until it has enough candidates, and keeps
the few rules that did most. Their supports and usage are then counted in the whole block.
"""

from collections import Counter
from collections.abc import Iterable

from .. import _kernels
from .._arrays import END, Database, symbols_view, to_numbers
from .._errors import ThresholdError
from .cover import sequence_starts, with_usage
from .mining import Budget, mine, support_count
from .rules import IdRule, code_set_order, with_supports
from .search import comsr, improve

LEFTOVER_COST = 2
"""An item and a position. Were leftovers free, the search would gain by covering less."""

SAMPLE_ITEMS = 8_000
SAMPLE_PIECE = 64
MINCONF = 0.25
MAX_SIZE = (3, 2)
"""Also the largest that _native/comsr/few.h counts quickly."""
MINING_BUDGET = Budget(rules=1_000, steps=3_000_000)
MINING_ROUNDS = 7
CANDIDATES = 64
COMMONEST = 7
"""So few items make at most 812 rules within MAX_SIZE."""
SEARCH_STEPS = 2_000_000
FEWEST_KEPT, MOST_KEPT, ITEMS_PER_RULE = 8, 16, 32_768
"""A rule takes about ten bytes, so this keeps the table near 1% of a block or below."""


def choose_rules(
    database: Database, minsup: float | None, minconf: float | None, part: Database | None = None
) -> list[IdRule]:
    """Return the larger rules that the block's cover uses, in code set order.

    Without both thresholds, they are sought in the `part`, if there is one.
    """
    if minsup is not None and minconf is not None:
        outcome = comsr(database, minsup, minconf, full=True, leftover_cost=LEFTOVER_COST)
        return with_usage(database, outcome.code_set.larger)
    sample = _sample(part or database)
    least = support_count(minsup, sample.sequences) if minsup else 2
    confidence = MINCONF if minconf is None else minconf
    larger = _select(sample, _plenty_of_rules(sample, least, confidence))
    larger = larger or _select(sample, _rules_of_commonest(sample, least, confidence))
    if 0 < len(larger) < FEWEST_KEPT:  # the strongest rules share their items; look past those
        taken = {item for rule in larger for side in rule.sides for item in side}
        rest = _only(sample, taken, others=True)
        larger = _select(sample, larger + _select(rest, _plenty_of_rules(rest, least, confidence)))
    larger.sort(key=lambda rule: -rule.usage * (rule.size - 2))
    kept = with_supports(database, larger[: min(FEWEST_KEPT + database.items // ITEMS_PER_RULE, MOST_KEPT)])
    support = support_count(minsup or 0, database.sequences)
    kept = [r for r in kept if r.support >= support and r.support / r.antecedent_support >= (minconf or 0)]
    return with_usage(database, sorted(kept, key=code_set_order))


def _select(sample: Database, rules: list[IdRule]) -> list[IdRule]:
    """Search among the strongest rules: one of n items saves about (n - 2) / 2 units a use."""
    rules.sort(key=lambda rule: (-rule.support * (rule.size - 2), rule.sides))
    candidates = [rule for rule in rules[:CANDIDATES] if rule.size > 2]
    if not candidates:
        return []
    return with_usage(sample, improve(sample, None, candidates, LEFTOVER_COST, SEARCH_STEPS).code_set.larger)


def _sample(database: Database) -> Database:
    """Take evenly spread sequences. A long one gives pieces, each a sequence of its own."""
    starts = sequence_starts(database)
    short = database.items <= SAMPLE_PIECE * database.sequences
    symbols, step = database.symbols, -(-database.items // SAMPLE_ITEMS) if short else 1
    spans = list(zip(starts[:-1:step].tolist(), starts[1::step].tolist(), strict=True))
    stride = max(1, round((sum(after - start for start, after in spans) - len(spans)) / SAMPLE_ITEMS))
    taken = []
    skip = 0  # pieces before the next that is taken
    for start, after in spans:
        for first in range(start + skip * SAMPLE_PIECE, after - 1, stride * SAMPLE_PIECE):
            taken.append(symbols[4 * first : 4 * min(first + SAMPLE_PIECE, after - 1)])
        skip = (skip + (start + 1 - after) // SAMPLE_PIECE) % stride
    return Database(bytes(4).join([*taken, b""]), len(taken), database.alphabet_size)


def _plenty_of_rules(sample: Database, least: int, minconf: float) -> list[IdRule]:
    """Search for a support at which there are enough rules, but not too many to mine."""
    best: list[IdRule] = []
    low, high = least, sample.sequences
    for _ in range(MINING_ROUNDS):
        if low > high or sum(rule.size > 2 for rule in best) >= CANDIDATES:
            break
        support = max(low, high // 3) if low == least else (low + high) // 2
        try:
            best = mine(sample, support, minconf, MAX_SIZE, MINING_BUDGET)
            high = support - 1
        except ThresholdError:
            low = support + 1
    return best


def _rules_of_commonest(sample: Database, least: int, minconf: float) -> list[IdRule]:
    """For sequences so alike that rules explode at any support: mine among a few items only."""
    counts = Counter(symbol >> 1 for symbol in symbols_view(sample.symbols))
    del counts[END]
    return mine(
        _only(sample, {number - 1 for number, _ in counts.most_common(COMMONEST)}), least, minconf, MAX_SIZE
    )


def _only(sample: Database, items: Iterable[int], *, others: bool = False) -> Database:
    """Keep those items, or else the others."""
    return sample._replace(
        symbols=_kernels.symbols_filter(sample.symbols, sample.alphabet_size, to_numbers(items), others)
    )
