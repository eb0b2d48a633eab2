"""Write a made-up log to standard output, the same for the same arguments.

python tools/sample.py [--kind KIND] [--megabytes N] [--seed N] > sample.txt
"""

import argparse
import json
import random
import sys
from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from itertools import accumulate, count
from string import ascii_lowercase
from typing import NamedTuple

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
MESSAGES = {
    "login": "Signed in from {address}",
    "search": "Search found {count} products in {ms} ms",
    "view": "Showing /products/{product} took {ms} ms",
    "review": "Loaded {count} reviews",
    "cart": "Added product {product} to the cart",
    "coupon": "Coupon accepted for order {order}",
    "address": "Address confirmed for order {order}",
    "pay": "Charging {amount:.2f} for order {order}",
    "declined": "Card declined for order {order}",
    "receipt": "Receipt sent for order {order}",
    "logout": "Signed out from {address}",
}
STACK_TRACE = """shop.PaymentException: the bank refused
\tat shop.Checkout.charge(Checkout.java:88)
"""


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


class Step(NamedTuple):
    visit: int
    name: str
    time: datetime


def _interleaved(rng: random.Random) -> Iterator[Step]:
    """The steps of the shop's visits, with fifty going on at a time."""
    now, numbers = datetime(2024, 1, 1), count(1)
    going = [(next(numbers), _visit(rng)) for _ in range(50)]
    while True:
        now += timedelta(milliseconds=rng.randrange(1, 4000))
        slot = rng.randrange(len(going))
        number, steps = going[slot]
        yield Step(number, steps.pop(0), now)
        if not steps:
            going[slot] = next(numbers), _visit(rng)


def events(rng: random.Random) -> Iterator[str]:
    """The shop's visits as a table."""
    yield "session_id,event,time,server\n"
    for number, name, time in _interleaved(rng):
        yield f"s{number},{name},{time.isoformat(timespec='milliseconds')},web{number % 7}\n"


def _session(step: Step) -> str:
    return f"{step.visit * 0x9E3779B97F4A7C15 % 2**64:016x}"


def _message(rng: random.Random, step: Step) -> str:
    own = random.Random(step.visit)
    return MESSAGES[step.name].format(
        address=f"10.{own.randrange(4)}.{own.randrange(256)}.{own.randrange(256)}",
        order=70_000 + step.visit,
        amount=own.randrange(500, 20_000) / 100,
        product=int(rng.paretovariate(0.5)) % PAGES,
        count=rng.randrange(40),
        ms=int(rng.lognormvariate(3, 0.6)),
    )


def log(rng: random.Random) -> Iterator[str]:
    """The shop's own log, with a stack trace for each card that is declined."""
    for step in _interleaved(rng):
        level, trace = ("ERROR", STACK_TRACE) if step.name == "declined" else ("INFO", "")
        time = step.time.isoformat(" ", "milliseconds")
        yield f"{time} {level} [session={_session(step)}] shop.Front: {_message(rng, step)}\n{trace}"


def json_log(rng: random.Random) -> Iterator[str]:
    """The same as JSON objects."""
    for step in _interleaved(rng):
        context = {
            "session_id": _session(step),
            "servers": [f"web{step.visit % 7}", "db1"][: 1 + step.visit % 2],
        }
        time = step.time.isoformat(timespec="milliseconds")
        yield (
            json.dumps({"time": time, "level": "info", "msg": _message(rng, step), "context": context}) + "\n"
        )


def xes(rng: random.Random) -> Iterator[str]:
    """The shop's visits as the traces of a process log, less the tag that closes it."""
    yield '<?xml version="1.0" encoding="UTF-8"?>\n<log xes.version="1.0">\n'
    start = datetime(2024, 1, 1)
    for number in count(1):
        time = start = start + timedelta(seconds=rng.randrange(600))
        lines = ["  <trace>", f'    <string key="concept:name" value="visit-{number}"/>']
        for name in _visit(rng):
            time += timedelta(seconds=int(rng.expovariate(0.02)))
            lines += [
                "    <event>",
                f'      <string key="concept:name" value="{name}"/>',
                f'      <string key="org:resource" value="web{number % 7}"/>',
                f'      <date key="time:timestamp" value="{time.isoformat()}+01:00"/>',
                "    </event>",
            ]
        yield "\n".join([*lines, "  </trace>\n"])


def new_templates(rng: random.Random) -> Iterator[str]:
    """A log in which no message comes twice."""
    words = ["".join(rng.choices(ascii_lowercase, k=rng.randrange(3, 9))) for _ in range(PAGES)]
    for step in _interleaved(rng):
        yield f"{step.time.isoformat(' ', 'seconds')} INFO {' '.join(rng.choices(words, k=5))} {step.visit}\n"


def new_cases(rng: random.Random) -> Iterator[str]:
    """A log in which no request has more than two lines."""
    for number, step in enumerate(_interleaved(rng)):
        request = _session(step._replace(visit=number // 2))
        yield f"{step.time.isoformat(' ', 'seconds')} INFO request={request} {step.name}\n"


def one_line(rng: random.Random) -> Iterator[str]:
    """The clicks without a line end."""
    return (line.replace("\n", " ") for line in clicks(rng))


def distinct(rng: random.Random) -> Iterator[str]:
    """Items that hardly ever come again."""
    while True:
        yield " ".join(str(rng.getrandbits(32)) for _ in range(20)) + "\n"


KINDS: dict[str, Callable[[random.Random], Iterator[str]]] = {
    kind.__name__.replace("_", "-"): kind
    for kind in (shop, clicks, events, log, json_log, xes, one_line, distinct, new_templates, new_cases)
}


def generate(kind: str, size: int, seed: int = 0) -> Iterator[bytes]:
    for line in KINDS[kind](random.Random(seed)):
        if size <= 0:
            break
        size -= len(line)
        yield line.encode()
    if kind == "xes":
        yield b"</log>\n"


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
