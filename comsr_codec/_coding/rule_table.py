"""The rule table section."""

from itertools import islice

from .._arrays import numbers_view, to_numbers
from .._comsr.rules import IdRule
from .._errors import require
from .._limits import MAX_RULE_SIZE
from .streams import Draft, Section


def write_rules(rules: list[IdRule]) -> Draft:
    out = Draft()
    out.numbers(to_numbers(len(rule.antecedent) for rule in rules))
    out.numbers(to_numbers(len(rule.consequent) for rule in rules))
    out.numbers(to_numbers(item for rule in rules for side in rule.sides for item in side))
    out.numbers(to_numbers(rule.support for rule in rules))
    out.numbers(to_numbers(rule.antecedent_support - rule.support for rule in rules))
    out.numbers(to_numbers(rule.usage for rule in rules))
    return out


def read_rules(section: Section, count: int, alphabet_size: int, block_items: int) -> list[IdRule]:
    x_sizes, y_sizes = (numbers_view(section.numbers(count)) for _ in range(2))
    total = sum(x_sizes) + sum(y_sizes)
    require(total <= 2 * block_items, "the rules are larger than the sequences")
    items = iter(numbers_view(section.numbers(total)))
    supports, surpluses, usages = (numbers_view(section.numbers(count)) for _ in range(3))
    rules = []
    for x_size, y_size, support, surplus, usage in zip(
        x_sizes, y_sizes, supports, surpluses, usages, strict=True
    ):
        x, y = tuple(islice(items, x_size)), tuple(islice(items, y_size))
        require(x and y and len({*x, *y}) == x_size + y_size <= MAX_RULE_SIZE, "a rule is malformed")
        require(max(x + y) < alphabet_size, "a rule names an unknown item")
        require(support and max(support + surplus, usage) <= block_items, "a rule's counts are out of range")
        rules.append(IdRule(x, y, support, support + surplus, usage))
    return rules
