"""Write comsr_codec/_kernels.pyi from the declarations in the built extension."""

from pathlib import Path

from comsr_codec import _kernels

STUBS = Path(__file__).parent.parent / "comsr_codec" / "_kernels.pyi"
PREFACE = '''"""The C kernels, written by tools/kernel_stubs.py from the declarations in _native/.

Each releases the GIL. Faulty data raises DamagedError, and a spent budget ThresholdError.
"""

# ruff: noqa: E501
# fmt: off
from collections.abc import Callable, Iterator
from typing import Any, NewType, TypeAlias

from ._arrays import Numbers, Strings, Symbols

Handle = NewType("Handle", object)
_Parameters: TypeAlias = tuple[tuple[str, str], ...]

def declarations() -> tuple[tuple[str, _Parameters, _Parameters], ...]: ...

# These hold the GIL: see _native/binding/lists.h.
def list_to_symbols(sequence: object, numbers: dict[Any, int], /) -> Symbols | None: ...
def symbols_to_list(symbols: Symbols, items: tuple[Any, ...], /) -> list[Any] | None: ...
def make_lists(symbols: Symbols, items: tuple[Any, ...], /) -> list[list[Any]]: ...
def spell_lines(
    entries: Iterator[Any], labelled: bool, lines: bytearray, limit: int, spell: Callable[[Any], bytes], /
) -> tuple[Any] | None: ...
'''


def stubs() -> str:
    lines = [PREFACE, *(f"{name}: int" for name in dir(_kernels) if name.isupper()), ""]
    for name, arguments, results in sorted(_kernels.declarations()):
        types = ", ".join(kind for _, kind in results).replace("Room", "bytes")
        returned = types if len(results) == 1 else f"tuple[{types or '()'}]"
        lines.append(
            f"def {name}({', '.join(map(': '.join, arguments)).replace('Room', 'int')}) -> {returned}:"
        )
        lines.append(f'    """Return {", ".join(result for result, _ in results) or "nothing"}."""')
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    STUBS.write_text(stubs())
