"""Dictionaries and messages, which may raise only ComsrError."""

import zlib
from contextlib import suppress

import reference_decoder
from fuzz_inputs import SEPARATOR, VECTORS, Seeds, Target, check, fields_of
from reference.faults import Fault

from comsr_codec import ComsrError, Dictionary, _kernels
from comsr_codec._dictionary.file import MAGIC, VERSION

_PATHS = sorted((VECTORS / "dictionaries").glob("good-*.csd"))
_DICTIONARIES = [Dictionary.from_bytes(path.read_bytes()) for path in _PATHS]
_MOST_ITEMS = 2000
_FOR_THE_REFERENCE = 200
"""Bytes of a dictionary. The reference decoder is slow."""


def _reference_takes(data: bytes) -> bool:
    try:
        reference_decoder.Dictionary(data)
    except Fault:
        return False
    return True


def _load(data: bytes) -> None:
    """An input is a dictionary without its start and its checksum. One that loads must work."""
    data = MAGIC + bytes([VERSION]) + data
    data += zlib.crc32(data).to_bytes(4, "little")
    try:
        dictionary = Dictionary.from_bytes(data)
    except ComsrError:
        return
    check(len(data) > _FOR_THE_REFERENCE or _reference_takes(data), "only the reference decoder refuses it")
    items = dictionary._alphabet.items
    sequence = [*items[:20], "unseen", [*items[-2:], 7], *items[:3] * 3]
    with suppress(ComsrError):
        dictionary.decode(data[-40:], max_items=_MOST_ITEMS)
    dictionary.score(sequence)
    check(dictionary.decode(dictionary.encode(sequence)) == sequence, "a message does not read back")


def _dictionary_seeds() -> Seeds:
    return ((path.stem, path.read_bytes()[len(MAGIC) + 1 : -4]) for path in _PATHS)


def _decode(data: bytes) -> None:
    """An input picks a dictionary, and gives a message and a tail.

    Hardly any altered message passes its check, so the tail is put into one that does.
    """
    choice, message, tail = fields_of(data, 3)
    dictionary = _DICTIONARIES[sum(choice) % len(_DICTIONARIES)]
    with suppress(ComsrError):
        dictionary.decode(message, max_items=_MOST_ITEMS)
        symbols, _ = _kernels.message_decode(dictionary._table, message, _MOST_ITEMS)
        sequence = dictionary.decode(_kernels.message_encode(dictionary._table, symbols, tail))
        check(dictionary.decode(dictionary.encode(sequence)) == sequence, "a message does not read back")


def _message_seeds() -> Seeds:
    for choice, (path, dictionary) in enumerate(zip(_PATHS, _DICTIONARIES, strict=True)):
        for row in path.with_suffix(".tsv").read_text().splitlines()[1:]:
            message, tail = bytes.fromhex(row.partition("\t")[0]), b""
            with suppress(ComsrError):
                _, tail = _kernels.message_decode(dictionary._table, message, _MOST_ITEMS)
            yield path.stem, SEPARATOR.join([bytes([choice]), message, tail])


DICTIONARY = Target(_load, _dictionary_seeds)
MESSAGE = Target(_decode, _message_seeds)
