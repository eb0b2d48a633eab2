"""The rules of a log, whose sequences are often very long and may have few distinct items.

In a long sequence nearly everything follows everything else at some point. So rules are sought in
short stretches, where they say what follows soon. Where few larger rules are found, the table also
lists the 1x1 rules that the cover uses most.
"""

from .._arrays import END, Database, symbols_view
from .choose import FEWEST_KEPT, SAMPLE_ITEMS, SAMPLE_PIECE, choose_rules
from .cover import CodeSet, used_pairs, with_usage
from .rules import IdRule, code_set_order, with_supports

STRETCH = 10
LEAST_USAGE = 2
_PAIRS = 64
"""The most used 1x1 rules that are looked for in the part."""


def _stretches(database: Database) -> Database:
    """Take evenly spread runs of symbols, each as a sequence, or as several if it holds an end."""
    symbols = symbols_view(database.symbols)
    # An odd stride does not keep in step with a log that repeats itself.
    stride = max(STRETCH, len(symbols) * STRETCH // SAMPLE_ITEMS) | 1
    taken = b"".join(bytes(symbols[at : at + STRETCH]) + bytes(4) for at in range(0, len(symbols), stride))
    return Database(taken, symbols_view(taken).tolist().count(END), database.alphabet_size)


def choose_log_rules(
    database: Database, part: Database, minsup: float | None, minconf: float | None
) -> list[IdRule]:
    """Return a rule table in code set order. Rules are sought in a part of the database, and counted in all.

    Thresholds are about all the whole sequences, and rule the rest out.
    """
    if minsup is not None or minconf is not None:
        return choose_rules(database, minsup, minconf)
    if part.items <= SAMPLE_PIECE * part.sequences:
        larger = choose_rules(database, None, None, part)
    else:
        found = with_supports(database, choose_rules(_stretches(part), None, None))
        larger = with_usage(database, sorted(found, key=code_set_order))
        if min((rule.usage for rule in larger), default=LEAST_USAGE) < LEAST_USAGE:
            larger = with_usage(database, [rule for rule in larger if rule.usage >= LEAST_USAGE])
    if 2 * len(larger) >= FEWEST_KEPT:
        return larger
    commonest = sorted(used_pairs(database, CodeSet(larger)), key=lambda rule: -rule.usage)
    pairs = [rule for rule in commonest[:_PAIRS] if rule.usage >= LEAST_USAGE]
    if part is not database:
        pairs = [pair for pair, own in zip(pairs, with_supports(part, pairs), strict=True) if own.support]
    pairs = pairs[: FEWEST_KEPT - len(larger)]
    return larger + sorted(with_supports(database, pairs), key=code_set_order)
