"""The odd steps of many sequences, each kind once, in the order in which a log's operator needs them.

Most odd steps of a log are harmless lines that are just rare. So errors come first, by turns with steps that
were nearly certain and never came. Then come warnings and lines that sound like trouble, and then the rest.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cache
from math import log2
from typing import NamedTuple

from .._items.spelling import Item
from .._items.values import items_in
from .._search.background import CONTINUATION, Background
from .._search.sampling import Excerpt
from .._tasks import interruptibly
from .dictionary import Dictionary, Step
from .suspects import without_suspects
from .training import sample_of, train_on

_LEAST_BITS = 4
_CERTAIN, _LIKELY = 0.9, 0.5
_NAMED = 3
_WORD = re.compile(r"[^\W\d]{2,}")
_TROUBLE = re.compile(
    r"(?<![a-z])(?<!no )(?:fail(?:ed|ure)?|error|fatal|panic|warning|exception|denied|refused|rejected"
    r"|aborted|bounced|deferred|timed out|cannot|can't|could not|unable|corrupt(?:ed)?|segfault"
    r"|out of memory)\b(?!=)",
    re.IGNORECASE,
)


class Kind(IntEnum):
    RARE, WARNING, BROKEN, ERROR, FATAL = range(5)


_BY_SEVERITY = {"warning": Kind.WARNING, "error": Kind.ERROR, "fatal": Kind.FATAL}


class _Odd(NamedTuple):
    kind: Kind
    step: Step
    found: Item | None
    is_missing: bool


@dataclass(slots=True)
class Oddity:
    """Equal odd steps, with the most surprising of them."""

    kind: Kind
    step: Step
    found: Item | None
    """None is the end."""
    is_missing: bool
    """Whether the expected item never came, though nearly certain, or likely where the sequence ended."""
    excerpt: Excerpt
    times: int = 0
    sequences: int = 0
    firsts: list[Excerpt] = field(default_factory=list)
    """A few of those sequences."""


def trained_on(labelled: Iterable[Excerpt], background: Background | None) -> Dictionary:
    """A log's lines without a case have nearly every rare template, but they are no suspect for that."""
    strays: list[Excerpt] = []

    def others() -> Iterator[Excerpt]:
        for excerpt in labelled:
            if background and excerpt.label is None:
                strays.append(excerpt)
            else:
                yield excerpt

    sample = without_suspects(sample_of(excerpt.elements for excerpt in others()))
    sample += sample_of(excerpt.elements for excerpt in strays)
    return interruptibly(lambda: train_on(sample))


class _Judge:
    def __init__(self, dictionary: Dictionary, background: Background | None) -> None:
        self._dictionary, self._is_log = dictionary, background is not None
        self._background = background or Background({}, set(), set())
        self._kind = cache(self._kind_of)
        self._errors = {
            item for item, own in self._background.severities.items() if own in ("error", "fatal")
        }

    def _kind_of(self, item: Item | None) -> Kind | None:
        """Return None for a line that only continues an entry."""
        if item is None or not self._is_log:
            return Kind.RARE
        if (severity := self._background.severities.get(item)) == CONTINUATION:
            return None
        return _BY_SEVERITY.get(severity or "", Kind.WARNING if _TROUBLE.search(str(item)) else Kind.RARE)

    def _steps(self, excerpt: Excerpt, items: Sequence[Item]) -> Iterator[_Odd]:
        """An error is always odd. Where a sequence is cut, or after a stack trace, only a grave line is."""
        least = 0 if self._errors and not self._errors.isdisjoint(items) else _LEAST_BITS
        is_case = not self._is_log or excerpt.label is not None
        begins = is_case and excerpt.skipped == 0 and excerpt.number not in self._background.headless
        ends = is_case and excerpt.ends and excerpt.number not in self._background.unfinished
        last: dict[Item | None, int] = {}
        for step in self._dictionary._odd_steps(excerpt.elements, least):
            found = items[step.at] if step.at < len(items) else None
            is_surprise = step.bits >= _LEAST_BITS and found != step.expected
            if not (is_surprise or found in self._errors) or (kind := self._kind(found)) is None:
                continue
            is_cut = (found is None and not ends) or (step.at == 0 and not begins)
            follows_trace = found is not None and step.at > 0 and self._kind(items[step.at - 1]) is None
            if kind is Kind.RARE and (is_cut or follows_trace):
                continue
            last = last or {item: at for at, item in enumerate(items)}
            is_missing = (
                (ends and is_surprise and step.at > 0)
                and step.expected not in (None, items[step.at - 1])
                and last.get(step.expected, -1) < step.at
                and step.chance >= (_LIKELY if found is None else _CERTAIN)
            )
            kind = max(kind, Kind.BROKEN) if is_missing and self._is_log else kind
            yield _Odd(kind, step, found, is_missing)

    def odd_steps(self, excerpt: Excerpt, items: Sequence[Item]) -> list[_Odd]:
        """One odd step makes the next odd too, so of a run only the gravest is kept, and every error."""
        kept, previous = list[_Odd](), -2
        for odd in self._steps(excerpt, items):
            if odd.step.at != previous + 1 or min(odd.kind, kept[-1].kind) >= Kind.ERROR:
                kept.append(odd)
            elif odd.kind > kept[-1].kind and odd.found is not None:
                kept[-1] = odd
            previous = odd.step.at
        return kept

    def key(self, odd: _Odd) -> object:
        """Templates with the same words are one oddity. Early ends differ in what they lack."""
        if odd.found is None:
            return None, odd.step.expected
        words = tuple(_WORD.findall(str(odd.found))) if self._is_log else ()
        return self._kind(odd.found), words or odd.found


def _ranked(oddities: Iterable[Oddity], steps: int) -> list[Oddity]:
    def rarity(one: Oddity) -> tuple[float, float]:
        """A step is no more surprising than its count allows."""
        most = log2(steps / one.times)
        return most if one.kind >= Kind.ERROR else min(most, one.step.bits), one.step.bits

    places, ranks = Counter[Kind](), []
    for one in sorted(oddities, key=rarity, reverse=True):
        places[one.kind] += 1
        tier = Kind.ERROR if one.kind is Kind.BROKEN else one.kind
        ranks.append(((-tier, places[one.kind], -one.kind), one))
    return [one for _, one in sorted(ranks, key=lambda pair: pair[0])]


def oddities_in(
    excerpts: Iterable[Excerpt], dictionary: Dictionary, background: Background | None
) -> list[Oddity]:
    judge, groups, steps = _Judge(dictionary, background), dict[object, Oddity](), 0
    for excerpt in excerpts:
        items, seen = items_in(excerpt.elements), set[object]()
        steps += len(items) + 1
        for odd in judge.odd_steps(excerpt, items):
            group = groups.setdefault(key := judge.key(odd), Oddity(*odd, excerpt))
            if (odd.kind, odd.step.bits) > (group.kind, group.step.bits):
                (group.kind, group.step, group.found, group.is_missing), group.excerpt = odd, excerpt
            group.times += 1
            if key not in seen:
                seen.add(key)
                group.sequences += 1
                group.firsts += [excerpt._replace(elements=[])][: len(group.firsts) <= _NAMED]
    return _ranked(groups.values(), steps)
