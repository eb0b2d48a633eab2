"""The rules of a whole archive.

Each block chooses rules of its own, and stores their counts within it. A rule may also hold in blocks
that do not list it, and a sequence may span blocks, so the true counts take a pass over all the items.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

from .._comsr.results import Rule
from .._items.spelling import Item
from .._items.values import item_order
from .._reading.batches import Batch
from .._reading.block_sequences import BlockSequences
from .._reading.contents import Contents
from .._reading.scanning import Scan
from .counting import Sides, count_rules


def listed_rules(contents: Contents) -> list[Rule]:
    """Return every rule that a block lists, with its total usage, and its other counts in the first."""
    rules: dict[tuple[frozenset[Item], frozenset[Item]], Rule] = {}
    for number, head in enumerate(contents.each_head()):
        for own in contents.decoder(number).rules if head.summary.rules else ():
            items = contents.block(number).items  # two spellings may mean one item
            x, y = (tuple(dict.fromkeys(items[item] for item in side)) for side in own.sides)
            if set(x).isdisjoint(y):
                key = frozenset(x), frozenset(y)
                rule = rules.get(key) or Rule(x, y, own.support, own.support / own.antecedent_support)
                rules[key] = replace(rule, usage=(rule.usage or 0) + own.usage)
    return list(rules.values())


def _are_stored_counts_true(contents: Contents) -> bool:
    """Whether one block holds all the sequences, and spells each item and each case in one way."""
    filled = [number for number, head in enumerate(contents.heads) if head.summary.sequences]
    if len(filled) != 1 or contents.index.count != contents.heads[filled[0]].summary.sequences:
        return False
    items = contents.block(filled[0]).items
    return len(set(items)) == len(items)


def _code_set_order(rule: Rule) -> tuple[object, ...]:
    sides = rule.antecedent, rule.consequent
    return -len(sides[0] + sides[1]), -rule.support, [list(map(item_order, side)) for side in sides]


def _sides(rules: Sequence[Rule]) -> list[Sides]:
    return [(rule.antecedent, rule.consequent) for rule in rules]


def rules_of(
    contents: Contents, *, ordered: bool = False, report: Callable[[int], None] = lambda _: None
) -> list[Rule]:
    """Return the rules in code set order. If `ordered`, a side has its items as they usually occur.

    `report` is told the original size of each part that has been decoded.
    """
    rules = listed_rules(contents)
    if rules and (ordered or not _are_stored_counts_true(contents)):

        def extract(block: BlockSequences, indices: Sequence[int]) -> Batch:
            batch = block.bare(indices)
            report(block.outline.source.size * len(indices) // block.outline.sequences)
            return batch

        batches = Scan(contents, extract=extract).batches()
        counts = count_rules(batches, _sides(rules), contents.threads, ordered=ordered)
        rules = [
            Rule(*count.ordered, count.support, count.support / max(1, count.antecedent_support), rule.usage)
            for rule, count in zip(rules, counts, strict=True)
        ]
    return sorted(rules, key=_code_set_order)


def in_usual_order(rules: Sequence[Rule], batch: Batch) -> list[Rule]:
    """Return the rules with each side's items in the order that they usually have in the batch."""
    counts = count_rules([batch], _sides(rules), 1, ordered=True)
    return [
        replace(rule, antecedent=count.ordered[0], consequent=count.ordered[1])
        for rule, count in zip(rules, counts, strict=True)
    ]
