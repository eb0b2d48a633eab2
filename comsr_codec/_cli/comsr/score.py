"""comsr score."""

import heapq
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from typing import TYPE_CHECKING, Any, NamedTuple

import click

from ..._files.binary import read_up_to
from ..._files.spool import Spool
from ..._items.spelling import Element, Item
from ..._items.values import items_in
from ..._reading.batches import Labelled
from ..._tasks import interruptibly
from .. import options
from ..inputs import PIPE, Input, sequences_in
from ..printing.listings import item_text, json_line, print_lines
from ..running import blaming, example

if TYPE_CHECKING:
    from ..._dictionary import Dictionary, Score

_SPOOLED_AT_ONCE = 1 << 16
"""Elements of sequences."""


class _Scored(NamedTuple):
    number: int
    label: Item | None
    score: "Score"
    found: Item | None
    """The item at the most surprising step, or None for the end."""

    def json(self) -> str:
        score = self.score
        members = {"sequence": self.number} | ({} if self.label is None else {"id": self.label})
        figures = {"bits": round(score.bits, 3), "surprise": round(score.surprise, 3)}
        step = {"position": score.position, "found": self.found, "expected": score.expected}
        return json_line(members | figures | step)

    def text(self) -> str:
        score = self.score
        name = str(self.number) if self.label is None else f"{self.number} {item_text(self.label)}"
        found, expected = ("(end)" if i is None else item_text(i) for i in (self.found, score.expected))
        step = f"found {found}, " + (
            "the likeliest" if self.found == score.expected else f"expected {expected}"
        )
        figures = f"surprise {score.surprise:.1f} of {score.bits:.1f} bits"
        return f"{name}: {figures} at position {score.position}: {step}"


def _passing(
    found: Iterable[Labelled], spool: Spool, kept: list[Callable[[], list[Labelled]]]
) -> Iterator[list[Element]]:
    """Set sequences aside as they pass, so that even a pipe can be gone through twice."""
    some, elements = [], 0
    for labelled in found:
        yield labelled[1]
        some.append(labelled)
        if (elements := elements + len(labelled[1]) + 1) > _SPOOLED_AT_ONCE:
            kept.append(spool.put(some))
            some, elements = [], 0
    kept.append(spool.put(some, keep=True))


def _load(path: str) -> "Dictionary":
    from ..._dictionary import Dictionary
    from ..._dictionary.file import MAGIC, MAX_FILE

    with Input.at(path).opened() as file:
        start = read_up_to(file, len(MAGIC))
        return Dictionary.from_bytes(start + (read_up_to(file, MAX_FILE) if start == MAGIC else b""))


def _scored(dictionary: "Dictionary", found: Iterable[Labelled]) -> Iterator[_Scored]:
    for number, (label, sequence) in enumerate(found):
        score = dictionary.score(sequence)
        items, at = items_in(sequence), score.position - 1
        yield _Scored(number, label, score, items[at] if at < len(items) else None)


def _print(scored: Iterable[_Scored], top: int | None, as_json: bool) -> None:
    if top is not None:
        scored = heapq.nlargest(top, scored, key=lambda one: one.score.surprise)
    print_lines(map(_Scored.json if as_json else _Scored.text, scored))


@click.command(epilog=example("score today.txt -D normal.csd --top 20"))
@click.argument("file", type=click.Path(allow_dash=True, readable=False))
@click.option(
    "-D",
    "--dictionary",
    "trained",
    metavar="DICTIONARY",
    type=click.Path(allow_dash=True, readable=False),
    help="From comsr train; without it, the rules are trained on FILE itself.",
)
@click.option(
    "--top", metavar="N", type=click.IntRange(0), help="Only the N most surprising, the strangest first."
)
@options.json_option
@options.max_size_option
@options.layout_options
def score(
    file: str, trained: str | None, top: int | None, as_json: bool, max_size: int | None, **layout: Any
) -> None:
    """Say how unusual each sequence's order of events is, and where.

    FILE may be anything that comsr-pack reads, or an archive.
    """
    if file == trained == PIPE:
        raise click.UsageError("the file and the dictionary cannot both be standard input")
    if trained is not None:
        dictionary = _load(trained)
        with sequences_in(file, max_size, **layout) as found:
            _print(_scored(dictionary, found), top, as_json)
        return
    from ..._dictionary.suspects import without_suspects
    from ..._dictionary.training import sample_of, train_on

    with blaming(Input.at(file).name), closing(Spool()) as spool:
        kept: list[Callable[[], list[Labelled]]] = []
        with sequences_in(file, max_size, **layout) as found:
            sample = without_suspects(sample_of(_passing(found, spool, kept)))
        dictionary = interruptibly(lambda: train_on(sample))
        sample.clear()
        _print(_scored(dictionary, (labelled for some in kept for labelled in some())), top, as_json)
