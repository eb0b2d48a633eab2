"""Strings, held as they are or as number forms and the numbers that fill them (blocks.md, 3)."""

from collections.abc import Sequence

from .faults import must
from .lists import anchors, get, resolve, take
from .number_forms import NumberForm
from .streams import Section, split

MAX_SLOTS = 16


def entries(
    section: Section,
    count: int,
    context: Sequence[int],
    cases: Sequence[int],
    rows: Sequence[int],
    columns: Sequence[Sequence[int]],
    limit: int,
) -> tuple[list[bytes], list[int]]:
    """Return the strings and `firsts`."""
    if count == 0:
        return [], []
    has_numbers = section.number(1)
    texts = split(section.text(5 * limit + count))
    if has_numbers == 0:
        must(len(texts) == count, "the wrong number of entries")
        must(sum(map(len, texts)) <= limit, "the entries are too long")
        return texts, []

    forms = [NumberForm(text) for text in texts]
    chosen = resolve(section.numbers(count, context), []) if len(forms) > 1 else [0] * count
    must(max(chosen) < len(forms), "an entry's number form does not exist")
    slots = max(form.takes for form in forms)
    must(1 <= slots <= MAX_SLOTS, "too few or too many slots")
    must(sum(forms[form].takes for form in chosen) <= limit, "the slots have too many values")

    values: list[list[int]] = [[] for _ in range(count)]
    for s in range(slots):
        holders = [i for i in range(count) if forms[chosen[i]].takes > s]
        c, h = take(context, holders), take(chosen, holders)
        slot = read_slot(section, c, h, take(cases, holders), take(rows, holders), columns)
        for holder, value in zip(holders, slot, strict=True):
            values[holder].append(value)

    strings = []
    for form, own_values in zip(chosen, values, strict=True):
        strings.append(forms[form].fill(own_values))
        limit -= len(strings[-1])
        must(limit >= 0, "the entries are too long")
    return strings, [get(own_values, 0) for own_values in values]


def read_slot(
    section: Section,
    c: list[int],
    h: list[int],
    cases: list[int],
    rows: list[int],
    columns: Sequence[Sequence[int]],
) -> list[int]:
    """Return a value for each holder. `cases` and `rows` are the holders' own."""
    count = len(h)
    scale = section.number()
    must(scale != 0, "a slot's scale is 0")
    column, reference = divmod(section.number(4 * len(columns) + 3), 4)
    q = section.numbers(count, c, h)

    if reference != 0:
        keys = {1: [], 2: cases, 3: h}[reference]
        for i, (anchor, keyed) in enumerate(anchors(count, keys)):
            if column != 0 and not keyed:
                base = get(columns[column - 1], rows[i]) // scale
            else:
                base = 0 if anchor is None else q[anchor]
            d = q[i] // 2 if q[i] % 2 == 0 else -(q[i] + 1) // 2
            q[i] = (base + d) % 2**64

    if scale == 1:
        return q
    r = section.numbers(count, c, h)
    return [(q[i] * scale + r[i]) % 2**64 for i in range(count)]
