"""Where a record has its time, severity and message.

Most headers need no row here: the kernel takes the first time, and a severity's word before the message.
"""

from collections.abc import Iterable

from .... import _kernels
from ...._arrays import Strings
from ..severities import LEVEL_KEYS, SEVERITIES, SEVERITY_SPELLINGS
from .facts import Facts
from .patterns import word_table

HEADERS = (
    "%l%t %d %w%_",  # klog
    "%t %d %d %l ",  # logcat
    "{%t }%l/%*({ }%d): ",
    "%t %l | ",  # etcd
    "%t %l{%d} %n [",  # MongoDB before 4.4
    "%l, [%t",  # Ruby's Logger
    "[%l %t",  # Tornado
    "%d:%w %t %r ",  # Redis
    "[%d] %d %n %w %r ",
    "<%p>",  # the kernel's and systemd's
    "{node=%w }type=%w msg=audit(%t",  # auditd
    "%*8=FIX{%*\x019=%d\x01%k}%*\x0152=%t%u",
    "%*8=FIX{%*|9=%d|%k}%*|52=%t%u",
    "# Time: %t",  # MySQL's slow log
    "# User@Host: ",
)

KEYS = {
    _kernels.KEY_TIME: """@timestamp timestamp time ts @t t $date datetime eventtime event_time asctime date
        timemillis time_local time_iso8601 startutc start_time created_at created timeunixnano epochsecond""",
    _kernels.KEY_SEVERITY: f"{LEVEL_KEYS} s",
    _kernels.KEY_MESSAGE: "message msg @message @m @mt short_message textpayload renderedmessage log",
    _kernels.KEY_KIND: "eventname event_type eventtype _path",
    _kernels.KEY_OUTCOME: "status res result outcome success verdict decision state",
    _kernels.KEY_NEST: "fields record instant jsonpayload _source",
}
"""Of JSON and logfmt, in any case, and the likeliest first. The object at any of them is searched too.

A kind of event stands in for a message. An outcome in logfmt is added to the message.
"""

WEAK_KINDS = "event.action event action operation type kind conn_state qtype_name method"
"""These name the kind of event too, in a log whose objects have no better key."""

UTC_DIRECTIVE = b"#Fields:"
"""The W3C extended log format has its times in UTC, and does not say so."""

FARTHEST = 24
"""Words before a header's time."""

_CONTINUING = _kernels.SIGN_INDENT | _kernels.SIGN_TRACE


def key_table() -> Strings:
    return word_table(
        {key: (kind, rank) for kind, keys in KEYS.items() for rank, key in enumerate(keys.split())}
    )


def severity_table() -> Strings:
    kinds = _kernels.LEVEL_WORD, _kernels.LEVEL_CAPITALS, _kernels.LEVEL_CODE
    return word_table(
        {
            word: (kind, SEVERITIES.index(severity))
            for severity, spellings in SEVERITY_SPELLINGS.items()
            for kind, words in zip(kinds, spellings, strict=True)
            for word in words.split()
        }
    )


def _having(sign: int, signs: bytes, values: Iterable[int]) -> list[int]:
    return [value for own, value in zip(signs, values, strict=True) if own & sign]


def usual_reach(facts: Facts, is_wrapped: bool) -> int:
    """A time that stands much later in its line than most, or than those with a severity, is in a message."""
    signs, column = facts.column("signs"), facts.column("place")
    timed = _having(_kernels.SIGN_TIME, signs, column)
    levelled = [
        at for own, at in zip(signs, column, strict=True) if own == _kernels.SIGN_TIME | _kernels.SIGN_LEVEL
    ]
    places = sorted(levelled if 5 * len(levelled) > len(timed) else timed)
    usual = places[len(places) // 2] if places else 0
    is_rare = is_wrapped and 3 * len(places) < len(signs)
    return (min(usual, 2) if is_rare else usual + 3) if usual else 1


def has_levels(facts: Facts) -> bool:
    """Whether a severity is a field of the format, by what is found on taking any word for one.

    Most messages too may begin with "Error", so some must be less grave.
    """
    signs, severities = facts.column("signs"), facts.column("severity")
    timed = _having(_kernels.SIGN_TIME, signs, signs)
    entries = timed if 4 * len(timed) > len(signs) else _having(~_CONTINUING, signs, signs)
    is_usual = 2 * sum(bool(own & _kernels.SIGN_LEVEL) for own in entries) > len(entries)
    return is_usual and min(_having(_kernels.SIGN_LEVEL, signs, severities)) < SEVERITIES.index("error")
