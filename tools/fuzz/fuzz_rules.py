"""The coding of `fast`, in both directions."""

from array import array
from collections.abc import Iterator
from contextlib import suppress

from fuzz_inputs import Seeds, Target, check, vector_blocks, write_size

import comsr_codec as csr
from comsr_codec import _kernels
from comsr_codec._arrays import END, Database
from comsr_codec._cli.printing.coding_rules import coding_rule_json, coding_rule_text
from comsr_codec._coding.block import BlockDecoder
from comsr_codec._coding.codings import Counts
from comsr_codec._coding.rule_coding import RuleCoded, StoredTable, decode, read_section
from comsr_codec._coding.streams import Section
from comsr_codec._comsr import refine
from comsr_codec._search.coding_rules import TableReader


def _both_ways(alphabet_size: int, positions: int, coded: RuleCoded) -> bytes:
    """Decode with and without AVX2, which must give the same symbols or both fail."""
    found = set()
    for avx2 in False, True:
        try:
            found.add(decode(coded, alphabet_size, positions, avx2))
        except csr.DamagedError:
            found.add(b"")
    check(len(found) == 1, "the AVX2 and portable decoders disagree")
    return found.pop()


def _code(data: bytes) -> None:
    """An input is four bytes of options and then symbols, to code with rules in any number of lanes."""
    lanes, shift, kinds, repeats = data[:4].ljust(4, b"\0")
    symbols = [byte if byte > 1 else END for byte in data[4:]] * (1 + repeats % 8) + [2, END]
    database = Database(array("I", symbols).tobytes(), symbols.count(END), max(symbols) // 2)
    newcomers = _kernels.lanes_newcomers(
        database.symbols, database.alphabet_size, min(1 + lanes % 32, len(symbols))
    )
    code_set = refine.one_by_one_rules(database, newcomers)
    refine.refine(code_set, kinds & refine.ALL_KINDS, 1 + shift % 32, refine.Budget(100_000, 1000))
    splits, depth, cells, table, stream = _kernels.rules_encode(code_set)
    coded = RuleCoded(StoredTable(splits, depth, cells, table), newcomers, 1 + shift % 32, stream)
    back = _both_ways(database.alphabet_size, len(symbols), coded)
    check(back == database.symbols, "the rules do not give the symbols back")


def _read(data: bytes) -> None:
    """An input is two counts and an items section, to decode and to list."""
    alphabet_size, positions = 1 + int.from_bytes(data[:2]) % 4096, int.from_bytes(data[2:4])
    with suppress(csr.ComsrError):
        coded = read_section(Section(data[4:]), Counts(0, positions, alphabet_size, list))
        _both_ways(alphabet_size, positions, coded)
        for rule in TableReader(coded.table, range(alphabet_size), positions).rules():
            coding_rule_text(rule), coding_rule_json(rule)


def _decoders() -> Iterator[tuple[str, BlockDecoder]]:
    return (
        (name, BlockDecoder(block)) for name, block in vector_blocks(1 << 20) if name.startswith("ruled-")
    )


def _symbol_seeds() -> Seeds:
    for name, decoder in _decoders():
        symbols = array("I", decoder.database.symbols)[:2000]
        yield name, bytes([8, 2, refine.ALL_KINDS, 1, *(symbol % 256 for symbol in symbols)])


def _section_seeds() -> Seeds:
    for name, decoder in _decoders():
        sequences, items, alphabet_size, _ = decoder.counts
        yield name, write_size(alphabet_size - 1) + write_size(sequences + items) + decoder.sections["items"]


CODE = Target(_code, _symbol_seeds)
RULES = Target(_read, _section_seeds)
