"""Finding the entries, times and severities of any text, and packing it as a log."""

import io
import warnings
from contextlib import suppress

from fuzz_inputs import Seeds, Target, check

import comsr_codec as csr
from comsr_codec._arrays import count_strings, to_strings
from comsr_codec._errors import NoEntriesError
from comsr_codec._layout.log import clock
from comsr_codec._layout.log.cases.labels import Case, Labeller
from comsr_codec._layout.log.fields import FieldReader

_TIME = "2025-07-31T09:04:05.120+02:00"
_RECORDS = (
    "Thu Feb 29 09:04:05 PM CST [warn] low\n\tat a.B(B.java:7)",
    "03/04/25 9:04:05,12 \x1b[31mERROR\x1b[0m down",
    "23:04:05 up",
    "I0731 09:04:05.120000 1 main.go:7] up",
    f'time={_TIME} level=info msg="a \\"b\\""',
    '{"t":{"$date":1.75e+09},"s":"I","msg":"\\ud83d\\ude00"}',
    f'{{"log":"up\\n","time":"{_TIME}"}}',
    '{"__REALTIME_TIMESTAMP":"1753952645120000","PRIORITY":"6","MESSAGE":[117,112]}',
    "8=FIX.4.4\x0152=20250731-09:04:05\x01",
    f'"a,b",{_TIME},info',
)
_PREFIXES = (
    "",
    f"{_TIME} stdout P ",
    "web-1 | ",
    "<13>juil. 31 09:04:05 h a[7]: ",
    f'<13>1 {_TIME} h a 7 - [a b="c"] ',
)


def _run(data: bytes) -> None:
    lines = data.splitlines(keepends=True)
    for reader in (FieldReader(), FieldReader.of_table(1, severity=2), FieldReader.of_table("t.$date")):
        fields = reader.read(to_strings(lines), to_strings(lines[: len(data) % 3]))
        [end] = clock.block_ends([clock.summarize(fields.times)], 1.7e9)
        counts = {len(fields.roles), count_strings(fields.messages), len(clock.to_utc(fields.times, end))}
        check(counts == {len(lines)}, "a row has no fields")


def _seeds() -> Seeds:
    for prefix in _PREFIXES:
        for record in _RECORDS:
            yield "lines", (f"{prefix}{record}\n" * 3).encode()


def _pack(data: bytes) -> None:
    """The first byte chooses the options. A first line that begins with `~` is a case to try."""
    options, text = data[:1] or b"0", data[1:]
    if text.startswith(b"~"):
        case, _, text = text[1:].partition(b"\n")
        fields = FieldReader().read(to_strings(line[:12] for line in text.splitlines()))
        with suppress(ValueError), warnings.catch_warnings(action="ignore"):
            Labeller(fields, False, False).labelled(Case(case[:16].decode("latin-1")))
    block_size, form = (1 << 20, 150)[options[0] & 1], ("log", "auto")[options[0] >> 1 & 1]
    archive = csr.compress(text, level="records", format=form, block_size=block_size, threads=1)
    with csr.open(io.BytesIO(archive), threads=1) as reader, warnings.catch_warnings(action="ignore"):
        check(b"".join(reader.chunks()) == text, "the archive does not read back")
        with suppress(NoEntriesError):
            lines = [entry.line for entry in reader.entries()]
            check(lines == sorted(lines), "the entries are out of order")


def _log_seeds() -> Seeds:
    record = f'{{"time":"{_TIME}",\n "pid":7,"msg":"up \\u00e9","a":{{"b":[1]}}}}'
    texts = [
        *(text for _, text in _seeds()),
        f"[{record}, {record}]".encode(),
        f'{{"v":1,"log":{{"Records":[{record},{record}],"next":{{}}}}}}'.encode(),
        f"# Time: {_TIME}\n# User@Host: a Id: 7\nSET timestamp=1753952645;\nSELECT 1;\n".encode() * 3,
        b"~(?=a)[a-c]+|(\\d{2})?\nabc 12\n",
        "".join(
            f"{2000 + n}-01-01 09:04:05 a[{n % 2}]: to {chr(97 + n)}x: b c\n" for n in range(24)
        ).encode(),
    ]
    return (("log", bytes([number]) + text) for number, text in enumerate(texts))


FIELDS = Target(_run, _seeds)
LOG = Target(_pack, _log_seeds)
