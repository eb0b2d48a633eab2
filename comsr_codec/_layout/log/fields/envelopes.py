"""What runtimes and collectors wrap around the lines that a program writes."""

from typing import NamedTuple

DEEPEST = 4
"""So many envelopes are taken off a line."""


class Envelope(NamedTuple):
    name: str
    prefixes: tuple[str, ...] = ()
    """Patterns, of which the first that fits counts."""
    paths: tuple[str, ...] = ()
    """Or, in a JSON object, those of the content, the time, the severity and the writer."""
    ends_lines: bool = False
    """Whether content that lacks a line feed is partial."""
    holds_messages: bool = False
    """Whether programs mostly give it whole messages, so that an indent is no sign of a continuation."""
    is_like_header: bool = False
    """Whether a program's own header may look the same, so that the content must show it to be one."""
    is_unmistakable: bool = False
    """Whether it counts on a minority of the lines too, in a log that has other envelopes."""


ENVELOPES = (
    Envelope("CRI", ("%t %n F%_", "%t %n P%+%_"), is_unmistakable=True),
    Envelope("Docker", paths=("log", "time", "", "stream"), ends_lines=True, is_unmistakable=True),
    Envelope("Fluentd", paths=("log", "time", "level", "stream")),
    Envelope("journald", paths=("MESSAGE", "__REALTIME_TIMESTAMP", "PRIORITY", "_PID"), holds_messages=True),
    Envelope("Compose", ("%n |%_", "[pod/%n] ")),
    Envelope(
        "syslog",
        (
            "{%d }<%p>1 {%t}{-} %w %w {%d}{%n}{-} %w %s%_",
            "{<%p>}%t %n %n{[%d]}:%_",
            "{<%p>}%t %n[%d]:%_",
            "<%p>%t%_",
        ),
        holds_messages=True,
    ),
    Envelope("timestamps", ("%t%_", "[%t]%_"), is_like_header=True),
    Envelope("CloudWatch", paths=("message", "timestamp", "level", "logStreamName"), is_like_header=True),
)
"""Appends find an envelope by its place here."""
