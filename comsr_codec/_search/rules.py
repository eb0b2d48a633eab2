"""The rules of a whole archive."""

from collections import Counter

from .._comsr.results import Rule
from .._items.spelling import Item
from .._items.values import item_order
from .._reading.contents import Contents


def rules_of(contents: Contents) -> list[Rule]:
    """Merge the blocks' tables. A rule's counts are summed over the blocks that list it."""
    supports, antecedent_supports, usage = (Counter[tuple[tuple[Item, ...], ...]]() for _ in range(3))
    for number, head in enumerate(contents.each_head()):
        for rule in contents.decoder(number).rules if head.summary.rules else ():
            sides = tuple(tuple(contents.block(number).items[item] for item in side) for side in rule.sides)
            supports[sides] += rule.support
            antecedent_supports[sides] += rule.antecedent_support
            usage[sides] += rule.usage
    order = sorted(
        supports,
        key=lambda s: (-len(s[0] + s[1]), -supports[s], [list(map(item_order, side)) for side in s]),
    )
    return [Rule(s[0], s[1], supports[s], supports[s] / antecedent_supports[s], usage[s]) for s in order]
