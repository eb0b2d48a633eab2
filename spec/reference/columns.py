"""A string for each row, as picks among entries (blocks.md, 4)."""

from collections.abc import Sequence

from .entries import entries
from .faults import must
from .lists import resolve, take
from .streams import Section


class ColumnReader:
    def __init__(
        self, section: Section, count: int, context: Sequence[int] = (), cases: Sequence[int] = ()
    ) -> None:
        self.section = section
        self.count = count
        self.context = context
        self.cases = cases
        self.partners: list[list[int]] = [[]]
        self.columns: list[list[int]] = []

    def column(self, limit: int) -> list[bytes]:
        if self.count == 0:
            return []
        n = self.section.number(2 * len(self.partners) - 1)
        picks = self.section.numbers(self.count, self.context, self.partners[n // 2])
        rows = [row for row, pick in enumerate(picks) if pick == 1]
        context, cases = take(self.context, rows), take(self.cases, rows)
        strings, firsts = entries(self.section, len(rows), context, cases, rows, self.columns, limit)
        chosen = resolve(picks, self.cases if n % 2 else [])
        self.partners.append(chosen)
        self.columns.append(take(firsts, chosen))

        column = [strings[entry] for entry in chosen]
        must(sum(map(len, column)) <= limit, "a column is too long")
        return column
