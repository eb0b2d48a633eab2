"""The strings, the rows, and their text (stored-rows.md, 1 and 5)."""

from collections import defaultdict, deque
from collections.abc import Iterator
from itertools import accumulate

from ..faults import must
from ..rows.forms import STRING, Form, stored_forms
from ..streams import Section
from ..symbols import item_of
from .models import WRAP
from .stream import FOR_PLACE, FOR_SWITCH, Stream

GOES_ON, NO_EVENT, FRESH, QUEUE = range(4)


class Strings:
    """Forms and strings, which need nothing of the rows. `items` are an empty one and the alphabet."""

    def __init__(
        self, section: Section, size: int, count: int, items: list[bytes], labels: list[bytes]
    ) -> None:
        stored = stored_forms(section.text(16 * size + count), size)
        must(len(stored) <= count, "forms are left over")
        self.homes = section.numbers(len(stored))
        must(all(home < len(items) for home in self.homes), "a home is not in the alphabet")
        self.forms = [Form(form, items[home]) for form, home in zip(stored, self.homes, strict=True)]
        groups = section.numbers(section.number(min(count, 2**18)))
        must(sum(groups) <= count // 2, "too many strings")
        self.group_starts = [*accumulate(groups, initial=len(labels) + 1)][:-1]
        stream = Stream(section, self.forms, self.group_starts)
        self.spellings: dict[int, tuple[int, list[int]]] = {}
        self.values_left = count
        for group, (start, members) in enumerate(zip(self.group_starts, groups, strict=True)):
            for number in range(start, start + members):
                self.spellings[number] = self.counted(stream.spelling(group, group))
        stream.finish()
        self.items, self.size, self.form_bytes_left = items, size, 8 * size
        self.texts = dict(enumerate(labels, 1))
        self.unused_forms = set(range(len(stored)))

    def counted(self, spelling: tuple[int, list[int]]) -> tuple[int, list[int]]:
        self.values_left -= 1 + len(spelling[1])
        must(self.values_left >= 0, "a form lacks a value")
        return spelling

    def string(self, number: int, item: int, depth: int = 1) -> bytes:
        if number not in self.texts:
            must(number in self.spellings, "a value names an unknown string, or one that has not ended")
            self.texts[number] = self.text(*self.spellings.pop(number), item, depth)
        return self.texts[number]

    def text(self, f: int, values: list[int], item: int, depth: int) -> bytes:
        must(depth <= 12, "strings are nested too deeply")
        form = self.forms[f]
        if f in self.unused_forms and form.has_phrases:
            must(item == self.homes[f], "a form is first used away from its home")
        self.unused_forms.discard(f)
        self.form_bytes_left -= form.size
        must(self.form_bytes_left >= 0, "the forms are too large")

        def fill(i: int, code: int) -> int | bytes:
            return self.string(values[i], item, depth + 1) if code == STRING else values[i]

        return form.text(fill, self.items[item], self.size)


class Switches:
    def __init__(self, stream: Stream, sequences: list[list[int]], rows: int) -> None:
        self.stream = stream
        self.left = [deque(map(item_of, symbols)) for symbols in sequences]
        self.unbegun = deque(number for number, symbols in enumerate(sequences) if symbols)
        self.queues: defaultdict[int, list[int]] = defaultdict(list)
        self.current: int | None = None
        self.no_events = rows - sum(map(len, sequences))
        must(self.no_events >= 0, "an item has no row")

    def leaving(self, item: int) -> int:
        queue = self.queues[item]
        place = self.stream.bare_value(FOR_PLACE, item) if len(queue) > 1 else 0
        place = place + len(queue) - WRAP if place >> 63 else place
        must(0 <= place < len(queue), "a switch names a sequence that is not in the queue")
        if len(queue) - 1 - place >= 256:
            queue[0], queue[place], place = queue[place], queue[0], 0
        return queue.pop(place)

    def next_item(self, before: int) -> int:
        """Return the next row's item, given that of the row before, and set the stream's label."""
        current = self.current
        switch = self.stream.bare_value(
            FOR_SWITCH, 2 * before + 1 if current is None else 2 * (self.left[current][0] + 1)
        )
        if switch == NO_EVENT:
            self.no_events -= 1
            must(self.no_events >= 0, "an item has no row")
            self.stream.label = 1 + (self.unbegun[0] if self.unbegun else len(self.left))
            return 0
        if switch == GOES_ON:
            must(current is not None, "no sequence can go on")
            sequence = current or 0
        else:
            must(switch != FRESH or len(self.unbegun) > 0, "no sequence is fresh")
            sequence = self.unbegun.popleft() if switch == FRESH else self.leaving(switch - QUEUE)
            if current is not None:
                self.queues[self.left[current][0]].append(current)
        item = self.left[sequence].popleft()
        self.current = sequence if self.left[sequence] else None
        self.stream.label = 1 + sequence
        return 1 + item


def read_stored_rows(
    section: Section,
    size: int,
    rows: int,
    count: int,
    alphabet: list[bytes],
    labels: list[bytes],
    sequences: list[list[int]],
) -> Iterator[bytes]:
    strings = Strings(section, size, count, [b"", *alphabet], labels)
    stream = Stream(section, strings.forms, strings.group_starts)
    section.finish()
    switches, item = Switches(stream, sequences, rows), 0
    for _ in range(rows):
        item = switches.next_item(item)
        yield strings.text(*strings.counted(stream.spelling(item, 0)), item, 0)
    stream.finish()
    must(
        not (strings.values_left or strings.spellings or strings.unused_forms),
        "values or forms are left over",
    )
