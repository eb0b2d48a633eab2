"""Reading made-up lines, for the tests of entries, times and severities."""

from datetime import UTC, datetime, timedelta

from comsr_codec._arrays import to_strings
from comsr_codec._layout.log import clock
from comsr_codec._layout.log.fields import FieldReader
from comsr_codec._layout.log.severities import SEVERITIES

MODIFIED = datetime(2026, 1, 3, tzinfo=UTC).timestamp()


def rows(text):
    return to_strings((text if isinstance(text, bytes) else text.encode()).splitlines(keepends=True))


def read(text):
    return FieldReader().read(rows(text))


def roles(fields):
    """A letter for each row: it Begins an entry, Continues one, is the Rest of a line, is Outside or has
    the Message."""
    return "".join("BCROM"[role] for role in fields.roles)


def severities(fields):
    return [SEVERITIES[number] for number in fields.severities]


def times(*blocks, modified=MODIFIED):
    ends = clock.block_ends([clock.summarize(fields.times) for fields in blocks], modified)
    return [
        None if moment == clock.NO_TIME else str(datetime(1970, 1, 1) + timedelta(microseconds=moment))
        for fields, end in zip(blocks, ends, strict=True)
        for moment in clock.to_utc(fields.times, end)
    ]
