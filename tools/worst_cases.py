"""Look for text that takes more than linear time, or too much memory, to pack or unpack.

    python tools/worst_cases.py [--size BYTES] [--only PATTERN]
    python tools/worst_cases.py --pace [--size BYTES] [--only PATTERN]

Each text is one short unit over and over, in a setting that gets it to a parser. Its CPU time is
given as a multiple of an ordinary log's of the same size. Only the costliest texts are listed.

With --pace, logs that are hard to pack quickly are packed at `default` and by `xz -6`, on one thread each.
"""

import argparse
import lzma
import os
import re
import resource
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from measure import print_table
from sample import HARD_LOGS, KINDS, generate

import comsr_codec as csr

_UNITS = rb"""
    " ' \\" - . : = [ ] { ( < > / \\ & @ , 1 a f A 0x a. a- 1. 1- 1: a: a:: a= a=" ="' "a [a [[] a@ /a 0001-
    1.1.1.1- msg=" msg=\\" msg=' 1, ", [1, {"a": _ 1_ a_ "_ \n \r \x00 \x00\n \x01 1\n a\n =\n "\n
    <!-- <? <! <a <a: <![CDATA[ <!DOCTYPE[ <trace <trace> <event/> <trace></event> &#0 _key="
    {} {"a":[{ }, {" 1_mai_ \n2024-05-06T07:08:09Z_a_P_b \n#_Time:_
"""
UNITS = [unit.replace(b"_", b" ").decode("unicode_escape").encode() for unit in _UNITS.split()]
"""Above, `_` stands for a blank."""

_LOG, _JSON_LOG, _XES = (b"".join(generate(kind, 8000)) for kind in ("log", "json-log", "xes"))
_MESSAGE = b"the bank has refused the payment for order 17 again"
_RECORDS = b"[" + b",".join(_JSON_LOG.splitlines()) + b","
_CRI = b"".join(b"2024-05-06T07:08:09Z stdout F " + line for line in _LOG.splitlines(keepends=True))
SETTINGS = {
    "alone": (b"", b"", "auto"),
    "as a log": (b"", b"", "log"),
    "as XES": (b"", b"", "xes"),
    "in a log": (_LOG + b"2024-05-06 07:08:09 INFO a", b"\n", "auto"),
    "in a JSON log": (_JSON_LOG + b'{"message": "', b'"}\n', "auto"),
    "as a JSON member": (_JSON_LOG + b'{"a": ', b"}\n", "auto"),
    "as a document": (b'{"a":', b"}", "log"),
    "among records": (_RECORDS, b"]", "auto"),
    "in an envelope": (_CRI + b"2024-05-06T07:08:09Z stdout P ", b"\n", "auto"),
    "in a prolog": (b'<?xml version="1.0"?><!DOCTYPE log [', b"]><log/>", "auto"),
    "in XES": (_XES[:-7] + b"<trace><event>", b"", "auto"),
    "in an attribute": (_XES[:-7] + b'<trace><event><string key="concept:name" value="', b'"/>', "auto"),
    "in a table": (b"case,event,text\n" + b"1,a,%s\n" % _MESSAGE * 50 + b"1,a,", b"\n", "auto"),
}
"""What comes before and after the units, and the format that is asked for."""

_MOST_TIMES = 100
"""A text is given up at this multiple of the ordinary log's time."""


class Cost(NamedTuple):
    seconds: float
    mebibytes: float
    finished: bool


def cost(text: bytes, form: str, most_seconds: int) -> Cost:
    """Pack, read and unpack in a child process."""
    if not (child := os.fork()):
        resource.setrlimit(resource.RLIMIT_CPU, (most_seconds, most_seconds))
        archive = csr.compress(text, level="fast", format=form, threads=1)
        csr.decode(archive)
        os._exit(csr.decompress(archive, threads=1) != text)
    _, status, usage = os.wait4(child, 0)
    return Cost(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, not status)


def rows(size: int, only: str, times: float, mebibytes: float) -> Iterator[list[object]]:
    for start, end, form in SETTINGS.values():  # so that no child has to import anything
        csr.decode(csr.compress(start + b"a 1" + end, level="fast", format=form, threads=1))
    usual = cost(b"".join(generate("log", size)), "auto", 600).seconds
    for setting, (start, end, form) in SETTINGS.items():
        for unit in UNITS:
            if re.search(only, name := f"{unit!r} {setting}"):
                own = cost(start + unit * (size // len(unit)) + end, form, int(_MOST_TIMES * usual) + 1)
                if not own.finished or own.seconds > times * usual or own.mebibytes > mebibytes:
                    shown = f"{own.seconds / usual:.0f}" if own.finished else "did not finish"
                    yield [name, shown, f"{own.mebibytes:.0f}"]


def _timed(pack: Callable[[], bytes]) -> tuple[float, int]:
    start = time.process_time()
    size = len(pack())
    return time.process_time() - start, size


def _hard_logs(size: int, only: str) -> Iterator[tuple[str, bytes]]:
    for kind, make in KINDS.items():
        if make in HARD_LOGS and re.search(only, kind):
            yield kind, b"".join(generate(kind, size))
    for name, gap in (("many runs of NULs", 20_000), ("one run of NULs", size // 2)):
        if re.search(only, name):
            text = b"".join(generate("log", size // 2))[: size // 2]
            yield name, b"".join(text[at : at + gap] + bytes(gap) for at in range(0, len(text), gap))


def pace_rows(size: int, only: str) -> Iterator[list[object]]:
    for name, text in _hard_logs(size, only):
        own_time, own_size = _timed(partial(csr.compress, text, threads=1))
        xz_time, xz_size = _timed(partial(lzma.compress, text, preset=6))
        speed = f"{len(text) / own_time / 1e6:.1f}"
        yield [name, speed, f"{own_time / xz_time:.2f}", f"{own_size / xz_size:.2f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description="Look for text that is costly to pack or unpack.")
    parser.add_argument("--size", type=int, help="bytes of each text: 4 MB, or 10 MB with --pace")
    parser.add_argument("--pace", action="store_true", help="compare hard logs with xz -6")
    parser.add_argument("--only", default="", help="try the texts whose names match this pattern")
    parser.add_argument("--times", type=float, default=20, help="list those this much slower than a log")
    parser.add_argument("--mebibytes", type=float, default=400, help="and those that take this much memory")
    given = parser.parse_args()
    if given.pace:
        print_table(["log", "MB/s", "time / xz", "size / xz"], pace_rows(given.size or 10**7, given.only))
    else:
        found = rows(given.size or 4_000_000, given.only, given.times, given.mebibytes)
        print_table(["text", "time", "MiB"], found)


if __name__ == "__main__":
    main()
