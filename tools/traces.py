"""Made-up sequences with the kinds of regularity that coding rules look for."""

from collections.abc import Callable, Iterator
from random import Random
from typing import Any


def jobs(draw: Random) -> Iterator[list[Any]]:
    """Three workers each start, send and finish, nearly in step. The job may then be read, and cleaned up."""
    while True:
        waiting = [["finish", "send", "start"] for _ in range(3)]
        steps = ["submit"]
        while waiting:
            worker = waiting[0] if draw.random() < 0.7 else draw.choice(waiting)
            steps.append(worker.pop())
            waiting = [own for own in waiting if own]
        while draw.random() < 0.3:
            steps.append(draw.choice(["read", "read", "check"]))
        yield steps + (["drop"] * 3 if draw.random() < 0.8 else [])


def loops(draw: Random) -> Iterator[list[Any]]:
    """Long runs of a program that repeats its routines, and answers an alarm some steps after it."""
    routines = [[draw.randrange(8) for _ in range(150)] for _ in range(3)]
    while True:
        steps = [step for _ in range(8) for step in draw.choice(routines)]
        for _ in range(25):
            steps += [20] + [draw.choice([21, 22]) for _ in range(draw.randrange(9, 20))] + [23, 24]
            steps += [draw.choice([21, 22]) for _ in range(40 * (draw.random() < 0.1))] + [23, 25]
        yield steps


def baskets(draw: Random) -> Iterator[list[Any]]:
    """Sorted itemsets. Most hold three products, and some the same one thrice and then a discount."""
    while True:
        yield [
            sorted(draw.sample(range(10, 300), 3)) if draw.random() < 0.8 else [1] * draw.choice([2, 9]) + [2]
            for _ in range(draw.randrange(1, 6))
        ]


def words(draw: Random) -> Iterator[list[Any]]:
    """Sentences of words that are numbered as they first appear."""
    said = [1]
    newest = 1
    while True:
        length = draw.randrange(3, 20)
        for _ in range(length):
            said.append((newest := newest + 1) if draw.random() < 0.05 else draw.choice(said))
        yield said[-length:]


KINDS: dict[str, Callable[[Random], Iterator[list[Any]]]] = {
    kind.__name__: kind for kind in (jobs, loops, baskets, words)
}


def make(kind: str, items: int, seed: int = 0) -> list[list[Any]]:
    """Return sequences with that many items, or a few more."""
    sequences, source = [], KINDS[kind](Random(seed))
    while items > 0:
        sequences.append(next(source))
        items -= sum(len(element) if isinstance(element, list) else 1 for element in sequences[-1])
    return sequences


def as_text(sequences: list[list[Any]]) -> bytes:
    """A sequence to a line; as SPMF if there are itemsets."""
    if isinstance(sequences[0][0], list):
        lines = ["".join(" ".join(map(str, itemset)) + " -1 " for itemset in own) + "-2" for own in sequences]
    else:
        lines = [" ".join(map(str, own)) for own in sequences]
    return "".join(line + "\n" for line in lines).encode()
