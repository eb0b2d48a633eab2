"""The items section in codings 0 to 3 (blocks.md, 8)."""

from .faults import Unsupported, must
from .head import Head
from .models.item_model import ItemModel
from .models.profiles import PROFILES
from .objects import Objects
from .sections import Rule
from .streams import Section, varints
from .symbols import END, symbol_of


def read_records(section: Section, head: Head, alphabet_size: int, rules: list[Rule]) -> list[int]:
    arrays = Objects(section.plain(32 * (head.sequences + head.items)), "the records")
    symbols = []
    left = head.items
    for _ in range(head.sequences):
        must(arrays.array() == 4, "a sequence's array does not have four elements")
        length = arrays.number(left)
        left -= length
        symbols += [*read_cover(arrays, length, alphabet_size, rules), END]
    arrays.finish()
    return symbols


def read_cover(arrays: Objects, length: int, alphabet_size: int, rules: list[Rule]) -> list[int]:
    """Apply a sequence's three inner lists, and return its symbols."""

    def inner_list() -> range:
        size = arrays.array()
        must(size <= length, "a list is longer than its sequence")
        return range(size)

    items: dict[int, int] = {}
    for _ in inner_list():
        size = arrays.array()
        must(size > 0, "an empty record")
        rule = rules[arrays.number(len(rules) - 1)]
        must(size == 1 + len(rule.x) + len(rule.y), "a record does not fit its rule")
        for item in rule.x + rule.y:
            items[arrays.number(length - 1)] = item
    for _ in inner_list():
        must(arrays.array() == 2, "a leftover does not have two elements")
        item = arrays.number(alphabet_size - 1)
        items[arrays.number(length - 1)] = item
    must(len(items) == length, "a position has no item")
    joined = {arrays.number(length - 1) for _ in inner_list()}
    return [symbol_of(items[position], position in joined) for position in range(length)]


def read_ranked(section: Section, head: Head, alphabet_size: int, _rules: list[Rule]) -> list[int]:
    count = head.sequences + head.items
    itemsets = section.number(1)
    classes = section.numbers(alphabet_size + 1)
    must(max(classes) <= 64, "a class is above 64")
    order = sorted(range(len(classes)), key=lambda i: (-classes[i], i))
    values = varints(section.plain(5 * count), count)
    must(max(values) >> itemsets < len(order), "a symbol is not in the alphabet")
    if itemsets:
        return [2 * order[v // 2] + v % 2 for v in values]
    return [2 * order[v] for v in values]


def read_modelled(section: Section, head: Head, alphabet_size: int, _rules: list[Rule]) -> list[int]:
    profile, itemsets = divmod(section.number(), 2)
    if profile >= len(PROFILES):
        raise Unsupported(f"profile {profile}")

    arrivals = []
    waiting = list(range(alphabet_size))
    at = 0
    for skip in section.numbers(alphabet_size):
        must(skip < len(waiting), "a skip is too long")
        at = (at + skip) % len(waiting)
        arrivals.append(waiting.pop(at))

    log_ranks = [0] * alphabet_size
    for k, item in enumerate(arrivals):
        log_ranks[item] = (k * k).bit_length()
    classes = section.numbers(alphabet_size, log_ranks)

    count = head.sequences + head.items
    data = section.blob()
    model = ItemModel(data, PROFILES[profile], bool(itemsets), classes, arrivals, head.sequences, count)
    return [model.next_symbol() for _ in range(count)]
