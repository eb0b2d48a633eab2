"""comsr score."""

import heapq
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import click

from ..._files.binary import read_up_to
from ..._files.spool import Spool
from ..._items.spelling import Item
from ..._items.values import items_in
from ..._reading.batches import Labelled
from ..._tasks import interruptibly
from .. import options
from ..inputs import PIPE, Input, sequences_in
from ..printing.listings import item_text, json_line, print_lines, template_text
from ..running import blaming, example, say

if TYPE_CHECKING:
    from ..._dictionary import Dictionary, Score
    from ..._dictionary.oddities import Oddity
    from ..._search.background import Background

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

    def text(self, spell: Callable[[Item], str] = item_text) -> str:
        score = self.score
        name = str(self.number) if self.label is None else f"{self.number} {item_text(self.label)}"
        found, expected = ("(end)" if i is None else spell(i) for i in (self.found, score.expected))
        step = f"found {found}, " + (
            "the likeliest" if self.found == score.expected else f"expected {expected}"
        )
        figures = f"surprise {score.surprise:.1f} of {score.bits:.1f} bits"
        return f"{name}: {figures} at position {score.position}: {step}"


def _oddity_text(oddity: "Oddity", dictionary: "Dictionary", background: "Background") -> str:
    """A sequence's line, for this step of it, and then why it ranks where it does."""
    excerpt, step, found = oddity.excerpt, oddity.step, oddity.found
    whole = dictionary.score(excerpt.elements)
    score = replace(whole, surprise=step.bits, position=step.at + 1, expected=step.expected)
    severity = None if found is None else background.severities.get(found)
    notes = [
        _Scored(excerpt.number, excerpt.label, score, found).text(template_text),
        "it never came" if oddity.is_missing else None,
        severity if severity in ("warning", "error", "fatal") else None,
        f"{oddity.times - 1} more like it" if oddity.times > 1 else None,
    ]
    return "; ".join(filter(None, notes))


def _set_aside(found: Iterable[Labelled], spool: Spool) -> Callable[[], Iterator[Labelled]]:
    """Return a way to go through the sequences again and again, even those of a pipe."""
    kept, some, elements = [], [], 0
    for labelled in found:
        some.append(labelled)
        if (elements := elements + len(labelled[1]) + 1) > _SPOOLED_AT_ONCE:
            kept.append(spool.put(some))
            some, elements = [], 0
    kept.append(spool.put(some, keep=True))
    return lambda: (labelled for part in kept for labelled in part())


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
    "--top",
    metavar="N",
    type=click.IntRange(0),
    help="Only the N most surprising, the strangest first. "
    "For a log, without --json, each oddity once, the gravest first.",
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
    dictionary, wants_oddities = None if trained is None else _load(trained), top is not None and not as_json
    if dictionary and not wants_oddities:
        with sequences_in(file, max_size, **layout) as found:
            _print(_scored(dictionary, found), top, as_json)
        return
    from ..._dictionary.oddities import oddities_in, trained_on
    from ..._dictionary.suspects import without_suspects
    from ..._dictionary.training import sample_of, train_on
    from ..._search.background import background_of
    from ..._search.sampling import Excerpt

    with blaming(Input.at(file).name), closing(Spool()) as spool:
        told: list[Background | None] = []
        then = (lambda blocks: told.append(background_of(blocks))) if wants_oddities else None
        with sequences_in(file, max_size, then=then, **layout) as found:
            again = _set_aside(found, spool)
        if not (told and (background := told[0])):
            sample = (sequence for _, sequence in again())
            dictionary = dictionary or interruptibly(partial(train_on, without_suspects(sample_of(sample))))
            _print(_scored(dictionary, again()), top, as_json)
            return

        def excerpts() -> Iterator[Excerpt]:
            return (Excerpt(number, *labelled) for number, labelled in enumerate(again()))

        dictionary = dictionary or trained_on(excerpts(), background)
        oddities = oddities_in(excerpts(), dictionary, background)
        print_lines(_oddity_text(one, dictionary, background) for one in oddities[:top])
        if not oddities:
            say(f"{Input.at(file).name}: no step is odd, and no entry is an error")
