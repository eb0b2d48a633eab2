"""Lists, anchors and picks (blocks.md, 2)."""

from collections.abc import Iterable, Iterator, Sequence

from .faults import Damaged, must


def get(values: Sequence[int], i: int) -> int:
    return values[i] if i < len(values) else 0


def take(values: Sequence[int], indices: Iterable[int]) -> list[int]:
    return [get(values, i) for i in indices] if values else []


def anchors(count: int, keys: Sequence[int]) -> Iterator[tuple[int | None, bool]]:
    """Yield each element's anchor, and whether it is keyed."""
    latest: dict[int, int] = {}
    for i in range(count):
        key = get(keys, i)
        if key != 0 and key in latest:
            yield latest[key], True
        else:
            yield (i - 1 if i > 0 else None), False
        latest[key] = i


def resolve(picks: Sequence[int], keys: Sequence[int]) -> list[int]:
    chosen: list[int] = []
    made = 0
    for pick, (anchor, _) in zip(picks, anchors(len(picks), keys), strict=True):
        if pick == 0:
            if anchor is None:
                raise Damaged("the first pick has no anchor to repeat")
            chosen.append(chosen[anchor])
        elif pick == 1:
            chosen.append(made)
            made += 1
        else:
            must(pick - 2 < made, "a pick names an entry that has not been made")
            chosen.append(pick - 2)
    return chosen
