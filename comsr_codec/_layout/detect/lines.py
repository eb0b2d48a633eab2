"""Working out a file with one sequence to a line: its separators, labels and header."""

import re
from typing import NamedTuple

from ..content import Layout
from ..dialect import LineDialect, Reading
from . import names
from .binary import NO_SEQUENCES
from .sample import NUMBER, Line, Sample, most

_SEPARATORS = "\t,;|"
_PREAMBLE_WITHIN = 8
_QUOTED = re.compile(r'"(?:[^"]|"")*"|\[[^\[\]]*[,\'][^\[\]]*\]')
_WORD = re.compile(r"[^ \t,;|\"']+")
_PROSE = re.compile(r"[a-z)\]\"'][.,;:!?]$|^[^\w\x80-\xff]+$|^<\w.*>")


class _Split(NamedTuple):
    """An empty separator means blanks, and an empty label separator no labels."""

    separator: str = ""
    label_separator: str = ""
    label_last: bool = False

    def sides(self, text: str) -> tuple[str, str]:
        """Return the label and the list."""
        if self.label_separator == " ":
            text = text.strip().replace("\t", " ")
        at = _masked(text).find(self.label_separator) if self.label_separator else -1
        if at < 0:
            return "", text
        first, second = text[:at].strip(' "'), text[at + 1 :].strip(" \t,;")
        return (second.strip('"'), first) if self.label_last else (first, second)

    def items(self, text: str) -> list[str]:
        listed = self.sides(text)[1]
        cells = (listed.strip('"[]') if self.label_separator else listed).split(self.separator or None)
        return [item for cell in cells if (item := cell.strip(" \t\"'"))]


def _masked(text: str) -> str:
    """Blot out what is in quotes or brackets."""
    return _QUOTED.sub(lambda match: "x" * len(match[0]), text)


def _numeric(words: list[str], share: float) -> bool:
    return most(len(list(filter(NUMBER.fullmatch, words))), len(words), share)


def _item_separator(lists: list[str]) -> str:
    plural = [
        text for text in (_masked(text).strip(" \t,;") for text in lists) if len(_WORD.findall(text)) > 1
    ]
    counts = {separator: sum(separator in text for text in plural) for separator in _SEPARATORS}
    best = max(counts, key=counts.__getitem__)
    if not most(counts[best], len(plural)):
        return ""
    return "" if best == "\t" and _numeric([word for text in plural for word in text.split()], 0.9) else best


def _labelled_split(texts: list[str]) -> _Split | None:
    """Look for two cells, one of which is a list."""
    masked = [_masked(text).strip(" ") for text in texts]
    for separator in _SEPARATORS:
        pairs = sum(
            separator in text and text.rstrip(separator + " ").count(separator) <= 1 for text in masked
        )
        if not most(pairs, len(texts), 0.7):
            continue
        sides = [_Split("", separator).sides(text) for text in texts]
        firsts, seconds = ([len(_WORD.findall(pair[side])) for pair in sides if pair[0]] for side in (0, 1))
        label_last = sum(firsts) > 1.5 * len(firsts) and max(seconds, default=0) == 1
        listed = sum(seconds) > sum(firsts) and (
            most(firsts.count(1), len(firsts), 0.7) or sum(seconds) > 2 * sum(firsts)
        )
        if label_last or listed:
            lists = [pair[not label_last].strip('"[]') for pair in sides if pair[0]]
            return _Split(_item_separator(lists), separator, label_last)
    return None


def _starts_with_label(rows: list[list[str]]) -> bool:
    """Whether the first items are words that never come again, while the others recur."""
    firsts, rest = [row[0] for row in rows if row], [item for row in rows for item in row[1:]]
    if len(set(firsts)) < len(firsts) or not set(firsts).isdisjoint(rest) or _numeric(firsts, 0.2):
        return False
    return (len(firsts) > 1 and _numeric(rest, 1)) or (
        len(firsts) >= 8 and 0 < 2 * len(set(rest)) <= len(rest)
    )


def _split_of(texts: list[str], header: list[str]) -> _Split:
    if split := _labelled_split(texts):
        return split
    split = _Split(_item_separator(texts))
    rows = [split.items(text) for text in texts]
    if not split.separator and most(sum(bool(row) and row[0].endswith(":") for row in rows), len(rows), 0.9):
        return _Split("", ":")
    if (len(header) > 1 and header[0] in names.LABEL_NAMES) or _starts_with_label(rows):
        return _Split(split.separator, split.separator or " ")
    return split


def _named_header(line: Line) -> list[str]:
    """Return the line's names if it is a header such as `id,events`."""
    for pattern in (r"[\t,;|]", r"\s"):
        cells = [name for cell in re.split(pattern, line.text) if (name := names.plain(cell))]
        if 1 <= len(cells) <= 2 and sum(cell in names.LIST_NAMES for cell in cells) == 1:
            return cells if names.LIST_NAMES.union(names.LABEL_NAMES).issuperset(cells) else []
    return []


def _title_lines(lines: list[Line]) -> int:
    """Count the leading lines that are unlike all the lines after them."""
    reach = min(_PREAMBLE_WITHIN, len(lines) // 2)
    if len(lines) < 3:
        return 0
    split = _split_of([line.text for line in lines[reach:]], [])
    rows = [split.items(line.text) for line in lines]
    numeric = _numeric([item for row in rows[reach:] for item in row], 0.99)
    for count in range(reach, 0, -1):
        set_apart = lines[count].after_blank and not any(line.after_blank for line in lines[count + 1 :])
        if numeric:
            worded = [bool(row) and not _numeric(row, 0.6) for row in rows[:count]]
            if worded[0] and (set_apart or worded[-1]):
                return count
            continue
        items = [item for row in rows[count:] for item in row]
        unlabelled = split.label_separator and not any(split.sides(line.text)[0] for line in lines[:count])
        titled = set_apart and re.match(r'"?[A-Z][a-z]+\b', lines[0].text) and len(set(items)) < len(items)
        if (unlabelled or titled) and set(items).isdisjoint(item for row in rows[:count] for item in row):
            return count
    return 0


def _is_prose(rows: list[list[str]], split: _Split) -> bool:
    """Whether it is sentences, code or an encoded blob."""
    items = [item for row in rows for item in row]
    words = " ".join(items).split()
    blob = len(set(items)) == len(items) == len(rows) > 3 and most(
        sum(len(i) >= 60 for i in items), len(items)
    )
    punctuated = len(list(filter(_PROSE.search, words)))
    return (
        blob
        or (punctuated > 1 and most(punctuated, len(words), 0.04))
        or (bool(split.separator) and len(words) > 5 * len(items))
    )


def read_lines(sample: Sample, *, forced: bool) -> Reading:
    lines = sample.unmarked()
    numeric = _numeric(
        [word for line in lines for word in _WORD.findall(line.text)[1:] or [line.text.strip()]], 0.7
    )
    if not numeric:
        lines = sample.lines
    headers = [_named_header(line) for line in lines[:_PREAMBLE_WITHIN]]
    header = next(filter(None, headers), [])
    skipped = headers.index(header) + 1 if header else _title_lines(lines)
    texts = [line.text for line in lines[skipped:]]
    split = _split_of(texts, header)
    if not forced and (not lines or _is_prose([split.items(text) for text in texts], split)):
        return Reading(None, note=NO_SEQUENCES)
    bracketed = most(sum(split.sides(text)[1].lstrip('"').startswith("[") for text in texts), len(texts), 0.9)
    dialect = LineDialect(
        Layout.LINES,
        ord(split.separator or "\0"),
        ord(split.label_separator or "\0"),
        split.label_last,
        brackets=bracketed and bool(split.label_separator),
        comments=numeric,
        header=lines[skipped - 1].text.strip(" \t").encode("latin-1") if header else b"",
    )
    return Reading(dialect, lines[skipped - 1].end if skipped else 0)
