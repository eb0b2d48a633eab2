"""A value, by its guesses (rows.md, 6)."""

from ..models.arithmetic import adapt, hash, stretch
from .choosers import WRAP, hash3
from .memory import STRING, Guess, Memory, Slot
from .routes import by_route

GUESSES, RECALLED = 11, 5


def make_guess(memory: Memory, slot: Slot, g: int) -> Guess:
    column, family, kind, _ = slot
    guess = None
    if g < RECALLED:
        guess = memory.recall(memory.recall_key(family, g))
    elif g == 5 and column.uses:
        guess = Guess(True, column.last, column.step == 0)
    elif g == 6 and family.newest:
        guess = Guess(True, family.last, family.last == family.before_last)
    elif g == 7 and column.link:
        guess = Guess(True, column.link.last)
    elif g == 8 and column.link:
        guess = memory.recall(memory.recall_key(column.link, 0))
    elif g == 9 and kind < STRING and column.uses:
        guess = Guess(True, (column.last + column.step) % WRAP)
    elif g == 9 and kind == STRING:
        guess = Guess(True, memory.row.label)
    elif g == 10:
        guess = Guess(True, memory.latest[kind])
    return guess or Guess(False, family.last)


def next_value(memory: Memory, slot: Slot) -> int:
    column, family, kind, _ = slot
    favourite = make_guess(memory, slot, column.favourite)
    steady = column.streak == long_streak(memory) and favourite.made
    if steady and column.steadiness.decode(memory.decoder, 1280, 255):
        v = favourite.value
        memory.remember(memory.recall_key(family, 0), v, 3)
    else:
        v = unsteady_value(memory, slot, steady)
    column.step = (v - column.last) % WRAP if column.uses else 0
    column.uses += 1
    column.last = v
    if kind < STRING:
        memory.latest[kind] = v
        if column.step:
            memory.steps = [column.step, memory.steps[0]]
    family.before_last, family.last, family.newest = family.last, v, column
    memory.trail.append(family)
    return v


def long_streak(memory: Memory) -> int:
    return 32 if memory.mixed else 8


def unsteady_value(memory: Memory, slot: Slot, steady: bool) -> int:
    column, family, _, _ = slot
    if not column.uses and (newest := family.newest):
        column.trust = [list(by_run) for by_run in newest.trust]
        column.link, column.route, column.unit = newest.link, newest.route, newest.unit
    elif not column.uses:
        column.trust = [[8192 * (2 + run) for run in range(4)] for _ in range(GUESSES)]
    guesses = [make_guess(memory, slot, g) for g in range(GUESSES)]
    failed = guesses[column.favourite].value if steady else None
    right = try_guesses(
        memory, slot, guesses, [g for g, (made, x, _) in enumerate(guesses) if made and x != failed]
    )
    t, v = right or (None, by_route(memory, slot, guesses))

    column.streak = min(column.streak + 1, long_streak(memory)) if t == 0 and not steady else 0
    outcome = min(t, 1) if t is not None else 3 if column.route == 12 else 2
    column.outcomes = (4 * column.outcomes + outcome) % 2**12
    memory.outcomes = (4 * memory.outcomes + (outcome or v != family.last)) % 2**8

    shift = 2 if column.uses < 8 else 3 if column.uses < 64 else 5
    for g, (made, x, run) in enumerate(guesses):
        if made:
            column.trust[g][run] = adapt(column.trust[g][run], x == v, shift)
        if g < RECALLED:
            memory.remember(memory.recall_key(family, g), v, min(run + 1, 3) if made and x == v else 0)
    return v


def try_guesses(
    memory: Memory, slot: Slot, guesses: list[Guess], open_guesses: list[int]
) -> tuple[int, int] | None:
    """Step 3. Return the try that was right, and its value."""
    column, family, kind, _ = slot
    tried = 0
    for t in range(4):
        trusts = {g: column.trust[g][guesses[g].run] for g in open_guesses}
        best = max(trusts, key=trusts.__getitem__, default=None)
        if best is None or trusts[best] <= (1000 if kind >= STRING else 6000):
            break
        x = guesses[best].value
        agreeing = [g for g in open_guesses if guesses[g].value == x]
        open_guesses = [g for g in open_guesses if g not in agreeing]
        tried = hash(tried, sum(1 << g for g in agreeing))
        a, f, pattern = hash(column.key, t), family.key, 0
        for g in range(RECALLED):
            pattern = 8 * pattern + guesses[g].made + (g in agreeing) + 2 * (guesses[g].run > 0)
        memory.guesses.begin(
            hash(column.key, tried),
            hash3(f, pattern, t),
            hash3(a, best, column.outcomes),
            hash(a, x),
            hash3(a, best, memory.outcomes),
            hash3(f, x, memory.previous),
            hash3(f, x if kind >= STRING else x - column.last, hash(memory.row.item, memory.steps[0])),
        )
        if memory.guesses.bit(stretch(trusts[best]), 8 * (6 * t + kind) + trusts[best] // 8192):
            if column.favourite not in agreeing:
                column.favourite, column.streak = best, 0
            return t, x
    return None
