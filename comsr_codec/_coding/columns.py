"""Columns of strings: each cell repeats its anchor, picks an entry that has occurred, or is a new entry.

A cell's anchor is the row before, or its case's previous row. Picks are coded given the row's
event and the entry that one column before it, the partner, has in that row.
"""

from .. import _kernels
from .._arrays import NO_NUMBERS, NO_STRINGS, Numbers, Strings, count_numbers
from .entries import NEAREST_COLUMNS, Clues, Entries, draft_entries, new_picks, read_entries
from .streams import Draft, Section, cheapest, estimate


class Columns:
    """Writes or reads columns of the same rows, each with the help of those before it."""

    def __init__(self, rows: int, context: Numbers = NO_NUMBERS, cases: Numbers = NO_NUMBERS) -> None:
        self._rows = rows
        self._context = context
        self._cases = cases
        self._entries: list[Numbers] = [NO_NUMBERS]
        """By partner number, 0 being none: the entry in each row."""
        self._numbers: list[Numbers] = []

    def add_partner(self, values: Numbers) -> None:
        self._entries.append(values)

    def write(self, out: Draft, cells: Strings, *, modelled: bool = True) -> None:
        if not self._rows:
            return
        ids = _kernels.strings_number(cells)
        recalling, by_case, partner = self._choose_picks(ids)
        keys = self._cases if by_case else NO_NUMBERS
        ways = [recalling]
        # Times and counters repeat by chance, and their differences are cheaper than a pick.
        if 50 * count_numbers(new_picks(recalling)) > min(self._rows, 1000) or self._rows < 50:
            ways += {_kernels.picks_make(ids, keys, True, False)} - {recalling}
        options = {}
        for picks in ways:
            draft = Draft()
            draft.number(2 * partner + by_case)
            draft.numbers(picks, self._context, self._entries[partner])
            rows = new_picks(picks)
            entries_draft, entries = draft_entries(
                _kernels.strings_take(cells, rows, len(cells)), self._clues(rows), modelled=modelled
            )
            draft.extend(entries_draft)
            options[draft] = picks, entries
        best = cheapest(list(options))
        out.extend(best)
        self._remember(_kernels.picks_resolve(options[best][0], keys), options[best][1])

    def read(self, section: Section, limit: int) -> Strings:
        """Read a column whose cells come to at most `limit` bytes."""
        if not self._rows:
            return NO_STRINGS
        partner, by_case = divmod(section.number(2 * len(self._entries) - 1), 2)
        picks = section.numbers(self._rows, self._context, self._entries[partner])
        rows = new_picks(picks)
        entries = read_entries(section, count_numbers(rows), self._clues(rows), limit)
        chosen = _kernels.picks_resolve(picks, self._cases if by_case else NO_NUMBERS)
        self._remember(chosen, entries)
        return _kernels.strings_take(entries.strings, chosen, limit)

    def _choose_picks(self, ids: Numbers) -> tuple[Numbers, bool, int]:
        """Return the cheapest picks, whether their anchors go by case, and the partner."""
        kinds = [(False, True), (False, False), (True, True)][: 3 if self._cases else 2]
        picks = {
            (by_case, anchored): _kernels.picks_make(
                ids, self._cases if by_case else NO_NUMBERS, anchored, True
            )
            for by_case, anchored in kinds
        }
        partners = [0, *range(1, len(self._entries))[-NEAREST_COLUMNS:]]
        costs = {
            (*kind, partner): estimate(stream, self._entries[partner] or self._context)
            for kind, stream in picks.items()
            for partner in partners
        }
        by_case, anchored, _ = min(costs, key=costs.__getitem__)
        partner = min(partners[1:] or partners, key=lambda p: costs[by_case, anchored, p])
        return picks[by_case, anchored], by_case, partner

    def _clues(self, rows: Numbers) -> Clues:
        return Clues(self._context, self._cases, NO_NUMBERS, self._numbers).narrowed(rows)._replace(rows=rows)

    def _remember(self, chosen: Numbers, entries: Entries) -> None:
        self._entries.append(chosen)
        self._numbers.append(entries.first_numbers and _kernels.numbers_take(entries.first_numbers, chosen))
