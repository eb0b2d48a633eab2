"""The kernels that decode, called one at a time with any arguments.

An input is a kernel's name and a field for each argument that it declares. The seeds are the calls
that decoding the vectors and some searches make. Nothing else runs, so this is by far the fastest target.
"""

from collections.abc import Callable
from contextlib import ExitStack, suppress
from typing import Any, NamedTuple
from unittest.mock import Mock, patch

import fuzz_search
from fuzz_inputs import (
    LARGEST_SIZE,
    SEPARATOR,
    Seeds,
    Target,
    fields_of,
    read_size,
    vector_blocks,
    write_size,
)

from comsr_codec import ComsrError, _kernels
from comsr_codec._arrays import Numbers, Symbols, symbols_view, to_numbers, to_strings
from comsr_codec._reading.unpacking import decode_block

_LAST_BYTES = bytes(range(0x80))
_WITHIN_LIST = b"\xc1NXT"


class Kind(NamedTuple):
    """How an argument is written as a field, and read from one."""

    write: Callable[[Any], bytes]
    read: Callable[[bytes], object]


def _read_numbers(field: bytes) -> Numbers:
    return _kernels.varints_read(field, len(field) - len(field.translate(None, _LAST_BYTES)))


def _read_symbols(field: bytes) -> Symbols:
    return symbols_view(_read_numbers(field))[::2].tobytes()


def _list_of(kind: Kind) -> Kind:
    return Kind(
        lambda members: b"".join(kind.write(member) + _WITHIN_LIST for member in members),
        lambda field: tuple(map(kind.read, field.split(_WITHIN_LIST)[:-1])),
    )


_NUMBERS = Kind(_kernels.varints_write, _read_numbers)
_STRINGS = Kind(_kernels.strings_join, _kernels.strings_split)
_KINDS = {
    "bytes": Kind(bytes, bytes),
    "int": Kind(write_size, read_size),
    "Room": Kind(write_size, read_size),
    "bool": Kind(lambda flag: bytes([flag]), lambda field: field[:1] == b"\1"),
    "Symbols": Kind(lambda symbols: _NUMBERS.write(to_numbers(symbols_view(symbols))), _read_symbols),
    "Numbers": _NUMBERS,
    "Strings": _STRINGS,
    "tuple[Numbers, ...]": _list_of(_NUMBERS),
    "tuple[Strings, ...]": _list_of(_STRINGS),
}
_KEYS = Kind(_NUMBERS.write, lambda field: _kernels.numbers_divide(_read_numbers(field), LARGEST_SIZE)[1])
"""Keys size a table. They are never stored, so kernels trust them to be small."""
_ARGUMENTS = {
    kernel: {name: _KEYS if (name, kind) == ("keys", "Numbers") else _KINDS[kind] for name, kind in arguments}
    for kernel, arguments, _ in _kernels.declarations()
    if all(kind in _KINDS for _, kind in arguments)
}
_SEEDS_EACH = 40


def _run(data: bytes) -> None:
    name, _, rest = data.partition(SEPARATOR)
    if kinds := _ARGUMENTS.get(kernel := name.decode("latin-1")):
        with suppress(ComsrError):
            fields = zip(kinds.values(), fields_of(rest, len(kinds)), strict=True)
            getattr(_kernels, kernel)(*[kind.read(field) for kind, field in fields])


def _seeds() -> Seeds:
    spies = {kernel: Mock(wraps=getattr(_kernels, kernel)) for kernel in _ARGUMENTS}
    for _, data in fuzz_search.seeds():  # packed now, so that no kernel of packing gets seeds
        fuzz_search.search(data)
    with ExitStack() as stack:
        for kernel, spy in spies.items():
            stack.enter_context(patch.object(_kernels, kernel, spy))
        for _, block in vector_blocks():
            decode_block(block)
        for _, data in fuzz_search.seeds():
            fuzz_search.search(data)
        _kernels.grams_may_hold(_kernels.grams_make(b"some words", 9), b"sword")
        ends, marks = _kernels.line_ends(b"a\nb\nc\n"), _kernels.marks_widen(b"\0\1\0", 1, 0, 0)
        _kernels.lines_print(b"a\nb\nc\n", ends, marks, to_strings([b":"] * 4), 1, b"", b"--")
    for kernel, kinds in _ARGUMENTS.items():
        calls = spies[kernel].call_args_list
        for listed, named in calls[:: len(calls) // _SEEDS_EACH + 1]:
            given = dict(zip(kinds, listed, strict=False)) | named
            fields = [kind.write(given[name]) for name, kind in kinds.items()]
            yield kernel, SEPARATOR.join([kernel.encode(), *fields])


KERNEL = Target(_run, _seeds)
