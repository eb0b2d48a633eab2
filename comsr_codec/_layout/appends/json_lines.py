"""What is appended to JSON Lines, of sequences or of events."""

import re

from ... import _kernels
from ..._arrays import count_strings
from ..content import Content
from ..detect import Sample, detect
from ..detect.json_objects import json_lines, objects_in, path_spelling, paths_of
from ..detect.sample import characters, most, spelling
from ..dialect import Confidence, Reading, example_of
from ..layouts import Layout
from ..lines import LineDialect
from ..tables import TableCells, TableDialect
from . import AppendReader, Piece, try_out
from .tails import Tail

_TOKEN = re.compile(rf'{chr(_kernels.MARK)}(.)|"((?:[^"\\]|\\.)*)"(\s*:)?|([{{}}])', re.DOTALL)


def _recall_events(content: Content, sample: Sample) -> Reading:
    """An event's skeleton has the keys that lead to its case and its event."""
    rows: TableCells = content.details
    if (row := rows.last_event()) is None:
        return Reading(TableDialect(Layout.JSON_EVENTS))
    keys: list[str] = []
    paths = {}
    for code, key, colon, brace in _TOKEN.findall(characters(rows.skeleton(row), sample.hints.encoding)):
        if code:
            paths[ord(code)] = spelling(".".join(keys))
        elif brace:
            keys = [*keys, ""] if brace == "{" else keys[:-1]
        elif colon:
            keys[-1:] = [key]
    case, event = (paths.get(code, b"") for code in (_kernels.CODE_CASE, _kernels.CODE_EVENT))
    return Reading(
        TableDialect(Layout.JSON_EVENTS, case_name=case, event_name=event), confidence=Confidence.SURE
    )


def _recall_sequences(content: Content, sample: Sample) -> Reading:
    """Find the list that gives the block's items, and then the key that gives its labels."""
    tail = Tail(content, sample)
    last = Sample(tail.text, sample.hints)
    objects = found.objects if (found := json_lines(last)) else []
    plain = LineDialect(Layout.JSONL)
    lists = [
        plain._replace(items_key=path_spelling(path, last), item_key=path_spelling(key, last))
        for path in paths_of(objects)
        if any(isinstance(members.get(path), list) for members in objects)
        for key in ["", *paths_of([inner for members in objects for inner in objects_in(members.get(path))])]
    ]
    labels = [plain.label_key, *(path_spelling(path, last) for path in paths_of(objects)), b""]
    for dialect in (plain, *lists):
        if (pairs := tail.read(dialect)) and all(found.items == held.items for found, held in pairs):
            for labelled in filter(tail.fits, (dialect._replace(label_key=label) for label in labels)):
                settled = any(items for _, items in tail.sequences)
                return Reading(labelled, confidence=Confidence.SURE if settled else Confidence.GUESS)
    guess = detect(sample)
    return Reading(guess.dialect if guess.layout is Layout.JSONL else plain)


def _carry_on(previous: Reading, piece: Piece) -> Reading | None:
    sample, alone = piece.sample, piece.alone
    lines = sample.unmarked()
    if not previous.dialect or not lines:
        return previous
    opened = most(sum(line.text.lstrip().startswith(("[", "{")) for line in lines), len(lines))
    if not opened or (alone and alone.sure and (sample.hints.case, sample.hints.event) != (None, None)):
        return None
    parsed = try_out(previous.dialect, example_of(sample.text), sample.hints.encoding)
    _, database, _, labels, _ = parsed.fields
    if not (alone and alone.sure and alone.dialect):
        has_keys = database.sequences or any(count for _, count in parsed.left_out)
        return previous if has_keys or not json_lines(sample) else None
    # It can be read alone too. The previous keys win if they are there.
    if not isinstance(alone.dialect, LineDialect | TableDialect):
        return previous if database.items else None
    _, own, _, own_labels, _ = try_out(alone.dialect, example_of(sample.text), sample.hints.encoding).fields
    loses = (own.items and not database.items) or (count_strings(own_labels) and not count_strings(labels))
    return previous if database.sequences and not loses else None


JSONL = AppendReader(_recall_sequences, _carry_on)
JSON_EVENTS = AppendReader(_recall_events, _carry_on)
