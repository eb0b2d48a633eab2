"""The paper, as plainly as it can be written. A sequence is a list of itemsets, each a list."""

from collections import Counter
from fractions import Fraction
from itertools import combinations
from math import ceil


def holds(sequence, x, y):
    return any(
        set(x) <= {item for itemset in sequence[:cut] for item in itemset}
        and set(y) <= {item for itemset in sequence[cut:] for item in itemset}
        for cut in range(1, len(sequence))
    )


def support(db, x, y):
    return sum(holds(sequence, x, y) for sequence in db)


def subsets(items):
    return [subset for size in range(1, len(items) + 1) for subset in combinations(items, size)]


def mine(db, minsup, minconf):
    """Return {(x, y): (support, confidence)}."""
    items = sorted({item for sequence in db for itemset in sequence for item in itemset})
    least = max(1, ceil(Fraction(str(minsup)) * len(db)))
    rules = {}
    for x in subsets(items):
        containing = sum(set(x) <= {item for itemset in sequence for item in itemset} for sequence in db)
        for y in subsets([item for item in items if item not in x]):
            count = support(db, x, y)
            if count >= least and Fraction(count, containing) >= Fraction(str(minconf)):
                rules[x, y] = count, count / containing
    return rules


def bind(places, free, x, y):
    def first(item, after):
        return next((at for at in sorted(free) if places[at][0] == item and places[at][1] > after), None)

    left = [first(item, -1) for item in x]
    if None in left:
        return None
    right = [first(item, max(places[at][1] for at in left)) for item in y]
    return None if None in right else (*left, *right)


def cover(sequence, code_set):
    """Return the records, as ((x, y), positions), and the positions left over."""
    places = [(item, time) for time, itemset in enumerate(sequence) for item in itemset]
    free, records = set(range(len(places))), []
    for rule in code_set:
        while positions := bind(places, free, *rule):
            records.append((rule, positions))
            free -= set(positions)
    if len(free) == 1:
        [last] = free
        others = {at for at in range(len(places)) if at == last or places[at][0] != places[last][0]}
        for x, y in code_set:
            if len(x + y) == 2 and places[last][0] in x + y and (positions := bind(places, others, x, y)):
                return [*records, ((x, y), positions)], set()
    return records, free


def length(db, code_set, leftover_cost):
    total = sum(len(x + y) + 1 for x, y in code_set)
    for sequence in db:
        records, free = cover(sequence, code_set)
        total += sum(len(positions) + 1 for _, positions in records) + leftover_cost * len(free)
    return total


def comsr(db, minsup, minconf, full, leftover_cost=0):
    """Return the initial and the final code set."""
    mined = mine(db, minsup, minconf)
    supports = {rule: count for rule, (count, _) in mine(db, 1e-9, 0).items()}

    def ordered(rules):
        return sorted(rules, key=lambda rule: (-len(rule[0] + rule[1]), -supports[rule], rule))

    initial = code_set = ordered(
        rule for rule in (supports if full else mined) if len(rule[0] + rule[1]) == 2
    )
    shortest = length(db, code_set, leftover_cost)
    for candidate in sorted((r for r in mined if len(r[0] + r[1]) > 2), key=lambda r: (-supports[r], r)):
        trial = ordered([*code_set, candidate])
        if (trial_length := length(db, trial, leftover_cost)) < shortest:
            code_set, shortest = trial, trial_length
    return initial, code_set


def usage(db, code_set):
    return Counter(rule for sequence in db for rule, _ in cover(sequence, code_set)[0])
