"""The entries of one block."""

import re
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import accumulate, pairwise

from ... import _kernels
from ..._arrays import (
    LARGEST_NUMBER,
    NO_STRINGS,
    Numbers,
    Strings,
    item_of,
    numbers_view,
    strings_list,
    to_numbers,
)
from ..._items import charset
from ..._items.spelling import spell_integer
from ..._layout.log import clock
from ..._layout.log.fields import BEGINS, CONTINUES, MESSAGE, OUTSIDE, REST, Fields
from ..._layout.log.fields.facts import Facts
from ..._layout.log.fields.reader import context_after
from ..._layout.log.severities import SEVERITIES
from ..._layout.log.templates.folds import Folds
from ..._tasks import once
from ..block_sequences import BlockSequences, Uncoded
from ..index import Located
from .columns import Entries
from .joining import BLANKS, Edges, Place, count_lines
from .readers import FieldReading
from .rows import Rows

_LINE_END = re.compile(rb"[\r\n]|\Z")
_NO_FIELDS = Fields(Facts(), b"", b"", ())


def _trimmed(text: bytes) -> bytes:
    """Drop a byte-order mark, NULs that a crash left in front, and all from the last line's end on."""
    text = text.lstrip(b"\0").removeprefix(charset.MARK)
    end = _LINE_END.search(text, len(text.rstrip(BLANKS)))
    return text[: end and end.start()]


class BlockEntries:
    """Making one is the kernels' work. The Python that each entry takes waits for `entries`.

    The `context` is that of the block before.
    """

    def __init__(self, rows: Rows, reading: FieldReading, context: Strings) -> None:
        lines, context = rows.strings, context if rows.is_log else NO_STRINGS
        self.rows, self.fields = rows, reading.fields(rows, lines, context) or _NO_FIELDS
        roles, self.written, self.notes = self.fields.roles, self.fields.times, self.fields.notes
        self.context = context_after(lines, roles, context) if rows.is_log else NO_STRINGS
        self._is_document = rows.is_log and rows.manner.records is not None
        if roles and not rows.is_log:
            pairs = zip(rows.cases, self.written.lacks, strict=True)
            roles = bytes(BEGINS if case or own != _kernels.LACKS_TIME else OUTSIDE for case, own in pairs)
        elif self._is_document:
            roles = bytes(BEGINS if case else OUTSIDE for case in rows.cases)
        elif roles and not rows.cases[0] and roles[0] != REST:
            roles = bytes([OUTSIDE]) + roles[1:]
        self._roles, self.severities = roles, self.fields.severities
        self.starts, self.ends, self.said = _kernels.entries_find(roles)
        """By entry: its first row, the row after its last, and the row of its message."""
        encoding = rows.content.source.encoding
        self._encoding = encoding if charset.is_code_page(encoding) else ""

    @once
    def edges(self) -> Edges:
        rows, roles, text, ends = self.rows, self._roles, self.rows.text, numbers_view(self.ends)
        kind = rows.content.source.layout.title, self._encoding
        edges = Edges(kind, sum(_kernels.line_ends_count(text, len(text))), text[:1], text[-1:])
        if not roles:
            return edges
        start = int(roles[0] == OUTSIDE)
        return edges._replace(
            entries=len(ends),
            before=rows.between(0, start),
            lead=rows.between(start, ends[0]) if ends and roles[start] in (CONTINUES, REST, MESSAGE) else b"",
            is_open=(ends[-1] if ends else start) == len(roles),
        )

    def times(self, end: clock.End | None, starts: Sequence[int] | None = None) -> list[int | None]:
        moments = clock.to_utc(self.written, end)
        rows = numbers_view(self.starts) if starts is None else starts
        return [None if (own := moments[row]) == clock.NO_TIME else own for row in rows]

    def _lines(self, starts: Sequence[int], first: int) -> list[int]:
        text, bounds = self.rows.text, self.rows.bounds
        count = partial(count_lines, text) if b"\r" in text else partial(text.count, b"\n")
        stretches = pairwise([0, *map(bounds.__getitem__, starts)])
        return [*accumulate((count(start, end) for start, end in stretches), initial=first)][1:]

    def _variables(self, starts: Sequence[int], templates: Sequence[str | None]) -> Iterator[list[str]]:
        """Packing may have made a template of the message, of the record, or of the line in its envelopes."""
        from .variables import phrases_of, variables_in

        rows, encoding = self.rows, self._encoding
        phrases = {template: phrases_of(template or "") for template in set(templates)}
        messages, records = (
            strings_list(_kernels.strings_take(own, to_numbers(starts), LARGEST_NUMBER))
            for own in (self.fields.messages, self.fields.records)
        )
        for row, template, message, record in zip(starts, templates, messages, records, strict=True):
            own, found = phrases[template], list[str]()
            texts = (message, record, rows.between(row, row + 1))[message == record :] if own[1:] else ()
            for text in texts:
                line = charset.decode(text, encoding).strip().partition("\n")[0]
                if found := variables_in(line, own, has_header=text is not message):
                    break
            yield found

    def templates(self, folds: Folds | None) -> list[str]:
        """Return the block's, by item."""
        items = BlockSequences(Uncoded(self.rows.content), folds).items
        return [spell_integer(item) if isinstance(item, int) else str(item) for item in items]

    def entries(
        self, fragments: Located, folds: Folds | None, place: Place, end: clock.End | None, chosen: Numbers
    ) -> Entries:
        """`chosen` has the indices of those that are wanted, and of one at least."""
        rows, severities = self.rows, self.severities
        starts, ends, said = (
            numbers_view(_kernels.numbers_take(own, chosen)) for own in (self.starts, self.ends, self.said)
        )
        texts = [*map(rows.between, starts, ends)]
        if ends[-1] == numbers_view(self.ends)[-1]:
            texts[-1] += b"".join(place.rest)
        if self._is_document:
            texts = [text.rstrip(BLANKS + b",") for text in texts]
        labels = [None, *BlockSequences(Uncoded(rows.content)).json_labels.values]
        items, events = self.templates(folds), numbers_view(rows.events)
        numbers = dict(zip(fragments.indices, fragments.numbers, strict=True))
        cases = [*map(rows.cases.__getitem__, starts)]
        templates = [items[item_of(event)] if event else None for event in map(events.__getitem__, said)]
        return Entries(
            line=self._lines(starts, place.line),
            time=self.times(end, starts),
            severity=[SEVERITIES[severities[row]] for row in starts],
            case=[labels[case] for case in cases],
            sequence=[numbers.get(case - 1) for case in cases],
            template=templates,
            variables=[*self._variables(said, templates)] if rows.is_log else [[] for _ in starts],
            text=[charset.decode(_trimmed(text), self._encoding) for text in texts],
        )
