"""The compact codings of a block's items. They store no records: the cover can be made again."""

from functools import partial

from .. import _kernels
from .._arrays import Database, Symbols, symbols_view
from .._comsr.rules import IdRule
from .._errors import from_newer_version
from .codings import Counts, ItemCoder
from .streams import Draft, Section

DEFAULT_TRACES, DEFAULT_CLICKS, DEFAULT_SPARSE, BEST_TRACES, BEST_CLICKS = range(_kernels.PROFILE_COUNT)
"""The profiles of _native/coding/items/profile.h."""

_SMALL_SECTION = 8192
_REPEAT_SHIFT = 4
"""For stretches of 16 symbols."""
_PROBE_SYMBOLS = 8192
_NOVELTY_OF_CLICKS = 0.35
"""The share of distinct ones among runs of three symbols."""
_SMALL_BLOCK = 100_000
"""With fewer items, the slower profile costs no time that would be noticed."""
_DENSE_APPEARANCES = 128
"""Per item, on average. With fewer, a block is sparse."""


def write_ranked(database: Database, larger: list[IdRule]) -> tuple[Draft, list[IdRule]]:
    itemsets = _kernels.has_itemsets(database.symbols)
    classes, ranks = _kernels.ranked_encode(database.symbols, database.alphabet_size, itemsets)
    out = Draft()
    out.number(int(itemsets))
    out.numbers(classes)
    out.compressed(ranks)
    return out, larger


def _ranked_may_beat(database: Database, size: int) -> bool:
    """zstd wins only where a rule table has too little to code, or where long stretches come again."""
    positions = database.sequences + database.items
    if size < _SMALL_SECTION:
        return True
    novel = positions - _kernels.repeats_count(database.symbols, _REPEAT_SHIFT, within=False)
    return 10 * novel < positions or (4 * novel < 3 * positions and 8 * size > positions)


def read_ranked(section: Section, counts: Counts) -> Symbols:
    sequences, items, alphabet_size, _ = counts
    itemsets = bool(section.number(1))
    classes = section.numbers(alphabet_size + 1)
    count = sequences + items
    return _kernels.ranked_decode(section.compressed(5 * count), classes, itemsets, count)


def _profile(database: Database, best: bool) -> int:
    """Pick the profile made for this kind of data. Any of them decodes any data."""
    symbols = symbols_view(database.symbols)
    start = max(0, len(symbols) - _PROBE_SYMBOLS) // 2
    probe = symbols[start : start + _PROBE_SYMBOLS].tolist()
    runs = set(zip(probe, probe[1:], probe[2:], strict=False))
    clicks = len(runs) > _NOVELTY_OF_CLICKS * len(probe)
    if best:
        return BEST_CLICKS if clicks else BEST_TRACES
    if database.items < _DENSE_APPEARANCES * database.alphabet_size or (
        clicks and database.items < _SMALL_BLOCK
    ):
        return DEFAULT_SPARSE
    return DEFAULT_CLICKS if clicks else DEFAULT_TRACES


def write_modelled(database: Database, larger: list[IdRule], *, best: bool) -> tuple[Draft, list[IdRule]]:
    profile = _profile(database, best)
    itemsets = _kernels.has_itemsets(database.symbols)
    classes, skips = _kernels.census_take(database.symbols, database.alphabet_size)
    arrivals, log_ranks = _kernels.census_arrivals(skips)
    out = Draft()
    out.number(2 * profile + itemsets)
    out.numbers(skips)
    out.numbers(classes, log_ranks)
    out.blob(
        _kernels.items_encode(database.symbols, profile, database.sequences, itemsets, classes, arrivals)
    )
    return out, larger


def read_modelled(section: Section, counts: Counts) -> Symbols:
    sequences, items, alphabet_size, _ = counts
    profile, itemsets = divmod(section.number(), 2)
    if profile >= _kernels.PROFILE_COUNT:
        raise from_newer_version(f"profile {profile}")
    arrivals, log_ranks = _kernels.census_arrivals(section.numbers(alphabet_size))
    classes = section.numbers(alphabet_size, log_ranks)
    return _kernels.items_decode(
        section.blob(), profile, sequences, bool(itemsets), classes, arrivals, sequences + items
    )


RANKED = ItemCoder(write_ranked, read_ranked, _ranked_may_beat)
MODELLED = ItemCoder(partial(write_modelled, best=False), read_modelled)
MODELLED_BEST = ItemCoder(partial(write_modelled, best=True), read_modelled)
