"""Which sequence each row is an event of (rows.md, 4)."""

from collections import defaultdict, deque
from dataclasses import dataclass, field
from typing import NamedTuple

from ..faults import must
from ..models.arithmetic import half_octave, hash, odds
from ..symbols import item_of
from .choosers import WRAP, Chooser, even, hash3


class Row(NamedTuple):
    item: int
    case: int
    label: int
    recent: int


@dataclass
class Queue:
    sequences: list[int] = field(default_factory=list)
    origin: int = 0
    distance: int = 0
    before: int = 0


class Interleaving:
    def __init__(self, chooser: Chooser, sequences: list[list[int]], alphabet_size: int, rows: int) -> None:
        self.chooser = chooser
        self.left = [deque(symbols) for symbols in sequences]
        self.unbegun = deque(number for number, symbols in enumerate(sequences) if symbols)
        self.current: int | None = None
        self.queues: defaultdict[int, Queue] = defaultdict(Queue)
        self.item_bits = max(alphabet_size - 1, 0).bit_length()
        self.no_events = rows - sum(map(len, sequences))
        self.recent = self.history = 0
        must(self.no_events >= 0, "an item has no row")

    def next_item(self, sequence: int) -> int:
        return item_of(self.left[sequence][0])

    def masses(self) -> dict[int, int]:
        masses = {item: len(queue.sequences) for item, queue in self.queues.items() if queue.sequences}
        if self.unbegun:
            item = self.next_item(self.unbegun[0])
            masses[item] = masses.get(item, 0) + 1
        return masses

    def begin(self, choice: int, known: int) -> None:
        a = hash(choice, self.recent % 2**16)
        b = hash(a, known)
        self.chooser.begin(
            b,
            a,
            hash(choice, self.recent % 2**32),
            hash3(choice, self.recent, known),
            hash(b, self.history % 2**8),
            hash(choice, self.history % 2**20),
            hash(choice, known),
        )

    def next_row(self) -> Row:
        sequence = self.next_sequence()
        item = case = 0
        if sequence is not None:
            item, case = 1 + item_of(self.left[sequence].popleft()), 1 + sequence
            self.current = sequence if self.left[sequence] else None
        self.recent = ((self.recent << 16) + item % 2**16) % WRAP
        fresh = self.unbegun[0] if self.unbegun else len(self.left)
        return Row(item, case, case or 1 + fresh, self.recent)

    def next_sequence(self) -> int | None:
        """Steps 1 to 6."""
        masses, current = self.masses(), self.current
        event = current is not None or bool(masses)
        if event and self.no_events:
            self.begin(232, current is not None)
            event = bool(self.chooser.bit(0, 232))
        if not event:
            self.no_events -= 1
            self.note(3)
            return None
        if current is not None and masses:
            self.begin(233, self.left[current][0])
        if current is not None and (not masses or self.chooser.bit(0, 233)):
            self.note(0)
            return current
        sequence = self.sequence_with(self.item_among(masses))
        if current is not None:
            self.queues[self.next_item(current)].sequences.append(current)
        return sequence

    def note(self, what: int) -> None:
        self.history = (4 * self.history + what) % 2**20

    def item_among(self, masses: dict[int, int]) -> int:
        """Step 3."""
        node = 1
        for shift in reversed(range(self.item_bits)):
            zero, one = (
                sum(
                    mass
                    for item, mass in masses.items()
                    if (item + 2**self.item_bits) >> shift == 2 * node + bit
                )
                for bit in (0, 1)
            )
            if zero and one:
                self.begin(hash(235, node), 16 * (half_octave(zero) // 2) + half_octave(one) // 2)
            node = 2 * node + (self.chooser.bit(odds(zero, one, 0), 235) if zero and one else one > 0)
        return node - (1 << self.item_bits)

    def sequence_with(self, item: int) -> int:
        """Steps 4 and 5."""
        queue = self.queues[item]
        n = len(queue.sequences)
        fresh = bool(self.unbegun) and self.next_item(self.unbegun[0]) == item
        if fresh and n:
            self.begin(hash(234, item), half_octave(n))
            fresh = bool(self.chooser.bit(0, 234))
        self.note(1 + fresh)
        if fresh:
            return self.unbegun.popleft()
        queue.before = self.place_in(queue, item, n) if n > 1 else 0
        return queue.sequences.pop(queue.before)

    def place_in(self, queue: Queue, item: int, n: int) -> int:
        self.chooser.begin(236)
        if self.chooser.bit(0, 236):
            queue.origin = even(self.chooser.decoder, 2)
        a, s = hash3(1, item, queue.origin), half_octave(n)
        self.chooser.begin(
            hash(a, s),
            a,
            hash3(queue.origin, n, 0),
            hash(a, queue.distance),
            hash(a, self.recent % 2**16),
            hash3(a, s, queue.distance.bit_length()),
            hash(a, self.recent % 2**48),
        )
        d = queue.distance = self.chooser.size(4)
        must(d < n, "a switch names a sequence that is not in the queue")
        return [n - 1 - d, d, queue.before + d, queue.before - 1 - d][queue.origin] % n
