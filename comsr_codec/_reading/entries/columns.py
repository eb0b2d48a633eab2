"""Entries in bulk: a list for each column."""

from datetime import UTC, datetime, timedelta
from typing import Any, NamedTuple

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


class Entries(NamedTuple):
    line: list[int]
    time: list[int | None]
    """Microseconds since 1970, in UTC, within the years 1 to 9999."""
    severity: list[str | None]
    case: list[str | None]
    sequence: list[int | None]
    template: list[str | None]
    variables: list[list[str]]
    text: list[str]


def as_datetime(time: int | None) -> datetime | None:
    return None if time is None else _EPOCH + timedelta(0, 0, time)


def as_iso(time: int | None) -> str | None:
    """Always with microseconds, since tools take a column's format from its first value."""
    moment = as_datetime(time)
    return moment.isoformat(timespec="microseconds") if moment else None


def without_surrogates(entries: Entries) -> Entries:
    """UTF-8 cannot hold a lone surrogate, such as half an emoji, so put its escape in its place."""

    def escaped(value: Any) -> Any:
        if isinstance(value, list):
            return [*map(escaped, value)]
        return value.encode("utf-8", "backslashreplace").decode() if isinstance(value, str) else value

    return Entries(*map(escaped, entries))
