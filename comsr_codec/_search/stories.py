"""Which of a log's rules to show first. Its strongest are mostly near-copies of one another."""

from collections.abc import Iterable

from .._comsr.results import Rule
from .._items.spelling import Item


def breaks(rule: Rule) -> int:
    """Return how many sequences have all of the antecedent, and do not hold the rule."""
    return round(rule.support / rule.confidence) - rule.support if rule.confidence else 0


def _strength(rule: Rule) -> tuple[float, int]:
    """The items that it covers, for as much as it is true."""
    size = len(rule.antecedent + rule.consequent)
    return (rule.usage or rule.support) * size * rule.confidence, rule.support


def by_story(rules: Iterable[Rule]) -> list[Rule]:
    """Return first the rules whose templates are mostly new, then those with any new one, then the rest.

    Within each of the three, the strongest comes first.
    """
    shown, listed = set[Item](), list[Rule]()
    waiting = sorted(rules, key=_strength, reverse=True)
    for least_share in 0.5, 0:
        rules, waiting = waiting, []
        for rule in rules:
            items = {*rule.antecedent, *rule.consequent}
            if len(items - shown) > least_share * len(items):
                listed.append(rule)
                shown |= items
            else:
                waiting.append(rule)
    return listed + waiting
