"""The layouts by id (README.md, Ids; blocks.md, 9). A new one is a module and a row."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from .events import read_events
from .head import Head
from .lines import read_lines
from .rows.details import read_rows
from .sections import Label
from .streams import Section
from .text import read_text


class Layout(NamedTuple):
    name: str
    read_text: Callable[[Section, Head, list[bytes], list[Label], list[list[int]]], Iterable[bytes]]
    """Gives the text in parts, from the details section, head, alphabet, labels and sequences."""
    has_sequences: bool = True
    all_labelled: bool = False


def read_raw(section: Section, head: Head, *_: object) -> list[bytes]:
    return [section.plain(head.text_size)]


LAYOUTS = {
    0: Layout("raw", read_raw, has_sequences=False),
    1: Layout("spmf", read_lines),
    2: Layout("lines", read_lines),
    3: Layout("jsonl", read_lines),
    4: Layout("events, separated", read_events, all_labelled=True),
    5: Layout("events, JSON", read_events, all_labelled=True),
    6: Layout("values", read_lines),
    8: Layout("log", read_rows, all_labelled=True),
    9: Layout("xes, by trace", read_rows, all_labelled=True),
    10: Layout("xes, by an attribute of events", read_rows, all_labelled=True),
    11: Layout("events, separated, as forms", read_rows, all_labelled=True),
    12: Layout("events, JSON, as forms", read_rows, all_labelled=True),
    13: Layout("text", read_text, has_sequences=False),
}
