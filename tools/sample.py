"""Write a made-up log to standard output, the same for the same arguments.

python tools/sample.py [--kind KIND] [--megabytes N] [--seed N] > sample.txt
"""

import argparse
import json
import random
import sys
from base64 import b64encode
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


def _words(rng: random.Random) -> list[str]:
    return ["".join(rng.choices(ascii_lowercase, k=rng.randrange(3, 9))) for _ in range(PAGES)]


def new_templates(rng: random.Random) -> Iterator[str]:
    """A log in which no message comes twice."""
    words = _words(rng)
    for step in _interleaved(rng):
        yield f"{step.time.isoformat(' ', 'seconds')} INFO {' '.join(rng.choices(words, k=5))} {step.visit}\n"


def new_cases(rng: random.Random) -> Iterator[str]:
    """A log in which no request has more than two lines."""
    for number, step in enumerate(_interleaved(rng)):
        request = _session(step._replace(visit=number // 2))
        yield f"{step.time.isoformat(' ', 'seconds')} INFO request={request} {step.name}\n"


def many_shapes(rng: random.Random) -> Iterator[str]:
    """JSON Lines without a case: many kinds of nested object, and now and then a very long one."""
    words = _words(rng)
    kinds = [rng.sample(words, rng.randrange(3, 12)) for _ in range(300)]
    for number in count():
        keys = kinds[int(rng.paretovariate(0.4)) % len(kinds)]
        parts = [
            {key: rng.randrange(10 ** (len(key) - 2)) for key in keys}
            for _ in range(rng.choice([1, 2, 3, 3, 5, 200 if number % 20 == 0 else 1]))
        ]
        yield json.dumps({"Kind": keys[0], keys[1]: number, f"{keys[2]} list": parts}) + "\n"


def new_keys(rng: random.Random) -> Iterator[str]:
    """JSON Lines in which no two objects have the same keys."""
    words = _words(rng)[:400]
    while True:
        yield json.dumps({key: rng.randrange(1000) for key in rng.sample(words, 8)}) + "\n"


def flat_json(rng: random.Random) -> Iterator[str]:
    """JSON Lines of measurements, with the same forty keys."""
    keys = _words(rng)[:40]
    while True:
        yield json.dumps({key: round(rng.gauss(50, len(key)), 2) for key in keys}) + "\n"


def ids(rng: random.Random) -> Iterator[str]:
    """A log that is mostly random ids and checksums."""
    for step in _interleaved(rng):
        key, digest, token = rng.randbytes(16).hex(), rng.randbytes(32).hex(), b64encode(rng.randbytes(18))
        yield f"{step.time.isoformat(' ')} INFO stored key={key} sha256={digest} token={token.decode()}\n"


def blobs(rng: random.Random) -> Iterator[str]:
    """A log that is mostly base64."""
    for step in _interleaved(rng):
        body = b64encode(rng.randbytes(rng.randrange(100, 3000))).decode()
        yield f"{step.time.isoformat(' ')} DEBUG {step.name} sent the body {body}\n"


def json_blobs(rng: random.Random) -> Iterator[str]:
    """JSON Lines that are mostly base64, without a message."""
    for number in count():
        body = b64encode(rng.randbytes(rng.randrange(100, 3000))).decode()
        yield json.dumps({"offset": number, "partition": rng.randrange(8), "payload": body}) + "\n"


def slow_queries(rng: random.Random) -> Iterator[str]:
    """A database's log of slow queries, each of several lines."""
    words = _words(rng)[:60]
    for step in _interleaved(rng):
        table, *columns = rng.sample(words, 4)
        yield (
            f"# Time: {step.time.isoformat()}Z\n# User@Host: shop[shop] @ localhost []  Id: {step.visit}\n"
            f"# Query_time: {rng.expovariate(1):.6f}  Rows_examined: {rng.randrange(99_999)}\n"
            f"SELECT {', '.join(columns)}\n  FROM {table}\n  WHERE id = {rng.randrange(9999)};\n"
        )


def build(rng: random.Random) -> Iterator[str]:
    """The output of a build: long commands that differ in a file's name, and warnings."""
    words = _words(rng)
    flags = [" ".join(f"-I/usr/src/{word}/include" for word in rng.sample(words, 12)) for _ in range(20)]
    while True:
        name = "/".join(rng.choices(words[:300], k=3))
        yield f"cc -O2 -Wall {rng.choice(flags)} -c {name}.c -o {name}.o\n"
        if rng.random() < 0.2:
            yield f"{name}.c:{rng.randrange(900)}: warning: unused variable '{rng.choice(words)}'\n"


def document(rng: random.Random) -> Iterator[str]:
    """Text that is read as neither a log nor sequences: a pretty-printed JSON document."""
    words = _words(rng)
    yield "[\n"
    for step in _interleaved(rng):
        entry = {"at": step.time.isoformat(), "step": step.name, "note": " ".join(rng.choices(words, k=4))}
        yield json.dumps(entry, indent=2) + ",\n"


def heartbeat(rng: random.Random) -> Iterator[str]:
    """A log that says the same every second."""
    for second in count():
        yield f"{datetime(2024, 1, 1) + timedelta(seconds=second)} INFO health check passed, 3 of 3 are up\n"


def stuck(rng: random.Random) -> Iterator[str]:
    """A log of one error and its stack trace, over and over, a thousand times a second."""
    frames = "".join(f"\tat shop.{word}.run({word}.java:{len(word)})\n" for word in _words(rng)[:30])
    for number in count():
        yield f"{datetime(2024, 1, 1) + timedelta(seconds=number // 1000)} ERROR cannot connect\n{frames}"


def json_stuck(rng: random.Random) -> Iterator[str]:
    """A JSON log of one error."""
    for number in count():
        yield json.dumps({"time": 1_700_000_000 + number // 50, "level": "error", "msg": "no route"}) + "\n"


def json_events(rng: random.Random) -> Iterator[str]:
    """JSON Lines with a case and an event, in which one event says little of the next."""
    words = _words(rng)
    for second in count():
        user, page, agent = rng.randrange(30_000), rng.choice(words), rng.choice(words[:20])
        yield (
            json.dumps({"user_id": user, "event": page, "time": 1_700_000_000 + second, "agent": agent})
            + "\n"
        )


def json_arrays(rng: random.Random) -> Iterator[str]:
    """The clicks as JSON Lines."""
    return (f"[{', '.join(line.split())}]\n" for line in clicks(rng))


def json_new_templates(rng: random.Random) -> Iterator[str]:
    """A JSON log in which no message comes twice."""
    for line in new_templates(rng):
        yield json.dumps({"time": line[:19], "level": "info", "msg": line[25:-1]}) + "\n"


def json_prose(rng: random.Random) -> Iterator[str]:
    """JSON Lines of long texts."""
    words = _words(rng)
    often = list(accumulate(1 / rank for rank in range(1, PAGES + 1)))
    for number in count():
        text = " ".join(rng.choices(words, cum_weights=often, k=rng.randrange(20, 2000)))
        yield json.dumps({"number": number, "text": text}) + "\n"


def readings(rng: random.Random) -> Iterator[str]:
    """A log of long lines of small numbers."""
    for step in _interleaved(rng):
        yield f"{step.time} INFO counters are {' '.join(str(rng.randrange(12)) for _ in range(200))}\n"


def short_lines(rng: random.Random) -> Iterator[str]:
    """A log whose lines hold next to nothing."""
    for number in count():
        yield f"INFO job={number // 3} {rng.choice(['ok', 'retry'])}\n"


def paths(rng: random.Random) -> Iterator[str]:
    """A web server's log in which nearly every request is for a new path."""
    words = _words(rng)
    for step in _interleaved(rng):
        path = f"/{'/'.join(rng.choices(words, k=3))}?q={rng.choice(words)}"
        time = step.time.strftime("%d/%b/%Y:%H:%M:%S +0000")
        yield f'10.0.{step.visit % 250}.7 - - [{time}] "GET {path} HTTP/1.1" 200 {rng.randrange(9999)}\n'


def one_line(rng: random.Random) -> Iterator[str]:
    """The clicks without a line end."""
    return (line.replace("\n", " ") for line in clicks(rng))


def distinct(rng: random.Random) -> Iterator[str]:
    """Items that hardly ever come again."""
    while True:
        yield " ".join(str(rng.getrandbits(32)) for _ in range(20)) + "\n"


HARD_LOGS = (
    *(new_templates, new_cases, ids, blobs, paths, readings, short_lines, heartbeat, stuck),
    *(slow_queries, build, document),
    *(many_shapes, new_keys, flat_json, json_blobs, json_prose, json_events, json_arrays),
    *(json_new_templates, json_stuck),
)
"""Those that tools/worst_cases.py compares with xz."""

KINDS: dict[str, Callable[[random.Random], Iterator[str]]] = {
    kind.__name__.replace("_", "-"): kind
    for kind in (shop, clicks, events, log, json_log, xes, one_line, distinct, *HARD_LOGS)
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
