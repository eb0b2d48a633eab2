"""How a symbol stands for an item, or for the end of a sequence (blocks.md, 8)."""

END = 0


def symbol_of(item: int, joined: int) -> int:
    return 2 * (item + 1) + joined


def item_of(symbol: int) -> int:
    return symbol // 2 - 1


def is_joined(symbol: int) -> bool:
    return symbol % 2 == 1
