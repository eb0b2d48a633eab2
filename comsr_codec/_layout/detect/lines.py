"""Working out a file with one sequence to a line: its separators, labels and header."""

import re
from itertools import pairwise
from typing import NamedTuple

from ..dialect import Confidence, Reading
from ..layouts import Layout
from ..lines import LineDialect
from . import cells, names
from .sample import NUMBER, Line, Sample, most, spelling

_SEPARATORS = "\t,;|"
_PREAMBLE_WITHIN = 8
_WIDEST_DOUBTED = 8
_MAY_BE_TABLE = (
    "took each line as a sequence of {} items; if they are columns, pass their numbers to --case and --event"
)
_LIST_NAME = re.compile("|".join(sorted(names.LIST_NAMES)))
_NUMBERED_COLUMNS = re.compile(r'[" ]*(?:Unnamed: 0)?"?[\t,;|]"?0\b')
_QUOTED = re.compile(r'"(?:[^"]|"")*"|\[[^\[\]]*[,\'][^\[\]]*\]')
_WORD = re.compile(r"[^ \t,;|\"']+")
_CAPITALISED = re.compile(r'"?[A-Z][a-z]+\b')
_PROSE = re.compile(r"[a-z)\]\"'][.,;:!?]$|^[^\w\x80-\xff]+$|^<\w.*>")


class _Split(NamedTuple):
    """An empty separator means blanks, and an empty label separator no labels."""

    separator: str = ""
    label_separator: str = ""
    label_cell: int = 0
    items_cell: int = 0

    def sides(self, text: str) -> tuple[str, str]:
        """Return the label and the list."""
        if not self.label_separator:
            return "", text
        if self.label_separator == " ":
            text = text.strip().replace("\t", " ")
        masked = _masked(text)
        if self.label_separator not in masked:
            return "", text
        ends = [-1, *(match.start() for match in re.finditer(re.escape(self.label_separator), masked))]
        if self.label_cell == self.items_cell:
            return text[: ends[1]].strip(' "'), text[ends[1] + 1 :].strip(" \t,;")
        parts = [text[start + 1 : end] for start, end in pairwise([*ends, len(text)])]
        label, listed = ("".join(parts[at : at + 1]) for at in (self.label_cell, self.items_cell))
        return label.strip(' "'), listed.strip()

    def separated(self, texts: list[str]) -> "_Split":
        """Return this split with the item separator that the lines' lists have."""
        lists = [listed.strip('"[]') for label, listed in map(self.sides, texts) if label]
        split = self._replace(separator=_item_separator(lists))
        quoted_list = split.separator == split.label_separator and split.label_cell == split.items_cell
        return split._replace(items_cell=1) if quoted_list else split

    def items(self, text: str) -> list[str]:
        listed = self.sides(text)[1]
        parts = (listed.strip('"[]') if self.label_separator else listed).split(self.separator or None)
        return [item for cell in parts if (item := cell.strip(" \t\"'"))]


def _masked(text: str) -> str:
    """Blot out what is in quotes or brackets."""
    return _QUOTED.sub(lambda match: "x" * len(match[0]), text) if '"' in text or "[" in text else text


def is_numeric(words: list[str], share: float) -> bool:
    return most(len(list(filter(NUMBER.fullmatch, words))), len(words), share)


def _item_separator(lists: list[str]) -> str:
    plural = [
        text for text in (_masked(text).strip(" \t,;") for text in lists) if len(_WORD.findall(text)) > 1
    ]
    counts = {separator: sum(separator in text for text in plural) for separator in _SEPARATORS}
    best = max(counts, key=counts.__getitem__)
    if not most(counts[best], len(plural)):
        return ""
    return (
        "" if best == "\t" and is_numeric([word for text in plural for word in text.split()], 0.9) else best
    )


def _labelled_split(texts: list[str]) -> _Split | None:
    """Look for two cells, one of which is a list."""
    masked = [_masked(text).strip(" ") for text in texts]
    for separator in _SEPARATORS:
        pairs = sum(
            separator in text and text.rstrip(separator + " ").count(separator) <= 1 for text in masked
        )
        if not most(pairs, len(texts), 0.6):
            continue
        sides = [_Split("", separator).sides(text) for text in texts]
        firsts, seconds = ([len(_WORD.findall(pair[side])) for pair in sides if all(pair)] for side in (0, 1))
        label_last = sum(firsts) > 1.5 * len(firsts) and max(seconds, default=0) == 1
        listed = sum(seconds) > sum(firsts) and (
            most(firsts.count(1), len(firsts), 0.7) or sum(seconds) > 2 * sum(firsts)
        )
        if label_last or listed:
            return _Split("", separator, label_cell=int(label_last)).separated(texts)
    return None


def _starts_with_label(rows: list[list[str]]) -> bool:
    """Whether the first items are words that never come again, while the others recur."""
    firsts, rest = [row[0] for row in rows if row], [item for row in rows for item in row[1:]]
    if len(set(firsts)) < len(firsts) or not set(firsts).isdisjoint(rest) or is_numeric(firsts, 0.2):
        return False
    return (len(firsts) > 1 and is_numeric(rest, 1)) or (
        len(firsts) >= 8 and 0 < 2 * len(set(rest)) <= len(rest)
    )


def _split_of(texts: list[str], header: _Split | None = None) -> _Split:
    if header and header.label_cell != header.items_cell:
        return header.separated(texts)
    if header and header.separator:
        return header
    if split := _labelled_split(texts):
        return split
    split = _Split(_item_separator(texts))
    rows = [split.items(text) for text in texts]
    if not split.separator and most(sum(bool(row) and row[0].endswith(":") for row in rows), len(rows), 0.9):
        return _Split("", ":")
    if (header and header.label_separator) or _starts_with_label(rows):
        return _Split(
            split.separator,
            header.label_separator if header and header.label_separator else split.separator or " ",
        )
    return split


def _named_header(line: Line) -> _Split | None:
    """If the line is a header such as `id,events`, return what it tells of the split."""
    if not _LIST_NAME.search(names.plain(line.text)) and not _NUMBERED_COLUMNS.match(line.text):
        return None
    separator = next((separator for separator in _SEPARATORS if separator in line.text), " ")
    header = (
        line.text.strip(" " if line.text.lstrip(" ")[0] == separator else " \t,;")
        .rstrip(" \t,;")
        .split(separator)
    )
    plains = [names.plain(cell) for cell in header]
    indexed = len(plains) > 1 and plains[0] in ("", "unnamed0")  # as pandas writes its index
    if indexed and len(plains) > 2 and plains[1:] == [str(n) for n in range(len(plains) - 1)]:
        return _Split(separator, separator)
    lists = [at for at, name in enumerate(plains) if name in names.LIST_NAMES]
    label = names.best_label(header)
    label = 0 if label is None and indexed else label
    if len(lists) != 1 or (separator == " " and len(plains) > 2):
        return None
    if label is None:
        return _Split() if len(plains) == 1 and plains[0].startswith(("sequence", "event")) else None
    return _Split("", separator) if (label, len(plains)) == (0, 2) else _Split("", separator, label, lists[0])


def read_headed_lines(sample: Sample) -> Reading | None:
    """A table's column may be called `sequence` too, but then its ids recur and its cells are no lists."""
    for at, line in enumerate(sample.lines[:_PREAMBLE_WITHIN]):
        if (header := _named_header(line)) is not None:
            texts = [line.text for line in sample.lines[at + 1 :]]
            split = _split_of(texts, header)
            labels = {split.sides(text)[0] for text in texts}
            if header.separator:  # numbered columns are sequences only if they share their items
                rows = [split.items(text) for text in texts]
                if len({len(row) for row in rows}) == 1 and not _share_items(rows):
                    return None
            if len(labels) == len(texts) or any(len(split.items(text)) > 1 for text in texts):
                return _read(sample, forced=True)
            return None
    return None


def _share_items(rows: list[list[str]]) -> bool:
    return any(not set(left).isdisjoint(right) for left, right in pairwise(cells.columns_of(rows)))


def title_lines(lines: list[Line]) -> int:
    """Count the leading lines that are unlike all the lines after them."""
    reach = min(_PREAMBLE_WITHIN, len(lines) // 2)
    if len(lines) < 3:
        return 0
    split = _split_of([line.text for line in lines[reach:]])
    rows = [split.items(line.text) for line in lines]
    labels = [split.sides(line.text)[0] for line in lines]
    numeric = is_numeric([item for row in rows[reach:] for item in row], 0.99)
    numbered = [any(map(str.isdigit, label)) for label in labels]
    for count in range(reach, 0, -1):
        set_apart = lines[count].after_blank and not any(line.after_blank for line in lines[count + 1 :])
        if numeric:
            worded = [
                not (is_numeric(rows[at], 0.6) or (numbered[at] and not rows[at])) for at in range(count)
            ]
            if worded[0] and (set_apart or worded[-1]) and (any(rows[:count]) or all(numbered[count:])):
                return count
            continue
        items = [item for row in rows[count:] for item in row]
        unlabelled = split.label_separator and not any(labels[:count])
        unnumbered = len(lines) > 3 and all(numbered[count:]) and not any(numbered[:count])
        alone = set_apart or not any(_CAPITALISED.match(line.text) for line in lines[count:])
        titled = (
            lines[count].after_blank
            and alone
            and _CAPITALISED.match(lines[0].text)
            and len(set(items)) < len(items)
        )
        if (unlabelled or unnumbered or titled) and set(items).isdisjoint(
            item for row in rows[:count] for item in row
        ):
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


def _doubt(rows: list[list[str]], split: _Split) -> str:
    width = len(rows[0]) if rows else 0
    if (
        split.label_separator
        or len(rows) < 3
        or not 2 <= width <= _WIDEST_DOUBTED
        or any(len(row) != width for row in rows)
    ):
        return ""
    return _MAY_BE_TABLE.format(width) if cells.may_be_columns(rows) else ""


def guess_lines(sample: Sample) -> Reading | None:
    return _read(sample, forced=sample.hints.format == "lines")


def _read(sample: Sample, *, forced: bool) -> Reading | None:
    lines = sample.unmarked()
    numeric = is_numeric(
        [word for line in lines for word in _WORD.findall(line.text)[1:] or [line.text.strip()]], 0.7
    )
    if not numeric:
        lines = sample.lines
    headers = [_named_header(line) for line in lines[:_PREAMBLE_WITHIN]]
    header = next((header for header in headers if header is not None), None)
    skipped = headers.index(header) + 1 if header else title_lines(lines)
    texts = [line.text for line in lines[skipped:]]
    split = _split_of(texts, header)
    rows = [split.items(text) for text in texts]
    if not forced and (not lines or _is_prose(rows, split)):
        return None
    bracketed = most(sum(split.sides(text)[1].lstrip('"').startswith("[") for text in texts), len(texts), 0.9)
    dialect = LineDialect(
        Layout.LINES,
        ord(split.separator or "\0"),
        ord(split.label_separator or "\0"),
        split.label_cell,
        split.items_cell,
        brackets=bracketed and bool(split.label_separator),
        comments=numeric,
        header=spelling(lines[skipped - 1].text.strip(" \t")) if header else b"",
    )
    preamble = lines[skipped - 1].end if skipped else 0
    if forced:
        return Reading(dialect, preamble, confidence=Confidence.SURE)
    return Reading(dialect, preamble, _doubt(rows, split))
