"""Finding the id that ties a log's lines together, as a regular expression that a user could have given.

Candidates come from how ids are commonly written. Each is then tried on a sample, and must be in
most entries and come back in several. The less its spelling says, the more it has to prove: that
the last template of its case foretells the next one better than the line before does.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache
from math import log2

from ..._errors import OptionError
from .templates import rough_templates

NO_CASE = ""
"""The label of the lines that belong to no case. They are one sequence."""

CERTAIN, LIKELY, PLAUSIBLE, DOUBTFUL = 1.0, 0.8, 0.6, 0.4
"""How surely a candidate's spelling makes it an id."""

FEW_ENTRIES = 32
"""With fewer, an id has hardly had the time to come back."""

PATTERN_SIGN = re.compile(r"[\\^*(\[]").search
"""Shows that a --case may be a regular expression, and not only the name of a key or a column."""

_PROPOSING_ENTRIES, _PROPOSING_BYTES = 40, 400
_MOST_TRIED = 8
_LEAST_COVERAGE, _LEAST_RECURRENCE, _LARGEST_CASE = 0.4, 0.4, 0.97
_LEAST_GAIN = 0.15
_MOST_MERIT = 3
"""Times the certainty."""

_UUID = r"[0-9a-fA-F]{8}(?:-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}"
_ADDRESS = r"\d{1,3}(?:\.\d{1,3}){3}"
_ID_KEY = re.compile(
    r"(?i:req(?:uest)?|trace|corr(?:elation)?|sess(?:ion)?|tx|txn|transaction|conn(?:ection)?|block|job|order|case"
    r"|[crs]id)(?i:[-_. ]?(?:id|no|key))?"
)
_OTHER_ID_KEY = re.compile(
    r"(?i:.*[-_.]id|[ptu]?id|uuid|process|thread|task|instance|client|user)|.*[a-z]I[dD]"
)
_SIGNS = r""" = |=["']?|["']: ?["']?(?=[\w-]*\d)|: |[:# ] ?#?(?=[\w-]*\d)"""
_KEYED = re.compile(rf"\b([A-Za-z][\w.-]*+)({_SIGNS})(?=[\w@.:-])", re.ASCII)
"""A key and its sign. The value is not taken, since it may be the next key, as in `root: id=7`."""
_PREFIXED = re.compile(
    rf"\b([A-Za-z]+[-_]?)({_UUID}|0x[0-9a-fA-F]{{4,}}|-?\d+(?:_\d+)*|[0-9a-f]{{6,}})(?![\w-]|\.\d)", re.ASCII
)
_SHAPES = {
    _UUID: LIKELY,
    r"\b[0-9a-f]{16,}\b": LIKELY,
    r"\b(?=\w*[a-z])(?=\w*[A-Z])(?=[A-Za-z]*\d)[A-Za-z0-9]{15,}\b": PLAUSIBLE,
    r"\b([0-9A-F]{8,}):": LIKELY,
    r"\[([0-9a-f]{6,})\]": PLAUSIBLE,
    r"[<(|] ?([0-9a-f]{6,}) ?[>)|]": PLAUSIBLE,
    r"[\w)]\[(\d+)\]:": PLAUSIBLE,
    r" \[(\d+)\]": PLAUSIBLE,
    r"^(?:\[pid +)?(\d{1,7})\]? +(?:[\d:.]+ )?(?:\w+\(|<\.\.\. |--- |\+\+\+ )": PLAUSIBLE,
    r"^(\S+) \S+ \S+ \[\d": PLAUSIBLE,
    _ADDRESS: DOUBTFUL,
    r" \*(\d+) ": DOUBTFUL,
    r":(\d+)\):": DOUBTFUL,
    r"\b[a-z]+_\d+(?:_[a-z\d]+){2,}": DOUBTFUL,
}
_TAB_CELLS = r"^(?:[^\t]*\t){%d}([A-Za-z0-9]{15,})\t"


@lru_cache(maxsize=1024)
def key_certainty(key: str) -> float:
    """Return how surely a key names an id, or 0."""
    if _ID_KEY.fullmatch(re.split(r"[./]", key)[-1]) or _ID_KEY.fullmatch(key):
        return CERTAIN
    return PLAUSIBLE if _OTHER_ID_KEY.fullmatch(key) else 0


def _prefixed(prefix: str, rest: str) -> tuple[str, float]:
    named = _ID_KEY.fullmatch(prefix.rstrip("-_"))
    certainty = CERTAIN if named or (len(rest) >= 6 and not prefix.isalpha()) else DOUBTFUL
    if re.fullmatch(_UUID, rest):
        return prefix + _UUID, certainty
    if rest.startswith("0x"):
        return (r"\b[A-Z]" + prefix[1:] if len(prefix) == 2 else prefix) + "0x[0-9a-fA-F]+", certainty
    if re.search("[a-f]", rest):
        # A prefix that could be part of the id would be tried all along a long run of its digits.
        return (r"\b" if re.fullmatch("[a-f]+", prefix) else "") + prefix + r"[0-9a-f]+\b", certainty
    sign = "-?" if prefix.endswith("_") else ""
    return (r"\b" if len(prefix) < 4 else "") + prefix + sign + (
        r"\d[\d_]*" if "_" in rest else r"\d+"
    ), certainty


def _proposals(line: str) -> Iterator[tuple[str, float]]:
    for key, sign in _KEYED.findall(line):
        if certainty := key_certainty(key):
            start = r"\b" + re.escape(key) + sign
            yield (
                start + (r"([\w@.:-]*\w)" if "=" in sign else r"([\w-]*\d[\w-]*)"),
                certainty - ("=" not in sign) / 10,
            )
    for prefix, rest in _PREFIXED.findall(line):
        yield _prefixed(prefix, rest)
    yield from ((pattern, certainty) for pattern, certainty in _SHAPES.items() if re.search(pattern, line))
    for place, cell in enumerate(line.split("\t")[:3] if "\t" in line else ()):
        if len(cell) >= 15 and cell.isalnum():
            yield _TAB_CELLS % place, LIKELY
    for place, word in enumerate(line.split(None, 5)[:5]):
        if word.isdecimal() and len(word) <= 7:
            yield rf"^\s*(?:\S+\s+){{{place}}}(\d{{1,7}})\s", DOUBTFUL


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


def compile_case(pattern: str) -> re.Pattern[str]:
    try:
        return re.compile(pattern)
    except (re.error, RecursionError, OverflowError) as error:
        raise OptionError(
            f"the case of a log is a regular expression, and {pattern!r} is none: {error}"
        ) from None


def labels_in(lines: Sequence[str], pattern: re.Pattern[str]) -> list[str]:
    """A line's label is the first group, else the whole match."""
    group = min(pattern.groups, 1)
    return [(found and found[group]) or NO_CASE for found in map(pattern.search, lines)]


def merit(labels: Sequence[object], templates: Sequence[object], certainty: float) -> float:
    """Rate a candidate by the label that it gives each entry. 0 means that it is no case."""
    sizes = Counter(labels)
    covered = len(labels) - sizes.pop(NO_CASE, 0)
    if not covered or covered < _LEAST_COVERAGE * len(labels):
        return 0
    recurrence = sum(size for size in sizes.values() if size > 1) / covered
    plain = recurrence >= _LEAST_RECURRENCE and max(sizes.values()) <= _LARGEST_CASE * covered
    if not plain and (len(labels) >= FEW_ENTRIES or certainty < LIKELY):
        return 0
    gain = max(_gain(labels, templates), 0)
    if certainty <= DOUBTFUL and (gain < _LEAST_GAIN or len(labels) < FEW_ENTRIES):
        return 0
    return certainty * covered / len(labels) * (1 + recurrence) * (1 + gain / 2)


def find_case(entries: Sequence[str]) -> str | None:
    """Return the best pattern, if any is good."""
    proposed: Counter[tuple[str, float]] = Counter()
    proposing = entries[:: len(entries) // _PROPOSING_ENTRIES + 1]
    for line in proposing:
        proposed.update(dict.fromkeys(_proposals(line[:_PROPOSING_BYTES]), 1))
    common = [
        candidate for candidate, count in proposed.items() if 2 * count >= _LEAST_COVERAGE * len(proposing)
    ]
    templates = rough_templates(entries if common else [])
    best, best_merit = None, 0.0
    for pattern, certainty in sorted(common, key=lambda c: -c[1] * proposed[c])[:_MOST_TRIED]:
        if _MOST_MERIT * certainty > best_merit:
            labels = labels_in(entries, re.compile(pattern))
            if (own := merit(labels, templates, certainty)) > best_merit:
                best, best_merit = pattern, own
    return best
