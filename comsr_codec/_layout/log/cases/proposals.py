"""How ids are commonly written, each as a regular expression that a user could have given."""

import re
from collections.abc import Iterator
from functools import lru_cache

NAMED, CERTAIN, LIKELY, PLAUSIBLE, UNNAMED, DOUBTFUL = 4.0, 1.0, 0.8, 0.6, 0.5, 0.4
"""How surely a candidate's spelling makes it an id."""

_UUID = r"[0-9a-fA-F]{8}(?:-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}"
_ADDRESS = r"\d{1,3}(?:\.\d{1,3}){3}"
_ID_KEY = re.compile(
    r"(?i:req(?:uest)?|trace|corr(?:elation)?|sess(?:ion)?|tx|txn|transaction|conn(?:ection)?|block|job|order|case"
    r"|[crs]id|ctx|pod)(?i:[-_. ]?(?:id|no|key))?"
)
_OTHER_ID_KEY = re.compile(
    r"(?i:.*[-_.]id|(?:.*_)?[ptu]?id|uuid|process|thread(?:_?name)?|task|instance|client|user)|.*[a-z]I[dD]"
)
_LIKE_AN_ID = re.compile(
    r"(?:[A-Za-z]+[-_]?\d{3}|(?:[A-Za-z]+[-_])?(?=\d*[a-f])(?=[a-f]*\d)[0-9a-f]{8})[\w-]*+(?![./:])"
).match
_SIGNS = r""" = |=["']?|["']: ?["']?(?=[\w-]*\d)|: |[:# ] ?#?(?=[\w-]*\d)"""
_KEYED = re.compile(rf"\b([A-Za-z][\w.-]*+)({_SIGNS})(?=[\w@.:-])", re.ASCII)
"""A key and its sign. The value is not taken, since it may be the next key, as in `root: id=7`."""
_PREFIXED = re.compile(
    rf"\b([A-Za-z]+[-_]?)({_UUID}|0x[0-9a-fA-F]{{4,}}|-?\d+(?:_\d+)*|[0-9a-f]{{6,}})(?![\w-]|\.\d)", re.ASCII
)
_SHAPES = {
    r"^\d\d-\d\d [\d:.]+ +(\d+) +\d+ [VDIWEFA] ": NAMED,  # logcat
    r"^(?:\S+ \S+ )?[VDIWEFA]/[^(]*\( *(\d+)\): ": NAMED,
    r"^\S+ \S+ (?:\[\d+\] )?(\w{6}-\w{6,11}-\w{2,4}) ": NAMED,  # Exim
    _UUID: LIKELY,
    r"\b[0-9a-f]{16,}\b": LIKELY,
    r"\b(?=\w*[a-z])(?=\w*[A-Z])(?=[A-Za-z]*\d)[A-Za-z0-9]{15,}\b": PLAUSIBLE,
    r"\b([0-9A-F]{8,}):": LIKELY,
    r"\[([0-9a-f]{6,})\]": PLAUSIBLE,
    r"[<(|] ?([0-9a-f]{6,}) ?[>)|]": PLAUSIBLE,
    r"[\w)]\[(\d+)\]:": PLAUSIBLE,
    r"[a-z]\[(\d+)\] ": UNNAMED,
    r"(?:^| )\[(\d+)\]": PLAUSIBLE,
    r" [A-Z]{2,}\((\d+)\) ": UNNAMED,
    r" (<\d+\.\d+\.\d+>) ": PLAUSIBLE,
    r"\[(main|[A-Za-z][^\[\]]*[-:#_]\d+)\]": DOUBTFUL,
    r"^(?:\[pid +)?(\d{1,7})\]? +(?:[\d:.]+ )?(?:\w+\(|<\.\.\. |--- |\+\+\+ )": PLAUSIBLE,
    r"^(\S+) \S+ \S+ \[\d": PLAUSIBLE,
    r"^\d{10}\.\d+ +\d+ (\S+) \w+/\d{3} ": NAMED,  # Squid
    _ADDRESS: DOUBTFUL,
    r" \*(\d+) ": DOUBTFUL,
    r":(\d+)\):": DOUBTFUL,
    r"\b[a-z]+_\d+(?:_[a-z\d]+){2,}": DOUBTFUL,
}
_FORMATS = (
    ("postfix", r"\]: ([0-9A-F]{6,}|(?=\w*\d)\w{12,}): "),
    ('" pod="', r' pod="([^"]+)"'),  # klog
    ("8=FIX", r"[\x01|]11=([^\x01|]+)"),
    ("# User@Host", r"^# User@Host: .* Id: +(\d+)"),  # MySQL
    ("# Thread_id", r"^# Thread_id: +(\d+)"),  # MariaDB
    ("####<", r"> <([^<> ]{20,})> <\d{13}> "),  # WebLogic
    (" status ", r"^\S+ \S+ (?:status \S+|install|upgrade|configure|trigproc|remove|purge) (\S+) "),  # dpkg
    (" [ALPM] ", r" \[ALPM\] [a-z]+ed (\S+) \("),  # pacman
)
"""Ids that a format's documentation names, each after some text that its lines have."""
_TAB_CELLS = r"^(?:[^\t]*\t){%d}([A-Za-z0-9]{15,})\t"


@lru_cache(maxsize=1024)
def _named(key: str) -> float:
    if _ID_KEY.fullmatch(re.split(r"[./]", key)[-1]) or _ID_KEY.fullmatch(key):
        return CERTAIN
    return PLAUSIBLE if _OTHER_ID_KEY.fullmatch(key) else 0


def key_certainty(key: str, text: str, start: int = 0) -> float:
    """Return how surely a key names an id, or 0. Under any key, its value in the text may look like one."""
    return _named(key) or (UNNAMED if _LIKE_AN_ID(text, start) else 0)


def _prefixed(prefix: str, rest: str) -> tuple[str, float]:
    named = _ID_KEY.fullmatch(prefix.rstrip("-_"))
    certainty = CERTAIN if named or (len(rest) >= 6 and not prefix.isalpha()) else DOUBTFUL
    if certainty == DOUBTFUL and len(rest) >= 4 and not prefix.isalpha():
        certainty = PLAUSIBLE
    if re.fullmatch(_UUID, rest):
        return prefix + _UUID, certainty
    if rest.startswith("0x"):
        return (r"\b[A-Z]" + prefix[1:] if len(prefix) == 2 else prefix) + "0x[0-9a-fA-F]+", certainty
    if re.search("[a-f]|^0....", rest):
        # A prefix that could be part of the id would be tried all along a long run of its digits.
        return (r"\b" if re.fullmatch("[a-f]+", prefix) else "") + prefix + r"[0-9a-f]+\b", certainty
    sign = "-?" if prefix.endswith("_") else ""
    return (r"\b" if len(prefix) < 4 else "") + prefix + sign + (
        r"\d[\d_]*" if "_" in rest else r"\d+"
    ), certainty


def proposals(line: str) -> Iterator[tuple[str, float]]:
    yield from ((pattern, NAMED) for sign, pattern in _FORMATS if sign in line)
    for found in _KEYED.finditer(line):
        key, sign = found.groups()
        value = found.end() if "=" in sign or line[found.start() - 1] == "[" else len(line)
        if certainty := key_certainty(key, line, value) or PLAUSIBLE * (f"[{key}=" in line):
            start = r"\b" + re.escape(key) + sign
            yield (
                start + (r"([\w@./:-]*\w)" if "=" in sign else r"([\w-]*\d[\w-]*(?:\.\d+)*)"),
                certainty - ("=" not in sign and certainty > UNNAMED) / 11,
            )
    for prefix, rest in _PREFIXED.findall(line):
        if len(prefix + rest) > 3:  # and so not x64
            yield _prefixed(prefix, rest)
    yield from ((pattern, certainty) for pattern, certainty in _SHAPES.items() if re.search(pattern, line))
    for place, cell in enumerate(line.split("\t")[:3] if "\t" in line else ()):
        if len(cell) >= 15 and cell.isalnum():
            yield _TAB_CELLS % place, LIKELY
    for place, word in enumerate(line.split(None, 5)[:5]):
        if word.isdecimal() and len(word) <= 7:
            yield rf"^\s*(?:\S+\s+){{{place}}}(\d{{1,7}})\s", DOUBTFUL


def column_proposals(line: str) -> Iterator[tuple[str, float]]:
    """A W3C log lists its columns."""
    if line.startswith("#Fields: ") and "c-ip" in (names := line.split()[1:]):
        yield rf"^(?:\S+\s){{{names.index('c-ip')}}}(\S+)", NAMED
