"""A value that no guess had (rows.md, 7)."""

from ..faults import must
from ..models.arithmetic import hash
from .choosers import WRAP, even, hash3, magnitude
from .memory import STRING, TIME, Guess, Memory, Slot

FROM_ZERO, FRESH, BY_INDEX, BY_AGE, BY_STRIDE, RELINK = range(11, 17)
HOUR = 36 * 10**8
UNITS = [1, 4, 8, 10, 60, 100, 1000, 1024, 10000, 60000, 86400, 10**5, 10**6, 6 * 10**7, HOUR, 24 * HOUR]


def by_route(memory: Memory, slot: Slot, guesses: list[Guess]) -> int:
    column, family, kind, code = slot
    route = next_route(memory, slot, guesses)
    if route == RELINK:
        memory.distances.begin(0)
        back = memory.distances.size(2)
        must(1 <= back <= min(4096, len(memory.trail)), "a link leads nowhere")
        column.link = memory.trail[-back]
        route = next_route(memory, slot, guesses)
    must(route < RELINK, "an unknown route")
    column.route = route
    if route >= BY_INDEX:
        distance = far(memory, slot, guesses, 0, 1)
        indices = {
            BY_INDEX: distance,
            BY_AGE: len(family.routed) - 1 - distance,
            BY_STRIDE: family.index + distance,
        }
        family.index = indices[route] % WRAP
        must(family.index < len(family.routed), "a value is picked that its family never had")
        return family.routed[family.index]
    if route == FRESH:
        v = memory.latest[kind] + 1 if kind >= STRING else even(memory.decoder, 4 * (code % 16 + 1))
    else:
        u = 1 if kind >= STRING else next_unit(memory, slot)
        base = 0 if route == FROM_ZERO else guesses[route].value // u
        v = (base + far(memory, slot, guesses, base, u)) * u % WRAP
    family.routed.append(v)
    return v


def next_route(memory: Memory, slot: Slot, guesses: list[Guess]) -> int:
    column, family, kind, _ = slot
    a, f = hash(column.key, column.route), hash(family.key, column.route)
    memory.routes.begin(
        a,
        f,
        hash3(0, kind, column.route),
        hash(a, column.outcomes % 2**8),
        hash(a, memory.outcomes),
        hash(f, sum(guess.made << g for g, guess in enumerate(guesses))),
        hash(f, memory.previous),
    )
    return column.route if memory.routes.bit(0, column.route) else memory.routes.bits(5, 32)


def next_unit(memory: Memory, slot: Slot) -> int:
    column, family, kind, _ = slot
    n = 16 + column.unit
    a = hash(column.key, n)
    memory.routes.begin(
        a, hash(family.key, n), hash3(0, kind, n), hash(a, memory.previous), hash(a, memory.outcomes)
    )
    if not memory.routes.bit(0, 96):
        column.unit = memory.routes.bits(4, 64)
    return UNITS[column.unit]


def far(memory: Memory, slot: Slot, guesses: list[Guess], base: int, u: int) -> int:
    column, family, kind, _ = slot
    route, chooser = column.route, memory.distances
    way = hash3(0, route, u)
    a, f = hash(column.key, way), hash(family.key, way)
    lengths = 256 * magnitude(memory.steps[0]).bit_length() + magnitude(column.distance).bit_length()
    if route == BY_INDEX:
        others = memory.previous, family.last, memory.row.case, memory.string, guesses[0].value
        chooser.begin(f, a, *(hash(f, other) for other in others))
    elif kind == TIME:
        chooser.begin(
            a,
            f,
            hash(f, base * u // HOUR % 24),
            hash(a, column.distance),
            hash(a, lengths),
            hash3(f, memory.outcomes, memory.row.recent % 2**32),
            hash(f, base % 60),
        )
    else:
        chooser.begin(
            a,
            f,
            hash(a, memory.previous),
            hash(a, column.distance),
            hash(a, lengths),
            hash3(a, *memory.steps),
            hash(f, memory.string if route == FROM_ZERO else family.last - base * u),
        )
    negative = route not in (BY_INDEX, BY_AGE) and chooser.bit(0, 232)
    size = chooser.size(16 if memory.mixed or route == BY_INDEX else 4)
    column.distance = (-1 - size) % WRAP if negative else size
    return column.distance
