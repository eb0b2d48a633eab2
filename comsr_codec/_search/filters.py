"""The filters that select entries: by time, severity, id and rule."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from functools import cache
from typing import TYPE_CHECKING, Any, NamedTuple, Self, TypeAlias, TypedDict

from .._arrays import numbers_view
from .._errors import OptionError
from .._items.spelling import Item
from .._layout.log.severities import SEVERITIES, SEVERITY_SPELLINGS
from .._reading.contents import Contents
from .._reading.entries.choosing import Choice
from .._reading.entries.columns import Entries
from .._reading.entries.streaming import Notify, opened_entries
from .bounds import moment_of
from .labels import labelled_fragments
from .matching import AllOf, Matcher, RuleQuery, query_of, search, unmatched
from .queries import among_templates, readings, rule_query

if TYPE_CHECKING:
    from .._comsr.results import Rule

GivenRule: TypeAlias = "str | Rule | tuple[Iterable[Item], Iterable[Item]]"


class FilterOptions(TypedDict, total=False):
    since: str | date | None
    until: str | date | None
    severity: str | None
    id: Item | None
    rule: "GivenRule | None"
    breaks: "GivenRule | None"


def _severity(name: str) -> int:
    for own, (words, _, _) in SEVERITY_SPELLINGS.items():
        if str(name).lower() in words.split():
            return SEVERITIES.index(own)
    raise OptionError(f"severity must be one of {', '.join(SEVERITY_SPELLINGS)}, not {name!r}")


def _rule(rule: Any) -> RuleQuery:
    if isinstance(rule, str):
        return rule_query(rule)
    return query_of(rule.antecedent, rule.consequent) if hasattr(rule, "antecedent") else query_of(*rule)


def rule_filter(
    contents: Contents, rule: RuleQuery | None, breaks: RuleQuery | None, notify: Notify
) -> AllOf | None:
    """Return the filter of sequences for these, and name each term that matches no item."""
    if not (given := {broken: own for broken, own in ((False, rule), (True, breaks)) if own}):
        return None
    logs = [number for number, outline in enumerate(contents.outlines()) if outline.is_log]
    templates = {item for number in logs for item in contents.block(number).items}
    given = {broken: among_templates(own, templates) for broken, own in given.items()}
    terms = [term for own in given.values() for side in own for term in side]
    for item in dict.fromkeys(term[0] for term in unmatched(contents, terms)):
        advice = "; commas separate items" if not templates and isinstance(item, str) and " " in item else ""
        notify(f"no item matches the term {item!r}{advice}")
    return AllOf([Matcher(own, broken=broken) for broken, own in given.items()])


class Filters(NamedTuple):
    """They hold for any archive."""

    choice: Choice = Choice()
    labels: Sequence[Item] = ()
    rule: RuleQuery | None = None
    breaks: RuleQuery | None = None

    @classmethod
    def checked(
        cls,
        since: str | date | None = None,
        until: str | date | None = None,
        severity: str | None = None,
        id: Item | None = None,
        rule: "GivenRule | None" = None,
        breaks: "GivenRule | None" = None,
    ) -> Self:
        low, high = (None if own is None else moment_of(own) for own in (since, until))
        labels = () if id is None else readings(str(id)) if isinstance(id, str | int) else [id]
        rules = (None if own is None else _rule(own) for own in (rule, breaks))
        return cls(Choice(low, high, 0 if severity is None else _severity(severity)), labels, *rules)

    def choice_in(self, contents: Contents, notify: Notify) -> Choice:
        """A rule takes a pass over all the items. An id needs only the labels of the blocks in question."""
        only = rule_filter(contents, self.rule, self.breaks, notify)
        numbers = sorted(search(contents, only)) if only else []

        def fragments(number: int) -> Sequence[int]:
            own = contents.index.fragments(number).among(numbers).indices if only else None
            if not self.labels or (only and not own):
                return own or ()
            with contents.tolerating():
                labelled = numbers_view(labelled_fragments(contents.unfolded(number), self.labels))
                return labelled if own is None else [*{*own} & {*labelled}]
            return [0]  # so that the block is read, and its damage told

        return self.choice._replace(fragments=cache(fragments) if only or self.labels else None)

    def entries(
        self, contents: Contents, threads: int, notify: Notify, modified: float | None = None
    ) -> Iterator[Entries]:
        """Yield a block's worth at a time. An archive without entries is refused at once."""
        return opened_entries(contents, threads, notify, modified).entries(self.choice_in(contents, notify))
