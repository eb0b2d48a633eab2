"""Whether a log's block can hold a text, told without decoding its rows."""

from collections.abc import Iterator

from ... import _kernels
from ..._arrays import NO_NUMBERS, NO_STRINGS, Numbers, Strings
from ..._coding.block import BlockDecoder
from ..._coding.details.forms import forms_of
from ..._layout.log.block_index import WHOLE_LINES, BlockIndex
from ..._layout.parts import Part
from .patterns import Patterns


def _knowledge(
    decoder: BlockDecoder, index: BlockIndex
) -> Iterator[tuple[Strings, Strings, int, bool, Numbers]]:
    """Yield more and more of what the rows are made of, each time at a higher cost."""
    forms, strings = forms_of(decoder.sections["details"], decoder.summary.source.text_size)
    yield forms, NO_STRINGS, 2 * index.letters + 1, False, NO_NUMBERS
    if strings:
        forms, spellings = strings(decoder.alphabet, decoder.summary.sequences)
        yield forms, NO_STRINGS, 2 * index.letters + 1, True, spellings
    yield forms, decoder.labels[0], 0, bool(strings), spellings if strings else NO_NUMBERS


def may_match(patterns: Patterns, decoder: BlockDecoder, index: BlockIndex) -> bool:
    """It may say yes wrongly, but never no."""
    needles = patterns.needles
    if patterns.inverts or not needles or not index.flags & WHOLE_LINES:
        return True
    grams = decoder.parts.get(Part.GRAMS, b"")
    if not (needles := [own for own in needles if _kernels.grams_may_hold(grams, own)]):
        return False
    for known in _knowledge(decoder, index):
        fits = (
            _kernels.forms_may_hold(own, patterns.ignores_case, decoder.alphabet, *known) for own in needles
        )
        if not (needles := [own for own, may in zip(needles, fits, strict=True) if may]):
            return False
    return True
