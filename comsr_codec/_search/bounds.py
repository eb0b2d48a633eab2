"""A bound in time, as a user gives it."""

import re
from datetime import UTC, date, datetime, time, timedelta

from .._errors import OptionError

_UNITS = {"s": "seconds", "m": "minutes", "h": "hours", "d": "days", "w": "weeks"}
_DAYS_AGO = {"today": 0, "yesterday": 1}


def _parsed(text: str) -> datetime:
    if text in _DAYS_AGO:
        return datetime.combine(date.today() - timedelta(_DAYS_AGO[text]), time())
    if ago := re.fullmatch(r"-(\d+(?:\.\d+)?)([smhdw])", text):
        return datetime.now(UTC) - timedelta(**{_UNITS[ago[2]]: float(ago[1])})
    return datetime.fromisoformat(re.sub(r" ?(?:UTC|Z)$", "Z", text.upper()))


def moment_of(bound: str | date) -> int:
    """Return microseconds since 1970 in UTC. One without a zone is in TZ, and a date is its midnight."""
    if not isinstance(bound, str | date):
        raise TypeError(f"a time must be a datetime, a date or a string, not {type(bound).__name__}")
    try:
        own = _parsed(bound.strip().lower()) if isinstance(bound, str) else bound
        moment = own if isinstance(own, datetime) else datetime.combine(own, time())
        moment = moment if moment.tzinfo else moment.astimezone()
        return (moment - datetime(1970, 1, 1, tzinfo=UTC)) // timedelta(microseconds=1)
    except (ValueError, OverflowError):
        raise OptionError(
            f"{bound!r} is not a time such as 2024-03-05, '2024-03-05 15:00', yesterday or -2h"
        ) from None
