"""Labels and rules as typed by a user."""

import re
from collections.abc import Collection

from .._errors import DamagedError, OptionError
from .._items.spelling import INTEGER, Item, from_json, parse_integer
from .matching import RuleQuery

ELLIPSIS = " [...] "
"""Stands for the part of a template that a listing leaves out."""

_TERM = re.compile(r'\s*("(?:[^"\\]|\\.)*"|\{[^{}]*\}|(?:(?!==>)[^,])*?)\s*(,|==>|\Z)', re.DOTALL)


def readings(text: str) -> list[Item]:
    """A bare 5 may mean the number or the string."""
    return [text, parse_integer(text)] if INTEGER.fullmatch(text) else [text]


def _term(text: str) -> list[Item]:
    if not text.startswith(('"', "{")):
        return readings(text)
    try:
        item = from_json(text)
    except DamagedError:
        item = None
    return [item] if isinstance(item, str | bytes) else [text]


def rule_query(text: str) -> RuleQuery:
    """Parse `a,b ==> c`, with items as `comsr rules` prints them."""
    sides: list[list[list[Item]]] = [[]]
    at, separator = 0, ","
    while separator and (match := _TERM.match(text, at)) and match[1]:
        at, separator = match.end(), match[2]
        sides[-1].append(_term(match[1]))
        if separator == "==>":
            sides.append([])
    if separator or len(sides) != 2:
        raise OptionError(f"{text!r} is not a rule such as 'a,b ==> c'")
    if any(term in sides[1] for term in sides[0]):
        raise OptionError(f"{text!r} has an item on both sides")
    return RuleQuery(*sides)


def among_templates(rule: RuleQuery, templates: Collection[Item]) -> RuleQuery:
    """Let a term that is no template stand for all the templates that contain it, as listed or in part."""

    def widened(term: list[Item]) -> list[Item]:
        if not isinstance(term[0], str) or term[0] in templates:
            return term
        search = re.compile(".*".join(map(re.escape, term[0].split(ELLIPSIS)))).search
        return term + [template for template in templates if isinstance(template, str) and search(template)]

    return RuleQuery(*([widened(term) for term in side] for side in rule))
