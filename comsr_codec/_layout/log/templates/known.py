"""The templates of one log, as far as it has been read."""

from collections.abc import Iterable, Sequence

from ...._arrays import Numbers, Strings, to_numbers, to_strings
from ...._items import charset
from .folds import Folds, Pieces, unmarked, write_folds
from .masks import template

_MOST_MASKS, _MOST_HELD = 20_000, 2000


class Templates:
    def __init__(self, folds: Iterable[Pieces] = (), held: Iterable[bytes] = ()) -> None:
        self._folds = Folds(folds)
        self._held = [*held][-_MOST_HELD:]
        """Templates of blocks before, which may yet show a fold together with later ones."""
        self._by_mask: dict[bytes, bytes] = {}

    def of(self, masks: Sequence[bytes]) -> list[bytes]:
        """Return them with the marks of the folds that are known."""
        known, folded = self._by_mask, self._folds.folded
        known = known if len(known) < _MOST_MASKS else {}
        fresh = {mask: template(mask) for mask in masks if mask not in known}
        marked = {own: folded(own) for own in set(fresh.values())}
        known.update(zip(fresh, map(marked.__getitem__, fresh.values()), strict=True))
        self._by_mask = known
        return [*map(known.__getitem__, masks)]

    def learned(self, masks: Sequence[bytes]) -> list[bytes]:
        """As `of`, once the folds that they show are known too."""
        found = self.of(masks)
        if not set(found).issubset(self._held):
            held = dict.fromkeys([*self._held, *found])
            while self._folds.learn(held):
                marked = {own: self._folds.folded(own) for own in {*held, *self._by_mask.values()}}
                self._by_mask = {mask: marked[own] for mask, own in self._by_mask.items()}
                held, count = dict.fromkeys(map(marked.__getitem__, held)), len(held)
                if len(held) == count:
                    break
            self._held = [*held][-_MOST_HELD:]
        return self.of(masks)


def items_of(marked: Sequence[bytes], encoding: str) -> tuple[Strings, Numbers, bytes]:
    """Return the alphabet, each template's place in it, and the part that has the folds."""
    spellings = {own: charset.from_utf8(unmarked(own), encoding) for own in marked}
    places = {text: place for place, text in enumerate(sorted(set(spellings.values())))}
    items = {own: places[spelling] for own, spelling in spellings.items()}
    part = write_folds((place, own) for own, place in items.items())
    return to_strings(places), to_numbers(map(items.__getitem__, marked)), part
