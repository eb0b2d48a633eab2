"""A document's classifiers: named lists of the keys whose values together tell what an event is."""

import re
from collections.abc import Collection, Iterator

from .dialect import read_text

_TAG = re.compile(
    rb"""<!--.*?(?:-->|\Z)|<(?:\w+:)?classifier\s((?:[^<>"']|"[^<"]*+"|'[^<']*+')*+)""", re.DOTALL
)
_ATTRIBUTE = re.compile(rb"""(?<![\w:])(name|keys|scope)\s*=\s*(["'])(.*?)\2""", re.DOTALL)
_WORD = re.compile(r"'((?:\\'|[^'])*+)'|(\S+)")
_MOST_WORDS = 8
"""Of a key that has blanks and is not quoted."""


def keys_of(listed: str, known: Collection[str]) -> Iterator[str]:
    """Blanks stand between keys, and a key that has some is in single quotes.

    Older writers leave the quotes out, so words are joined where only that makes a known key.
    """
    words = [(quoted or bare).replace("\\'", "'") for quoted, bare in _WORD.findall(listed) if quoted or bare]
    at = 0
    while at < len(words):
        counts = [n for n in range(1, _MOST_WORDS + 1) if " ".join(words[at : at + n]) in known]
        ends = (n for n in counts if at + n >= len(words) or _begins_key(words[at + n], known))
        count = next(ends, counts[-1] if counts else 1)
        yield " ".join(words[at : at + count])
        at += count


def _begins_key(word: str, known: Collection[str]) -> bool:
    return word in known or any(key.startswith(word + " ") for key in known)


def classifiers_in(text: bytes, encoding: str) -> dict[str, str]:
    """Return the `keys` of each classifier of events, by its name. Of two with one name, the first counts."""
    found: dict[str, str] = {}
    for tag in _TAG.findall(text):
        own = {name: read_text(value, encoding) for name, _, value in _ATTRIBUTE.findall(tag)}
        if own.get(b"name") and own.get(b"keys", "").strip("' ") and own.get(b"scope", "event") == "event":
            found.setdefault(own[b"name"], own[b"keys"])
    return found
