"""Which records begin an entry."""

from collections import Counter

from ...._kernels import SIGN_INDENT, SIGN_KNOWN, SIGN_LEVEL, SIGN_MARGIN, SIGN_OBJECT, SIGN_TIME, SIGN_TRACE
from .facts import Facts

TRACES = (
    " at ",
    "#011",  # a tab, as rsyslog writes it
    ' File "',
    " ... %d ",
    "%x",
    "#%d ",
    "Traceback (",
    "Caused by: ",
    "During handling of ",
    "The above exception ",
    "goroutine %d [",
    "]",
    "%}",
    ")",
)
"""Patterns for lines that continue an entry in any log."""

OUTSIDE = (
    *(f"#{word}: " for word in ("Software", "Version", "Date", "Fields", "Start-Date", "End-Date", "Remark")),
    *(f"#{word} " for word in ("separator", "set_separator", "empty_field", "unset_field")),  # Zeek
    *(f"#{word} " for word in ("path", "open", "close", "fields", "types")),
    "--------- ",  # logcat
    *(f"-- {word} " for word in ("Logs begin", "Journal begins", "Boot", "Reboot")),  # journalctl
    "-- No entries ",
    "/%*, Version: %*started with:",  # MySQL
    "Tcp port: %d Unix socket: ",
    "Time Id Command Argument",
)
"""Patterns for lines that are part of no entry."""

PREFACES = (
    *(f"# {word}: " for word in ("Time", "User@Host", "Query_time", "Thread_id", "Schema", "Rows_affected")),
    *(f"# {word}: " for word in ("Bytes_sent", "QC_Hit", "Full_scan", "Filesort", "Tmp_tables")),
    "use ",
    "SET timestamp=%t",
    "SET {last_}insert_id=%*timestamp=%t",
)
"""Patterns for the lines of a header that takes several, as in MySQL's slow log."""


def usual_openers(facts: Facts, is_wrapped: bool, holds_messages: bool) -> int:
    """Return the signs by which the entries of a sample begin.

    Where headers are usual, a line without one continues an entry. They may be few, as before long queries,
    if they are of a known kind or begin with their time, and fewer still if the log opens with one.
    """
    signs = facts.column("signs")
    counts = Counter(zip(signs, facts.column("place"), strict=True))
    lines = sum(n for (own, _), n in counts.items() if own and not own & (SIGN_INDENT | SIGN_TRACE))
    timed = sum(n for (own, _), n in counts.items() if own & (SIGN_TIME | SIGN_KNOWN))
    leading = sum(n for (own, place), n in counts.items() if own & (SIGN_TIME | SIGN_KNOWN) and not place)
    levelled = signs.count(SIGN_LEVEL)
    openers = SIGN_TIME | SIGN_KNOWN
    if 4 * levelled > timed and 10 * signs.count(bytes([SIGN_TIME, SIGN_LEVEL])) < 9 * levelled:
        openers |= SIGN_LEVEL
    if 10 * sum(n for (own, _), n in counts.items() if own & SIGN_OBJECT) > lines:
        openers |= SIGN_OBJECT
    are_usual = 2 * (timed + levelled + signs.count(SIGN_OBJECT)) > lines
    rarest = 500 if signs.startswith(bytes([SIGN_TIME | SIGN_LEVEL])) else 20
    if not lines or not (are_usual or (not is_wrapped and rarest * leading >= lines)):
        openers |= SIGN_MARGIN | SIGN_LEVEL | SIGN_OBJECT
    if (holds_messages and openers & SIGN_MARGIN) or not lines:
        openers |= SIGN_INDENT
    return openers
