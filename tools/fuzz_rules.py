"""Targets of tools/fuzz.py for the coding of `fast`, dictionaries and messages.

`code` takes its input as sequences, and codes them with rules in any number of lanes.
`ruled` takes it as an items section, to decode both ways and to list.
`dictionary` takes it as a dictionary and makes the checksum valid. One that loads must code any sequence.
`message` takes it as a message, and then as the tail of one whose check is valid.
"""

import io
import zlib
from array import array
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import comsr_codec as csr
from comsr_codec import _kernels
from comsr_codec._archive.coding_rules import TableReader
from comsr_codec._archive.contents import Contents
from comsr_codec._arrays import END, Database
from comsr_codec._cli.coding_rules import coding_rule_json, coding_rule_text
from comsr_codec._coding.codings import Counts
from comsr_codec._coding.ruled import Ruled, StoredTable, decode, read_section
from comsr_codec._coding.streams import Section
from comsr_codec._comsr import refine

VECTORS = Path(__file__).parent.parent / "spec" / "vectors"
SEQUENCES: list[list[Any]] = [[], ["submit", "start", ["send", "send"], "new"], [[], [1], 2, 3, 20, 21] * 30]


def _both_ways(alphabet_size: int, positions: int, coded: Ruled) -> bytes:
    """Decode with and without AVX2, which must give the same symbols or both fail."""
    found = set()
    for avx2 in False, True:
        try:
            found.add(decode(coded, alphabet_size, positions, avx2))
        except csr.DamagedError:
            found.add(b"")
    if len(found) > 1:
        raise AssertionError("the AVX2 and portable decoders disagree")
    return found.pop()


def code(data: bytes) -> None:
    lanes, shift, kinds, repeats = data[:4].ljust(4, b"\0")
    symbols = [byte if byte > 1 else END for byte in data[4:]] * (1 + repeats % 8) + [2, END]
    database = Database(array("I", symbols).tobytes(), symbols.count(END), max(symbols) // 2)
    newcomers = _kernels.lanes_newcomers(
        database.symbols, database.alphabet_size, min(1 + lanes % 32, len(symbols))
    )
    code_set = refine.one_by_one_rules(database, newcomers)
    refine.refine(code_set, kinds & refine.ALL_KINDS, 1 + shift % 32, refine.Budget(100_000, 1000))
    splits, depth, cells, table, stream = _kernels.ruled_encode(code_set)
    coded = Ruled(StoredTable(splits, depth, cells, table), newcomers, 1 + shift % 32, stream)
    if _both_ways(database.alphabet_size, len(symbols), coded) != database.symbols:
        raise AssertionError("the rules do not give the symbols back")


def ruled(data: bytes) -> None:
    alphabet_size, positions = 1 + int.from_bytes(data[:2]) % 4096, int.from_bytes(data[2:4])
    with suppress(csr.ComsrError):
        coded = read_section(Section(data[4:]), Counts(0, positions, alphabet_size, list))
        _both_ways(alphabet_size, positions, coded)
        for rule in TableReader(coded.table, range(alphabet_size), positions).rules():
            coding_rule_text(rule), coding_rule_json(rule)


def dictionary(data: bytes) -> None:
    try:
        loaded = csr.Dictionary.from_bytes(data + zlib.crc32(data).to_bytes(4, "little"))
    except csr.ComsrError:
        return
    for sequence in SEQUENCES:
        loaded.score(sequence)
        if loaded.decode(loaded.encode(sequence)) != sequence:
            raise AssertionError("a dictionary does not give a sequence back")


@cache
def _known() -> csr.Dictionary:
    return csr.Dictionary.from_bytes((VECTORS / "dictionaries" / "good-jobs.csd").read_bytes())


def message(data: bytes) -> None:
    symbols = _known()._alphabet.spell(SEQUENCES[1]).symbols
    for tried in data, _kernels.message_encode(_known()._table, symbols, data):
        with suppress(csr.ComsrError):
            _known().decode(tried, max_items=100_000)


TARGETS: dict[str, Callable[[bytes], None]] = {
    target.__name__: target for target in (code, ruled, dictionary, message)
}


def seeds(target: str) -> Iterator[bytes]:
    if target == "dictionary":
        yield from (path.read_bytes()[:-4] for path in sorted(VECTORS.glob("dictionaries/good-*.csd")))
    elif target == "message":
        yield from map(_known().encode, SEQUENCES)
        yield from (_known()._alphabet.spell(sequence).tail for sequence in SEQUENCES)
    else:
        for path in sorted(VECTORS.glob("good-ruled-*.csr")):
            decoder = Contents(io.BytesIO(path.read_bytes())).block(0).decoder
            sequences, items, alphabet_size, _ = decoder.counts
            if target == "ruled":
                yield (
                    (alphabet_size - 1).to_bytes(2)
                    + (sequences + items).to_bytes(2)
                    + decoder.sections["items"]
                )
            else:
                yield bytes(
                    [
                        8,
                        2,
                        refine.ALL_KINDS,
                        1,
                        *(s % 256 for s in array("I", decoder.database.symbols)[:2000]),
                    ]
                )
