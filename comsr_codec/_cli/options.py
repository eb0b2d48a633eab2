"""Flags that several commands have, and the types of their values."""

import re
from collections.abc import Callable
from typing import Any, TypeVar

import click

from .._layout.layouts import FORMATS
from .._limits import DEFAULT_BLOCK_SIZE

F = TypeVar("F", bound=Callable[..., Any])


def size(text: str) -> int:
    """Parse 4096, 64k, 4M or 1GiB."""
    match = re.fullmatch(r"(?i)(\d{1,19}(?:\.\d+)?)\s*(?:([kmgt])i?)?b?", text.strip())
    if not match:
        raise click.BadParameter(f"{text!r} is not a size such as 65536, 512k or 4M")
    return int(float(match[1]) * 1024 ** " kmgt".index((match[2] or " ").lower()))


def seconds(text: str) -> float:
    if not re.fullmatch(r"\d{1,9}\.?\d*|\.\d+", text.strip()) or not float(text):
        raise click.BadParameter(f"{text!r} is not a number of seconds above 0, such as 10 or 0.5")
    return float(text)


def sequence_slice(text: str) -> slice:
    """Parse A:B or A:B:STEP as Python does, and N as just that sequence."""
    match = re.fullmatch(r"(-?\d{1,18})?(:(-?\d{1,18})?(?::([1-9]\d{0,17})?)?)?", text.strip())
    if not match or not match[0]:
        raise click.BadParameter(f"{text!r} is not a slice such as 10:20, :5 or -3:")
    start, stop, step = (int(part) if part else None for part in match.group(1, 3, 4))
    return slice(start, stop, step) if match[2] else slice(start, int(match[1]) + 1 or None)


def rule_size_or_size(text: str) -> tuple[int, int] | int:
    """Parse 3x2, or else a size in bytes."""
    if match := re.fullmatch(r"([1-9]\d{0,8})[xX]([1-9]\d{0,8})", text.strip()):
        return int(match[1]), int(match[2])
    try:
        return size(text)
    except click.BadParameter:
        raise click.BadParameter(f"{text!r} is not a rule size such as 3x2, or a size such as 4M") from None


def _together(*decorators: Callable[[Any], Any]) -> Callable[[F], F]:
    def decorate(command: F) -> F:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


force_option = click.option("-f", "--force", is_flag=True, help="Overwrite an existing file.")
threads_option = click.option(
    "-T",
    "--threads",
    metavar="N",
    type=click.IntRange(0),
    default=0,
    help="Threads; 0, the default, is all cores.",
)
work_options = _together(
    click.option("-q", "--quiet", is_flag=True, help="Print errors only."),
    click.option("-v", "--verbose", is_flag=True, help="Print the sizes of each file."),
    threads_option,
)
file_options = _together(
    click.argument("files", nargs=-1, metavar="[FILE]...", type=click.Path(allow_dash=True, readable=False)),
    click.option(
        "-o", "--output", metavar="OUT", type=click.Path(readable=False), help="Write everything to OUT."
    ),
    click.option("-c", "--stdout", is_flag=True, help="Write to standard output."),
    force_option,
    click.option(
        "--rm/--keep",
        " /-k",
        "remove",
        help="Remove each source once the output is checked and on disk; or keep it, the default.",
    ),
    click.option(
        "-r", "--recursive", is_flag=True, help="Take the files under each folder, without following links."
    ),
    work_options,
)

# They share one value, so the last that is given wins.
action_options = _together(
    click.option(
        "-d",
        "--decompress",
        "--uncompress",
        "action",
        flag_value="unpack",
        help="Unpack each FILE.csr into FILE.",
    ),
    click.option("-t", "--test", "action", flag_value="test", help="Decode and check, but write nothing."),
    click.option("-l", "--list", "action", flag_value="list", help="Print each archive's sizes."),
)

salvage_option = click.option(
    "--salvage", is_flag=True, help="Write the intact blocks of a damaged archive, and say what is missing."
)
# zstd takes these in either direction, so scripts that pass them must not fail.
ultra_option = click.option("--ultra", is_flag=True, hidden=True, expose_value=False)
ignored_level_options = _together(
    click.option("--level", hidden=True, expose_value=False),
    click.option("--fast", "--best", is_flag=True, hidden=True, expose_value=False),
    ultra_option,
)
layout_options = _together(
    click.option(
        "--format",
        type=click.Choice(FORMATS),
        default="auto",
        help="The input's layout; detected by default.",
    ),
    click.option(
        "--case",
        metavar="WHICH",
        help="The case: a column's name or number from 1, a dotted JSON path, an XES key, "
        "or in a log a regular expression.",
    ),
    click.option("--event", metavar="WHICH", help="The event: a column, a dotted JSON path or an XES key."),
    click.option(
        "--encoding", metavar="NAME", help="The text encoding, if it is not UTF-8 and has no byte-order mark."
    ),
)

FILTERS = ("since", "until", "severity", "id", "rule", "breaks")
filter_options = _together(
    click.option(
        "--since",
        metavar="TIME",
        help="Only entries from then on: an ISO date or time, today, yesterday or -2h.",
    ),
    click.option("--until", metavar="TIME", help="Only entries before then."),
    click.option(
        "--severity", metavar="LEVEL", help="Only entries of that severity or worse, such as error."
    ),
    click.option("--id", metavar="LABEL", help="Only the entries of this case."),
    click.option(
        "--rule", metavar="'a,b ==> c'", help="Only those of the sequences in which this rule holds."
    ),
    click.option(
        "--breaks",
        metavar="'a,b ==> c'",
        help="Only those of the sequences that have all before the arrow, and break the rule.",
    ),
)

archives_argument = click.argument(
    "archives",
    nargs=-1,
    required=True,
    metavar="ARCHIVE...",
    type=click.Path(allow_dash=True, readable=False),
)
archive_argument = click.argument("archive", type=click.Path(allow_dash=True, readable=False))
block_size_option = click.option(
    "--block-size",
    metavar="SIZE",
    type=size,
    default=str(DEFAULT_BLOCK_SIZE),
    help="Input per block: 4M unless given, at most 32M.",
)
max_size_option = click.option(
    "--max-size", metavar="SIZE", type=size, help="Refuse an archive that unpacks to more."
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON.")
sequences_option = click.option(
    "--sequences",
    "wanted",
    metavar="A:B",
    type=sequence_slice,
    help="Only these, as a Python slice, counting from 0.",
)
