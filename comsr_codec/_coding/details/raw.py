"""The details of a raw block, which are its bytes."""

from ..._layout.content import Content
from ..levels import Level
from ..streams import Draft, Section
from . import DetailsCoder


def _write(content: Content, _: Level) -> Draft:
    out = Draft()
    out.compressed(content.details)
    return out


def _read(section: Section, content: Content) -> bytes:
    return section.compressed(content.source.text_size)


BYTES = DetailsCoder(_write, _read)
