"""The entries of one block."""

import re
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import accumulate, pairwise

from ..._arrays import item_of, strings_list
from ..._items import charset
from ..._items.spelling import spell_integer
from ..._kernels import LACKS_TIME
from ..._layout.log import clock
from ..._layout.log.fields import BEGINS, CONTINUES, OUTSIDE, REST, Fields, Times
from ..._layout.log.severities import SEVERITIES
from ..block_sequences import BlockSequences
from ..index import Located
from .columns import Entries
from .joining import BLANKS, Edges, Place, count_lines
from .readers import Reading
from .rows import Rows
from .variables import phrases_of, variables_in

_ENTRY = re.compile(b"[^\\x%02x][\\x%02x\\x%02x]*" % (OUTSIDE, CONTINUES, REST))
"""Among the rows' roles."""
_LINE_END = re.compile(rb"[\r\n]|\Z")
_NO_FIELDS = Fields(b"", Times(b"", b"", b""), b"", b"", b"", False, ())


def _trimmed(text: bytes) -> bytes:
    """Drop a byte-order mark, NULs that a crash left in front, and all from the last line's end on."""
    text = text.lstrip(b"\0").removeprefix(charset.MARK)
    end = _LINE_END.search(text, len(text.rstrip(BLANKS)))
    return text[: end and end.start()]


class BlockEntries:
    """Making one is the kernels' work. The Python that each entry takes waits for `entries`."""

    def __init__(self, block: BlockSequences, rows: Rows, reading: Reading) -> None:
        self._block, self._rows = block, rows
        self.fields = reading.fields(rows) or _NO_FIELDS
        roles = bytearray(self.fields.roles)
        if not rows.is_log and roles:
            pairs = zip(rows.cases, self.fields.times.lacks, strict=True)
            roles[:] = (BEGINS if case or lacks != LACKS_TIME else OUTSIDE for case, lacks in pairs)
        elif roles and not rows.cases[0]:
            roles[0] = OUTSIDE
        self._roles = bytes(roles)
        self._spans = [found.span() for found in _ENTRY.finditer(roles)]
        encoding = rows.content.source.encoding
        self._encoding = encoding if charset.is_code_page(encoding) else ""

    @property
    def edges(self) -> Edges:
        rows, roles, spans, text = self._rows, self._roles, self._spans, self._rows.text
        kind = rows.content.source.layout.title, self._encoding
        edges = Edges(kind, count_lines(text, 0, len(text)), text[:1], text[-1:])
        if not roles:
            return edges
        start = int(roles[0] == OUTSIDE)
        first = rows.between(*spans[0]) if spans and spans[0][0] == start else b""
        return edges._replace(
            entries=len(spans),
            before=rows.between(0, start),
            first=first,
            continues=bool(first) and roles[start] != BEGINS,
            is_open=(spans[-1][1] if spans else start) == len(roles),
            is_partial=self.fields.is_open,
        )

    def times(self, end: clock.End | None, skipped: int = 0) -> list[int | None]:
        moments = clock.to_utc(self.fields.times, end)
        return [None if (own := moments[row]) == clock.NO_TIME else own for row, _ in self._spans[skipped:]]

    def _lines(self, starts: Sequence[int], first: int) -> list[int]:
        text, bounds = self._rows.text, self._rows.bounds
        count = partial(count_lines, text) if b"\r" in text else partial(text.count, b"\n")
        stretches = pairwise([0, *map(bounds.__getitem__, starts)])
        return [*accumulate((count(start, end) for start, end in stretches), initial=first)][1:]

    def _variables(self, starts: Sequence[int], templates: Sequence[str | None]) -> Iterator[list[str]]:
        """Packing may have made a template of the message, of the record, or of the line in its envelopes."""
        rows, encoding = self._rows, self._encoding
        phrases = {template: phrases_of(template or "") for template in set(templates)}
        messages, records = strings_list(self.fields.messages), strings_list(self.fields.records)
        for row, template in zip(starts, templates, strict=True):
            found: list[str] = []
            for at in range(messages[row] == records[row], 3 if len(phrases[template]) > 1 else 0):
                text = (messages[row], records[row])[at] if at < 2 else rows.between(row, row + 1)
                line = charset.decode(text, encoding).strip().partition("\n")[0]
                if found := variables_in(line, phrases[template], has_header=at > 0):
                    break
            yield found

    def entries(self, fragments: Located, place: Place, end: clock.End | None) -> Entries:
        rows, spans = self._rows, self._spans[place.skipped :]
        starts = [start for start, _ in spans]
        texts = [rows.between(*span) for span in spans]
        texts[-1] += b"".join(place.rest)
        labels = [None, *self._block.json_labels.values]
        items = [spell_integer(item) if isinstance(item, int) else str(item) for item in self._block.items]
        numbers = dict(zip(fragments.indices, fragments.numbers, strict=True))
        cases = [*map(rows.cases.__getitem__, starts)]
        templates = [
            items[item_of(event)] if event else None for event in map(rows.events.__getitem__, starts)
        ]
        return Entries(
            line=self._lines(starts, place.line),
            time=self.times(end, place.skipped),
            severity=[SEVERITIES[self.fields.severities[row]] for row in starts],
            case=[labels[case] for case in cases],
            sequence=[numbers.get(case - 1) for case in cases],
            template=templates,
            variables=[*self._variables(starts, templates)] if rows.is_log else [[] for _ in starts],
            text=[charset.decode(_trimmed(text), self._encoding) for text in texts],
        )
