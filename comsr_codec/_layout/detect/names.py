"""The usual names of the case and event columns."""

import re
from collections.abc import Sequence

from ..._errors import OptionError
from .. import charset
from .sample import Hints

# By rank. A column of a higher rank wins; two of the best rank present are ambiguous.
_CASE_NAMES = (
    {"caseconceptname"},
    {"caseid", "case", "caseidentifier", "casekey", "traceid"},
    {"sessionid", "session", "userid", "user", "blockid", "visitid", "visitorid", "customerid", "sequenceid"},
)
_EVENT_NAMES = (
    {"conceptname"},
    {"activity", "activityname", "event", "eventname", "eventtype"},
    {"eventid", "activityid", "action", "syscall"},
)
LABEL_NAMES = {"id", "label", "name", "key", "sid", "seqid", "trace"}.union(*_CASE_NAMES)
LIST_NAMES = {
    "events",
    "eventids",
    "eventsequence",
    "sequence",
    "sequences",
    "seq",
    "items",
    "activities",
    "features",
}
LIST_NAMES |= {"path", "steps", "pages", "actions", "calls", "syscalls", "clicks"}
MOST_SHOWN = 40


def plain(name: str) -> str:
    """Drop letter case, spaces and punctuation."""
    return re.sub(r"[\W_]", "", name.casefold())


def readable(name: str, hints: Hints) -> str:
    """Turn a name from a Sample's line into real characters."""
    return charset.decode(name.encode("latin-1"), hints.encoding).strip()


def _matches(names: Sequence[str], given: str | None, ranks: Sequence[set[str]]) -> list[int]:
    if given is not None:
        exact = [i for i, name in enumerate(names) if name == given]
        return exact[:1] or [
            i for i, name in enumerate(names) if plain(given) and plain(name) == plain(given)
        ]
    plains = [plain(name) for name in names]
    return next(
        (found for rank in ranks if (found := [i for i, name in enumerate(plains) if name in rank])), []
    )


def candidates(names: Sequence[str], hints: Hints) -> tuple[list[int], list[int]]:
    """Return the columns that may be the case, and those that may be the event."""
    cases, events = _matches(names, hints.case, _CASE_NAMES), _matches(names, hints.event, _EVENT_NAMES)
    if hints.case is None and hints.event is not None:
        cases = [column for column in cases if column not in events]
    if hints.event is None and hints.case is not None:
        events = [column for column in events if column not in cases]
    return cases, events


def choose(names: Sequence[str], hints: Hints) -> tuple[int, int] | str:
    """Return the case and event columns, or a note for the user if they cannot be told."""
    seen = ", ".join(map(repr, names[:MOST_SHOWN])) + (", ..." if len(names) > MOST_SHOWN else "")
    chosen = list(candidates(names, hints))
    for side, (option, given) in enumerate((("case", hints.case), ("event", hints.event))):
        if given is not None and not chosen[side]:
            if not (given.isdecimal() and 1 <= int(given) <= len(names)):
                raise OptionError(f"no {option} column {given!r}; the columns are {seen}")
            chosen[side] = [int(given) - 1]
    cases, events = chosen
    if len(cases) == len(events) == 1:
        if cases == events:
            raise OptionError(f"the case and the event cannot both be column {names[cases[0]]!r}")
        return cases[0], events[0]
    return (
        f"found no sequences: cannot tell the case and event among the columns {seen}; "
        "packed as a plain table; pass --case and --event to name them"
    )
