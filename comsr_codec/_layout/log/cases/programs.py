"""A case's regular expression as a program for _native/layout/log/regex.c, which says what its steps mean.

Python's own parser reads the expression. Whatever the kernel has no step for is left to Python's `re`, and so
is any line that is not ASCII. So a program changes only the time that finding the cases takes.
"""

import re
from collections.abc import Iterable
from functools import lru_cache
from importlib import import_module
from typing import Any, NamedTuple

from .... import _kernels
from ...._arrays import LARGEST_NUMBER, NO_NUMBERS, Numbers, to_numbers

_LONGEST = 400
_CATEGORIES = {
    "DIGIT": b"0123456789",
    "SPACE": b" \t\n\r\f\v\x1c\x1d\x1e\x1f",
    "WORD": b"0123456789_ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz",
}
_ASCII = (1 << 128) - 1
_PLACES = {"AT_BEGINNING": _kernels.OP_START, "AT_BOUNDARY": _kernels.OP_EDGE}


class Program(NamedTuple):
    code: Numbers = NO_NUMBERS
    sign: bytes = b""
    offset: int = 0


def _bits(codes: Iterable[int]) -> int:
    return sum(1 << code for code in codes)


def _set_of(kind: Any, value: Any) -> int | None:
    """Return the characters that a node matches, if it matches just one."""
    match kind.name:
        case "LITERAL":
            return _bits([value]) if value < 128 else 0
        case "NOT_LITERAL":
            return _ASCII & ~_bits([min(value, 128)])
        case "ANY":
            return _ASCII & ~(1 << ord("\n"))
        case "RANGE":
            return _bits(range(value[0], min(value[1] + 1, 128)))
        case "CATEGORY":
            return _bits(_CATEGORIES[value.name.rpartition("_")[2]]) ^ (
                _ASCII if "_NOT_" in value.name else 0
            )
        case "IN":
            members = 0
            for own in value:
                members |= _set_of(*own) or 0
            return members ^ (_ASCII if value[0][0].name == "NEGATE" else 0)
    return None


class _Compiler:
    """Raises LookupError for what it has no step for."""

    def __init__(self) -> None:
        self.steps: list[list[int]] = []

    def add(self, operation: int, first: int = 0, second: int = 0, members: int = 0) -> list[int]:
        if len(self.steps) > _LONGEST:
            raise LookupError
        self.steps.append([operation, first, second, members & LARGEST_NUMBER, members >> 64])
        return self.steps[-1]

    def _repeat(self, least: int, most: int, nodes: Any) -> None:
        if len(nodes) == 1 and (members := _set_of(*nodes[0])) is not None:
            self.add(_kernels.OP_RUN, least, most, members)
            return
        if not nodes.getwidth()[0]:
            raise LookupError
        for _ in range(least):
            self.sequence(nodes)
        start, ways_out, is_endless = len(self.steps), [], most > _LONGEST
        for _ in range(1 if is_endless else most - least):
            ways_out.append(self.add(_kernels.OP_EITHER))
            self.sequence(nodes)
        if is_endless:
            self.add(_kernels.OP_JUMP, start)
        for step in ways_out:
            step[1] = len(self.steps)

    def _branch(self, choices: list[Any]) -> None:
        jumps = []
        for nodes in choices[:-1]:
            either = self.add(_kernels.OP_EITHER)
            self.sequence(nodes)
            jumps.append(self.add(_kernels.OP_JUMP))
            either[1] = len(self.steps)
        self.sequence(choices[-1])
        for step in jumps:
            step[1] = len(self.steps)

    def group(self, nodes: Any, is_marked: bool) -> None:
        if is_marked:
            self.add(_kernels.OP_MARK)
        self.sequence(nodes)
        if is_marked:
            self.add(_kernels.OP_MARK, 1)

    def sequence(self, nodes: Any) -> None:
        for kind, value in nodes:
            if (members := _set_of(kind, value)) is not None:
                self.add(_kernels.OP_RUN, 1, 1, members)
            elif kind.name == "MAX_REPEAT" and not _LONGEST < value[1] < 1 << 31:
                self._repeat(*value)
            elif kind.name == "BRANCH":
                self._branch(value[1])
            elif kind.name == "SUBPATTERN" and not any(value[1:3]):
                self.group(value[3], value[0] == 1)
            elif kind.name in ("ASSERT", "ASSERT_NOT") and value[0] > 0 and "SUBPATTERN" not in str(value[1]):
                ahead = self.add(_kernels.OP_AHEAD, 0, kind.name == "ASSERT_NOT")
                self.sequence(value[1])
                self.add(_kernels.OP_MATCH)
                ahead[1] = len(self.steps)
            else:
                self.add(_PLACES[value.name if kind.name == "AT" else ""])


def _sign(steps: list[list[int]]) -> tuple[bytes, int]:
    """Return the longest text that every match has at one distance from its start, and that distance."""
    found, offset = [(b"", 0)], 0
    for operation, least, most, low, high in steps:
        if operation in (_kernels.OP_MARK, _kernels.OP_EDGE):
            continue
        if operation != _kernels.OP_RUN or least != most:
            break
        if least == (members := high << 64 | low).bit_count() == 1:
            found[-1] = found[-1][0] + bytes([members.bit_length() - 1]), found[-1][1]
        else:
            found.append((b"", offset + least))
        offset += least
    return max(found, key=lambda own: len(own[0]))


@lru_cache(maxsize=64)
def program_of(pattern: re.Pattern[str]) -> Program:
    """An empty program leaves every line to Python."""
    compiler = _Compiler()
    try:
        nodes = import_module("re._parser").parse(pattern.pattern)
        is_anchored = not pattern.groups and len(nodes) and str(nodes[0][1]) == "AT_BEGINNING"
        compiler.sequence(nodes[:is_anchored])
        compiler.group(nodes[is_anchored:], not pattern.groups)
        compiler.add(_kernels.OP_MATCH)
    except (LookupError, ImportError, AttributeError, RecursionError):
        return Program()
    code = to_numbers(number for step in compiler.steps for number in step)
    return Program(code, *_sign(compiler.steps)) if pattern.flags == re.UNICODE else Program()
