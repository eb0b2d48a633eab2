"""Finding the entries, times and severities of any text."""

from fuzz_inputs import Seeds, Target, check

from comsr_codec._arrays import count_strings, to_strings
from comsr_codec._layout.log import clock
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


FIELDS = Target(_run, _seeds)
