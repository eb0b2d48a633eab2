"""The templates of one log, as far as it has been read."""

from collections.abc import Iterable, Sequence

from ...._arrays import Numbers, Strings, to_numbers, to_strings
from ...._items import charset
from .folds import Folds, unmarked, write_folds
from .masks import template
from .names import folds_among

_MOST_MASKS, _MOST_HELD, _HELD_TO_NEW, _MOST_ROUNDS = 20_000, 5000, 64, 8


class Templates:
    def __init__(self, folds: Iterable[bytes] = (), held: Iterable[bytes] = ()) -> None:
        self._folds = Folds(folds)
        self._held = dict.fromkeys([*held][:_MOST_HELD])
        """Templates of blocks before, which may yet show a fold together with later ones."""
        self._by_mask: dict[bytes, bytes] = {}

    def of(self, masks: Sequence[bytes]) -> list[bytes]:
        """Return them with the marks of the folds that are known."""
        known = self._by_mask = self._by_mask if len(self._by_mask) < _MOST_MASKS else {}
        known.update({mask: template(mask) for mask in masks if mask not in known})
        return self._folds.applied([*map(known.__getitem__, masks)])

    def learned(self, masks: Sequence[bytes]) -> list[bytes]:
        """As `of`, once the folds that they show are known too.

        A few new ones among many do not pay for a search, which goes through them all.
        """
        found = self.of(masks)
        new = [own for own in dict.fromkeys(found) if own not in self._held]
        if not new or len(new) < len(self._held) // _HELD_TO_NEW:
            return found
        held = [*new, *self._held]
        for _ in range(_MOST_ROUNDS):
            if not (more := set(folds_among(held)).difference(self._folds.listed)):
                break
            self._folds = Folds([*self._folds.listed, *more])
            held = [*dict.fromkeys(self._folds.applied(held))]
        self._held = dict.fromkeys(held[:_MOST_HELD])
        return self.of(masks)


def items_of(marked: Sequence[bytes], encoding: str) -> tuple[Strings, Numbers, bytes]:
    """Return the alphabet, each template's place in it, and the part that has the folds."""
    spellings = {own: charset.from_utf8(unmarked(own), encoding) for own in marked}
    places = {text: place for place, text in enumerate(sorted(set(spellings.values())))}
    items = {own: places[spelling] for own, spelling in spellings.items()}
    part = write_folds((place, own) for own, place in items.items())
    return to_strings(places), to_numbers(map(items.__getitem__, marked)), part
