"""Write a made-up log to standard output, the same for the same arguments.

python tools/sample.py [--kind KIND] [--megabytes N] [--seed N] > sample.txt
"""

import argparse
import random
import sys
from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from itertools import accumulate, count

PAGES = 2000
SHOP = {
    "login": ["search", "search", "view"],
    "search": ["search", "view", "view", "view", "logout"],
    "view": ["view", "search", "review", "cart", "cart", "logout"],
    "review": ["view", "cart"],
    "cart": ["search", "address", "address", "coupon"],
    "coupon": ["address"],
    "address": ["pay"],
    "pay": ["receipt", "receipt", "receipt", "declined"],
    "declined": ["pay", "logout"],
    "receipt": ["logout"],
}


def _visit(rng: random.Random) -> list[str]:
    steps = ["login"]
    while steps[-1] in SHOP:
        steps.append(rng.choice(SHOP[steps[-1]]))
    return steps


def shop(rng: random.Random) -> Iterator[str]:
    """Labelled visits to a shop, one to a line."""
    for number in count(1):
        yield f"visit-{number},{' '.join(_visit(rng))}\n"


def clicks(rng: random.Random) -> Iterator[str]:
    """Walks over a site whose pages are linked, and popular, by Zipf's law."""
    popularity = list(accumulate(1 / rank for rank in range(1, PAGES + 1)))
    links = [rng.choices(range(PAGES), cum_weights=popularity, k=12) for _ in range(PAGES)]
    while True:
        walk = rng.choices(range(PAGES), cum_weights=popularity)
        while rng.random() < 0.95:
            walk.append(links[walk[-1]][min(int(rng.expovariate(0.4)), 11)])
        yield " ".join(map(str, walk)) + "\n"


def events(rng: random.Random) -> Iterator[str]:
    """The shop's visits as a table, with fifty going on at a time."""
    yield "session_id,event,time,server\n"
    now, numbers = datetime(2024, 1, 1), count(1)
    going = [(next(numbers), _visit(rng)) for _ in range(50)]
    while True:
        now += timedelta(milliseconds=rng.randrange(1, 4000))
        slot = rng.randrange(len(going))
        number, steps = going[slot]
        yield f"s{number},{steps.pop(0)},{now.isoformat(timespec='milliseconds')},web{number % 7}\n"
        if not steps:
            going[slot] = next(numbers), _visit(rng)


def one_line(rng: random.Random) -> Iterator[str]:
    """The clicks without a line end."""
    return (line.replace("\n", " ") for line in clicks(rng))


def distinct(rng: random.Random) -> Iterator[str]:
    """Items that hardly ever come again."""
    while True:
        yield " ".join(str(rng.getrandbits(32)) for _ in range(20)) + "\n"


KINDS: dict[str, Callable[[random.Random], Iterator[str]]] = {
    kind.__name__.replace("_", "-"): kind for kind in (shop, clicks, events, one_line, distinct)
}


def generate(kind: str, size: int, seed: int = 0) -> Iterator[bytes]:
    for line in KINDS[kind](random.Random(seed)):
        if size <= 0:
            return
        size -= len(line)
        yield line.encode()


def main() -> None:
    parser = argparse.ArgumentParser(description="Write a made-up log to standard output.")
    parser.add_argument("--kind", choices=KINDS, default="shop")
    parser.add_argument("--megabytes", type=float, default=1)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    with open(sys.stdout.fileno(), "wb", closefd=False) as out:
        out.writelines(generate(arguments.kind, int(arguments.megabytes * 1e6), arguments.seed))


if __name__ == "__main__":
    main()
