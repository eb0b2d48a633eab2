"""Which of a log's rules to show first. Its strongest are mostly near-copies of one another."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from .._comsr.results import Rule
from .._items.spelling import Item

_LEAST_CONFIDENCE, _FEWEST = 0.5, 3
_RIVALS = 64
"""Rules that each is compared with, since mining may give very many."""


def breaks(rule: Rule) -> int:
    """Return how many sequences have all of the antecedent, and do not hold the rule."""
    return round(rule.support / rule.confidence) - rule.support if rule.confidence else 0


def _strength(rule: Rule) -> tuple[float, int]:
    """The items that it covers, for as much as it is true."""
    size = len(rule.antecedent + rule.consequent)
    return (rule.usage or rule.support) * size * rule.confidence, rule.support


def _says_no_more(rule: Rule, other: Rule) -> bool:
    """Whether it is a part of the other, and about the same sequences."""
    is_part = {*rule.antecedent, *rule.consequent} < {*other.antecedent, *other.consequent}
    return is_part and (rule.support, breaks(rule)) == (other.support, breaks(other))


def telling(rules: Sequence[Rule]) -> list[Rule]:
    """Leave out those that mostly fail, are part of another, or hold once or twice where others recur.

    The last come from the lines that have no case, among which everything follows everything.
    """
    least = min(_FEWEST, max((rule.support for rule in rules), default=0))
    sound = [rule for rule in rules if rule.confidence >= _LEAST_CONFIDENCE and rule.support >= least]
    alike = defaultdict[int, list[Rule]](list)
    for rule in sorted(sound, key=_strength, reverse=True):
        alike[rule.support].append(rule)
    return [
        rule for rule in sound if not any(_says_no_more(rule, own) for own in alike[rule.support][:_RIVALS])
    ]


def by_story(rules: Iterable[Rule]) -> list[Rule]:
    """Return the telling rules and then the others.

    Of each, first come those whose templates are mostly new, then those with any new one, then the rest.
    Within these, the strongest comes first.
    """
    rules = sorted(rules, key=_strength, reverse=True)
    best, shown, listed = set(telling(rules)), set[Item](), list[Rule]()
    for group in [rule for rule in rules if rule in best], [rule for rule in rules if rule not in best]:
        waiting = group
        for least_share in 0.5, 0, -1:
            rules_left, waiting = waiting, []
            for rule in rules_left:
                items = {*rule.antecedent, *rule.consequent}
                if len(items - shown) > least_share * len(items):
                    listed.append(rule)
                    shown |= items
                else:
                    waiting.append(rule)
    return listed
