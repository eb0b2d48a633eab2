"""Finding the id that ties a log's lines together.

Each proposal is tried on a sample, and must be in many entries and come back in several. The less its
spelling says, the more it has to prove: that the last template of its case foretells the next one better
than the line before does.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from math import log2

from ...._items import charset
from .labels import Case
from .proposals import CERTAIN, DOUBTFUL, LIKELY, NAMED, UNNAMED, column_proposals, key_certainty, proposals

FEW_ENTRIES = 32
"""With fewer, an id has hardly had the time to come back."""

_PROPOSING_LINES, _PROPOSING_BYTES = 40, 400
_MOST_TRIED = 8
_LEAST_COVERAGE, _LEAST_RECURRENCE, _LARGEST_CASE = 0.4, 0.4, 0.97
_LEAST_GAIN = 0.15
_MOST_MERIT = 3
"""Times the certainty."""
_IN_USE = 2.0
"""The case that is in use counts so many times its merit."""


def _bits(pairs: Counter[tuple[object, object]]) -> float:
    """Roughly what the second of each pair costs, given the first, for one who has to learn it."""
    firsts: Counter[object] = Counter()
    for (first, _), count in pairs.items():
        firsts[first] += count
    return sum(count * log2(firsts[first] / count) + 4 for (first, _), count in pairs.items())


def _gain(labels: Sequence[object], templates: Sequence[object]) -> float:
    """Return the share of the templates' bits that following each case saves."""
    last: dict[object, object] = {}
    by_case: Counter[tuple[object, object]] = Counter()
    for label, template in zip(labels, templates, strict=True):
        by_case[last.get(label), template] += 1
        last[label] = template
    repeats = sum(count for (first, second), count in by_case.items() if first == second)
    if repeats > 0.7 * len(labels):  # it tells the kind of message, and ties nothing together
        return 0
    return 1 - _bits(by_case) / _bits(Counter(zip([None, *templates], templates, strict=False)))


def _least_coverage(certainty: float) -> float:
    return 0 if certainty == NAMED else _LEAST_COVERAGE / (1 + (certainty == CERTAIN))


def _is_code(labels: Sequence[int], templates: Sequence[object]) -> bool:
    """Whether labels and templates go together one to one, as a message's number does with its text."""
    pairs = Counter(pair for pair in zip(labels, templates, strict=True) if pair[0])
    by_label, by_template = dict[int, int](), dict[object, int]()
    for (label, template), count in reversed(pairs.most_common()):
        by_label[label] = by_template[template] = count
    return min(sum(by_label.values()), sum(by_template.values())) >= 0.9 * pairs.total()


def _come_and_go(labels: Sequence[int]) -> bool:
    """Whether a label is mostly in use for only a short stretch, as a request's is and a host's is not."""
    places = [*enumerate(labels)]
    firsts, lasts = ({label: at for at, label in own if label} for own in (places[::-1], places))
    return 5 * sum(lasts[label] - first for label, first in firsts.items()) < len(firsts) * len(labels)


def _merit(labels: Sequence[int], templates: Sequence[object], certainty: float) -> float:
    """Rate a candidate by the label that it gives each entry, where 0 is none. A merit of 0 rules it out."""
    sizes = Counter(labels)
    covered = len(labels) - sizes.pop(0, 0)
    if not covered or covered < _least_coverage(certainty) * len(labels):
        return 0
    recurrence = sum(size for size in sizes.values() if size > 1) / covered
    plain = recurrence >= _LEAST_RECURRENCE and max(sizes.values()) <= _LARGEST_CASE * covered
    if not plain and certainty < NAMED and (len(labels) >= FEW_ENTRIES or certainty < LIKELY):
        return 0
    gain = max(_gain(labels, templates), 0)
    if certainty <= DOUBTFUL and (gain < _LEAST_GAIN or len(labels) < FEW_ENTRIES):
        return 0
    if certainty == UNNAMED and gain < _LEAST_GAIN and not _come_and_go(labels):
        return 0
    if not gain and plain and certainty < CERTAIN and _is_code(labels, templates):
        return 0
    return certainty * covered / len(labels) * (1 + recurrence) * (1 + gain / 2)


def candidates(
    keys: Mapping[str, str], lines: Sequence[bytes], columns: Iterable[str]
) -> Iterator[tuple[Case, float]]:
    """Yield the likeliest of each kind first: from keys and a value of each, listed columns, and lines."""
    yield from sorted(
        ((Case(key, True), own) for key, value in keys.items() if (own := key_certainty(key, value))),
        key=lambda c: -c[1],
    )
    yield from ((Case(pattern), own) for line in columns for pattern, own in column_proposals(line))
    proposed: Counter[tuple[str, float]] = Counter()
    # An uneven step does not keep to one line of entries that have several.
    step = len(lines) // _PROPOSING_LINES + 0.7 if len(lines) > _PROPOSING_LINES else 1
    proposing = [lines[int(step * at)] for at in range(int(len(lines) / step))]
    for line in proposing:
        proposed.update(dict.fromkeys(proposals(charset.decode(line[:_PROPOSING_BYTES], "")), 1))
    common = [own for own, count in proposed.items() if 2 * count >= _least_coverage(own[1]) * len(proposing)]
    for pattern, certainty in sorted(common, key=lambda c: -c[1] * proposed[c])[:_MOST_TRIED]:
        yield Case(pattern), certainty


def best_case(
    proposed: Iterable[tuple[Case, float]],
    labels_of: Callable[[Case], Sequence[int]],
    templates: Sequence[object],
    in_use: Case | None,
) -> Case | None:
    best, best_merit = in_use, 0.0
    for case, certainty in proposed:
        weight = _IN_USE if case == in_use else 1
        if weight * _MOST_MERIT * certainty > best_merit:
            own = weight * _merit(labels_of(case), templates, certainty)
            best, best_merit = (case, own) if own > best_merit else (best, best_merit)
    return best
