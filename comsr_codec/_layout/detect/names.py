"""The usual names of the case and event columns."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from ..._errors import OptionError
from ..dialect import NO_SEQUENCES
from .sample import Hints

# By rank. A column of a higher rank wins; two of the best rank present are ambiguous.
_CASE_NAMES = (
    {"caseconceptname"},
    {"caseid", "case", "caseidentifier", "casekey", "traceid"},
    {"sessionid", "session", "userid", "user", "blockid", "visitid", "visitorid", "customerid", "sequenceid"},
    {"userpseudoid", "anonymousid", "distinctid", "fullvisitorid", "cookieid", "reviewerid"},
)
_EVENT_NAMES = (
    {"conceptname"},
    {"activity", "activityname", "event", "eventname", "eventtype"},
    {"eventid", "activityid", "action", "syscall"},
)
_CLICK_NAMES = """itemid item productid product movieid videoid trackid songid bookid articleid newsid adid
    venueid sku asin pageid page pagepath pagename pageurl url uri screen screenname""".split()  # noqa: SIM905
"""What was clicked, seen or bought is the event where nothing better is named. The first of these wins."""
_EVENT_RANKS = (*_EVENT_NAMES, *({name} for name in _CLICK_NAMES))
_TYPE_SUFFIX = re.compile(r":(?:token|float)(?:_seq)?$")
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
HEADER_WORDS = {"who", "what", "when", "time", "timestamp", "date", "type", "step", "task", "status", "order"}
HEADER_WORDS |= LABEL_NAMES.union(*_EVENT_RANKS)
MOST_SHOWN = 40


_NOT_LETTERS = bytes(byte for byte in range(256) if not bytes([byte]).isalpha())


class Choice(NamedTuple):
    """The case and event columns, which are None if they cannot be told, and any note for the user."""

    columns: tuple[int, int] | None
    note: str = ""


def plain(name: str) -> str:
    """Drop letter case, spaces, punctuation, and a type such as `:token`."""
    return re.sub(r"[\W_]", "", _TYPE_SUFFIX.sub("", name.casefold()))


def may_name_a_case(text: bytes) -> bool:
    """A quick look, which spares splitting a text that cannot hold a usual header."""
    letters = text.translate(None, _NOT_LETTERS).lower().decode()
    return any(name in letters for rank in _CASE_NAMES for name in rank)


def listed(names: Sequence[str]) -> str:
    return ", ".join(map(repr, names[:MOST_SHOWN])) + (", ..." if len(names) > MOST_SHOWN else "")


def column_number(given: str | None, width: int) -> int | None:
    """Return the index that --case or --event gives by a number, if it does."""
    return (
        int(given) - 1
        if given and given.isdecimal() and len(given) < 10 and 1 <= int(given) <= width
        else None
    )


def named(names: Sequence[str], given: str) -> list[int]:
    """Return the columns with this name: exactly, or loosely, or as the last keys of a path."""
    loose = plain(given)
    return (
        [at for at, name in enumerate(names) if name == given][:1]
        or [at for at, name in enumerate(names) if loose and plain(name) == loose]
        or [at for at, name in enumerate(names) if name.endswith("." + given) and not given.isdecimal()]
    )


def _ranked(names: Sequence[str], ranks: Sequence[set[str]]) -> list[list[int]]:
    """Return the columns of each rank that has any. `user.id` is better than the object `user`."""
    plains = [plain(name) for name in names]
    known = set().union(*ranks)
    found = [at for at, name in enumerate(plains) if name in known]
    found = [at for at in found if not any(names[other].startswith(names[at] + ".") for other in found)]
    return [columns for rank in ranks if found and (columns := [at for at in found if plains[at] in rank])]


def _matches(
    names: Sequence[str], given: str | None, ranks: Sequence[set[str]], taken: list[int]
) -> list[int]:
    if given is not None:
        return named(names, given)
    free = ([column for column in columns if column not in taken] for columns in _ranked(names, ranks))
    return next(filter(None, free), [])


def candidates(names: Sequence[str], hints: Hints) -> tuple[list[int], list[int]]:
    """Return the columns whose names say that they may be the case, and the event."""
    taken = [
        column for given in (hints.case, hints.event) if given is not None for column in named(names, given)
    ]
    return _matches(names, hints.case, _CASE_NAMES, taken), _matches(names, hints.event, _EVENT_RANKS, taken)


def is_click(name: str) -> bool:
    return plain(name) in _CLICK_NAMES


def best_label(names: Sequence[str]) -> int | None:
    """Of the columns beside a list, return the one that names it. `label` is as often its class."""
    labels = [at for at, name in enumerate(names) if plain(name) in LABEL_NAMES]
    return min(labels, key=lambda at: plain(names[at]) == "label", default=None)


def given_column(names: Sequence[str], option: str, given: str) -> list[int]:
    number = column_number(given, len(names))
    found = named(names, given) or ([] if number is None else [number])
    if not found:
        raise OptionError(f"no {option} column {given!r}; the columns are {listed(names)}")
    return found


def choose(names: Sequence[str], hints: Hints, filled: Callable[[int], bool] = lambda _: True) -> Choice:
    """Choose the columns. `filled` tells whether one has a value in most rows."""
    given = [
        [] if name is None else given_column(names, option, name)
        for option, name in (("case", hints.case), ("event", hints.event))
    ]
    cases = given[0] or _matches(names, None, _CASE_NAMES, given[1])
    events = given[1] or _matches(names, None, _EVENT_RANKS, given[0])
    doubts = []
    if cases and not given[0] and not all(map(filled, cases)):
        free = (
            [at for at in columns if filled(at) and at not in events]
            for columns in _ranked(names, _CASE_NAMES)
        )
        if len(better := next(filter(None, free), [])) == 1:
            empty = listed([names[at] for at in cases if not filled(at)])
            doubts.append(
                f"took {names[better[0]]!r} as the case, as {empty} is mostly empty; --case changes it"
            )
            cases = better
    if len(cases) != 1 or len(events) != 1:
        return Choice(None, _undecided(names, hints, cases, events))
    if cases == events:
        raise OptionError(f"the case and the event cannot both be column {names[cases[0]]!r}")
    rivals = [name for at, name in enumerate(names) if is_click(name) and at not in cases + events]
    if not given[1] and is_click(names[events[0]]) and rivals:
        doubts.append(f"took {names[events[0]]!r} as the event, not {listed(rivals)}; --event changes it")
    return Choice((cases[0], events[0]), "; ".join(doubts))


def _undecided(names: Sequence[str], hints: Hints, cases: list[int], events: list[int]) -> str:
    sides = {"case": (cases, hints.case), "event": (events, hints.event)}
    causes = [
        f"the {role} could be any of {listed([names[at] for at in found])}"
        for role, (found, _) in sides.items()
        if len(found) > 1
    ]
    if missing := [role for role, (found, _) in sides.items() if not found]:
        causes.append(f"cannot tell the {' and '.join(missing)} among the columns {listed(names)}")
    flags = [f"--{role}" for role, (found, given) in sides.items() if given is None or len(found) > 1]
    advice = f"packed as a plain table; pass {' and '.join(flags)} to choose"
    return f"{NO_SEQUENCES}: {'; '.join(causes)}; {advice}"
