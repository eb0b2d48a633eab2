"""The values that the row model gives, as the forms ask for them (rows.md, 5)."""

from ..faults import must
from ..models.arithmetic import hash
from ..number_forms import TIME
from . import memory as kinds
from .choosers import hash3
from .forms import KINDS, STRING, Form
from .guesses import next_value
from .memory import Memory, Slot


class Text:
    """Decodes values as the forms ask for them, and prints them."""

    def __init__(
        self, memory: Memory, stored: list[bytes], labels: list[bytes], count: int, size: int
    ) -> None:
        self.memory = memory
        self.stored = stored
        self.forms: list[Form] = []
        self.strings: list[bytes | None] = list(labels)
        self.values_left = count
        self.form_bytes_left = 8 * size
        self.size = size
        self.item = b""

    def value(self, slot: Slot) -> int:
        self.values_left -= 1
        must(self.values_left >= 0, "a form lacks a value")
        value = next_value(self.memory, slot)
        if slot.kind >= kinds.STRING:
            must(1 <= value <= self.memory.latest[slot.kind] + 1, "a value names an unknown string or form")
            self.memory.latest[slot.kind] = max(self.memory.latest[slot.kind], value)
        return value

    def string(self, number: int, slot: Slot, depth: int) -> bytes:
        if number > len(self.strings):
            self.strings.append(None)
            self.strings[number - 1] = self.form(slot.column.key, slot.family.key, depth + 1)
        string = self.strings[number - 1]
        must(string is not None, "a string names itself")
        self.memory.string = number
        return string or b""

    def form(self, column_key: int, family_key: int, depth: int) -> bytes:
        must(depth <= 12, "strings are nested too deeply")
        memory = self.memory
        holder = memory.columns[hash(column_key, 5)]
        f = self.value(
            Slot(holder, memory.families[hash(family_key if depth else column_key, 5)], kinds.FORM)
        )
        if f > len(self.forms):
            must(f <= len(self.stored), "a value names an unknown form")
            self.forms.append(Form(self.stored[f - 1], self.item))
        form = self.forms[f - 1]
        self.form_bytes_left -= form.size
        must(self.form_bytes_left >= 0, "the forms are too large")

        def fill(i: int, code: int) -> int | bytes:
            column = memory.columns[hash3(holder.key, f - 1, i)]
            slot = Slot(
                column, memory.families[hash3(family_key, form.names[i], KINDS[code])], KINDS[code], code
            )
            previous, v = memory.previous, self.value(slot)
            filling = self.string(v, slot, depth) if code == STRING else v
            memory.before_previous, memory.previous = previous, v >> 39 if code == TIME else v
            return filling

        return form.text(fill, self.item, self.size)
