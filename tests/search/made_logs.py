"""Logs whose every entry is known, and archives of them in which any block may have an index."""

import io
import random
from datetime import UTC, datetime, timedelta
from functools import cache
from typing import NamedTuple
from unittest.mock import patch

from comsr_codec._container.segments import SegmentWriter
from comsr_codec._writing import indexing
from comsr_codec._writing.packing import Packer, settings

START = datetime(2023, 12, 30, 22, tzinfo=UTC)
MODIFIED = datetime(2024, 1, 20, tzinfo=UTC).timestamp()
STAMPS = {
    "zoned": lambda time: (time + timedelta(hours=2)).strftime("%Y-%m-%dT%H:%M:%S+02:00"),
    "local": lambda time: time.strftime("%Y-%m-%d %H:%M:%S"),
    "yearless": lambda time: time.strftime("%b %d %H:%M:%S"),
    "day first": lambda time: time.strftime("%d/%m/%Y %H:%M:%S"),
}
STEPS = ["Opened the basket from 10.7.{a}.{b}", "Charged {a}.{b:02} EUR", "Sent receipt to /mail/u{a}x{b}"]
RULE = "Charged ==> Sent receipt"


class Made(NamedTuple):
    line: int
    time: datetime
    severity: str
    case: str
    is_broken: bool
    text: str


@cache
def made_log(stamps="local", orders=1200):
    """Return the text and its entries. Some come late, and some have long stack traces."""
    rng, time, line, entries, going = random.Random(7), START, 1, [], []
    for order in range(orders):
        is_broken = order % 401 == 200
        going.append((f"req-{order * 7919 % 99991:05}", is_broken, STEPS[: 3 - is_broken]))
        while len(going) > 3 or (going and order == orders - 1):
            case, is_broken, steps = own = rng.choice(going)
            time += timedelta(seconds=rng.randrange(120))
            shown = time - timedelta(hours=9 * (rng.random() < 0.001))
            severity = rng.choices(["info", "warning", "error"], [500, 3, 1])[0]
            message = steps.pop(0).format(a=rng.randrange(256), b=rng.randrange(100))
            text = f"{STAMPS[stamps](shown)} {severity.upper()} request_id={case} {message}\n"
            if severity == "error":
                text += "".join(f"\tat shop.Till.frame{n}(Till.java)\n" for n in range(rng.choice([2, 700])))
            entries.append(Made(line, shown, severity, case, is_broken, text))
            line += text.count("\n")
            if not steps:
                going.remove(own)
    return "".join(entry.text for entry in entries).encode(), entries


def allowing_any_index():
    return patch.multiple(indexing, _SHARE=1000, _SHARE_OF_SMALL=1000)


@cache
def packed(data, level="fast", block_size=8192, **options):
    file = io.BytesIO()
    with allowing_any_index():
        packer = Packer(SegmentWriter(file), settings(level, block_size=block_size, **options))
        packer.modified = lambda: MODIFIED
        packer.write(data)
        packer.finish()
    return file.getvalue()
