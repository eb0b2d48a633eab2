"""comsr grep."""

import locale
import os
import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import groupby, islice
from operator import itemgetter
from types import SimpleNamespace
from typing import Any

import click

from ..._files.binary import write_all
from ..._search.grep.joining import whole_lines
from ..._search.grep.patterns import Lines, Patterns
from ..._search.grep.pieces import Lost, Passed, Piece
from ..._tasks import as_they_arrive, in_order
from .. import options
from ..inputs import PIPE
from ..printing.lines import LinePrinter, Paint, Style
from ..running import Failure, blaming, example, say, standard_output
from ..searched_files import Found, Search, Searched, files_of, is_archive_at, names_file

_FOUND, _NOT_FOUND, _TROUBLE = range(3)
_ANY_NUMBER = 2**62


class _Command(click.Command):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """A bare --color takes no value, and -3 is -C 3."""
        valued = {name for own in self.params if not getattr(own, "is_flag", True) for name in own.opts}
        letters, respelled, rest = "".join(name[1] for name in valued if len(name) == 2), [], iter(args)
        for argument in rest:
            if argument in ("--color", "--colour") or re.fullmatch(r"-\d+", argument):
                respelled.append("--color=auto" if argument[1] == "-" else f"-C{argument[1:]}")
                continue
            has_value = argument in valued or bool(re.fullmatch(f"-[^-{letters}]*[{letters}]", argument))
            respelled += argument, *islice(rest, None if argument == "--" else has_value)
        return super().parse_args(ctx, respelled)


def _flag(*names: str, help: str, **more: Any) -> Callable[[Any], Any]:
    return click.option(*names, is_flag=True, help=help, **more)


def _lines_option(*names: str, help: str) -> Callable[[Any], Any]:
    return click.option(*names, metavar="N", type=click.IntRange(0, _ANY_NUMBER), help=help)


def _listed_in(path: str) -> list[bytes]:
    with blaming(path), open(0 if path == PIPE else path, "rb", closefd=path != PIPE) as file:
        return [line.removesuffix(b"\n") for line in file]


class _Outcome:
    """What has come of a search so far."""

    def __init__(self, is_silent: bool) -> None:
        self._is_silent = is_silent
        self.has_found = self.has_failed = False

    def complain(self, message: str) -> None:
        self.has_failed = True
        if not self._is_silent:
            say(message)

    def pieces(
        self, searched: Searched, results: Iterable[tuple[Searched, Found]]
    ) -> Iterator[Piece | Passed | Lost]:
        for _, found in results:
            if found is None:
                return
            if isinstance(found, Failure | Lost):
                self.complain(
                    str(found) if isinstance(found, Failure) else f"{searched.name}: {found.complaint}"
                )
            if not isinstance(found, Failure):
                yield found


def _count(stretches: Iterable[Lines | Passed | Lost], most: int, printer: LinePrinter | None) -> int:
    """Return how many lines are selected, and print them. After the `most`, only context follows."""
    count = 0
    for own in stretches:
        if isinstance(own, Lines):
            if (more := own.marks.count(1)) > most - count:
                more, kept = most - count, len(own.marks) - len(own.marks.split(b"\1", most - count)[-1])
                own = own._replace(marks=own.marks[:kept].ljust(len(own.marks), b"\0"))
            count += more
        if printer and isinstance(own, Lost):
            printer.lose(own.lines)
        elif printer and not isinstance(own, Lost):
            printer.take(own)
        if count == most and not (printer and printer.owed):
            break
    return count


@click.command(
    cls=_Command,
    context_settings={"help_option_names": ["--help"]},
    epilog=example("grep -i timeout app.log.csr --since '2024-03-05 15:00' --severity error"),
)
@click.argument("arguments", nargs=-1, metavar="PATTERN [FILE]...", type=click.Path(readable=False))
@click.option(
    "-e", "--regexp", "expressions", multiple=True, metavar="PATTERN", help="A pattern; may be repeated."
)
@click.option(
    "-f", "--file", "lists", multiple=True, metavar="FILE", help="Take patterns from FILE, one to a line."
)
@_flag("-E", "--extended-regexp", "extended", help="Patterns are extended regular expressions; the default.")
@_flag("-F", "--fixed-strings", "fixed", help="Patterns are fixed text.")
@_flag("-a", "--text", expose_value=False, help="Take binary files as text; always so.")
@_flag("-i", "--ignore-case", help="Ignore the case of letters.")
@_flag("-v", "--invert-match", "invert", help="Select the lines that do not match.")
@_flag("-w", "--word-regexp", "word", help="Match only whole words.")
@_flag("-x", "--line-regexp", "line", help="Match only whole lines.")
@_flag("-c", "--count", "counts", help="Print how many lines each file has selected.")
@_flag("-l", "--files-with-matches", "listing", flag_value="with", help="Print the names of files with one.")
@_flag(
    "-L", "--files-without-match", "listing", flag_value="without", help="Print the names of those without."
)
@_flag("-n", "--line-number", "numbers", help="Print each line's number.")
@_flag("-h", "--no-filename", "names", flag_value="never", help="Print no file's name before its lines.")
@_flag("-H", "--with-filename", "names", flag_value="always", help="Print it even for one file.")
@_flag("-o", "--only-matching", help="Print only what matches.")
@_flag("-q", "--quiet", "--silent", "quiet", help="Print nothing, and stop at the first line.")
@_flag("-s", "--no-messages", help="Say nothing of files that cannot be read.")
@click.option("-m", "--max-count", metavar="N", type=int, default=-1, help="Stop a file after N lines.")
@_lines_option("-A", "--after-context", "after", help="Print N lines after each.")
@_lines_option("-B", "--before-context", "before", help="Print N lines before each.")
@_lines_option("-C", "--context", help="Print N lines on both sides.")
@_flag("-r", "--recursive", help="Search the files under each folder, without following links.")
@click.option(
    "--color",
    "--colour",
    "colour",
    type=click.Choice(["auto", "always", "never"]),
    default="never",
    help="When to colour, given after =. Alone it means auto.",
)
@options.filter_options
@options.max_size_option
@options.threads_option
@click.pass_context
def grep(ctx: click.Context, /, **given: Any) -> None:
    """Print the lines that match, as grep -aE would of the unpacked files.

    A file may be an archive, plain, or compressed by gzip, bzip2, xz or zstd. The filters select whole
    entries, whose lines are then matched; with a filter and one archive, no pattern is needed. The exit
    status is 0 if a line is selected, 1 if none is, and 2 after an error.
    """
    try:
        ctx.exit(_run(SimpleNamespace(**given)))
    except Failure as failure:
        raise Failure(str(failure), _TROUBLE) from None


def _patterns_and_paths(given: SimpleNamespace, has_filters: bool) -> tuple[list[bytes], list[str]]:
    expressions, paths = [*given.expressions], [*given.arguments]
    if not (expressions or given.lists):
        if not (paths or has_filters):
            raise click.UsageError("no pattern is given")
        is_file = has_filters and len(paths) == 1 and names_file(paths[0], recursive=given.recursive)
        if has_filters and paths[1:] and is_archive_at(paths[0]):
            say(f"{paths[0]} is taken as the pattern; to search it too, put '' before it")
        expressions = ["" if is_file or not paths else paths.pop(0)]
    patterns = [pattern for own in expressions for pattern in os.fsencode(own).split(b"\n")]
    return patterns + [pattern for path in given.lists for pattern in _listed_in(path)], paths


def _style(given: SimpleNamespace) -> Style:
    is_terminal = os.isatty(1) and os.environ.get("TERM", "dumb") != "dumb"
    paint = Paint(given.colour == "always" or (given.colour == "auto" and is_terminal))
    before, after = (given.context if own is None else own for own in (given.before, given.after))
    has_context = before is not None or after is not None
    return Style(paint, given.numbers, given.only_matching, before or 0, after or 0, has_context)


def _run(given: SimpleNamespace) -> int:
    if given.extended and given.fixed:
        raise click.UsageError("-E and -F cannot be used together")
    filters = None
    if chosen := {name: own for name in options.FILTERS if (own := getattr(given, name)) is not None}:
        from ..._search.filters import Filters

        filters = Filters.checked(**chosen)
    listed, paths = _patterns_and_paths(given, bool(filters))
    flags = {name: getattr(given, name) for name in ("fixed", "ignore_case", "word", "line", "invert")}
    patterns = Patterns(listed, in_utf8=locale.getencoding() == "UTF-8", **flags)
    is_hopeless = set(listed) == {b""} and not (given.word or given.line) if given.invert else not listed
    if (is_hopeless or not given.max_count) and (given.listing != "without" or given.quiet):
        return _NOT_FOUND

    style, outcome = _style(given), _Outcome(given.no_messages)
    most = _ANY_NUMBER if given.max_count < 0 else given.max_count
    most = min(most, 1) if given.quiet or given.listing else most
    prints_lines = not (given.quiet or given.listing or given.counts)
    search = Search(patterns, filters, style.has_context, given.max_size, given.threads, outcome.complain)
    works = search.works(files_of(paths, recursive=given.recursive, prints_lines=prints_lines))
    is_live = not all(
        path != PIPE and (os.path.isfile(path) or os.path.isdir(path)) for path in paths or [PIPE]
    )
    results = (as_they_arrive if is_live else in_order)(works, given.threads)
    with blaming("standard output"), standard_output() as out:
        write = partial(write_all, out)
        printer = LinePrinter(style, patterns, write)
        for order, (searched, own) in enumerate(groupby(results, itemgetter(0)), 1):
            name = os.fsencode(searched.name)
            is_named = given.names == "always" or (not given.names and (searched.is_in_folder or paths[1:]))
            printer.begin(name if is_named else None)
            with blaming(searched.name):
                stretches = whole_lines(outcome.pieces(searched, own), patterns)
                count = _count(stretches, most, printer if prints_lines else None)
            searched.is_done, outcome.has_found = True, outcome.has_found or count > 0
            if given.quiet and count:
                return _FOUND
            if searched.is_open and not (prints_lines or given.quiet):
                write(_summary(given.listing, style.paint, name, bool(is_named), count))
            if not given.recursive and order == max(len(paths), 1):
                break  # without waiting for the works that are under way
    return _TROUBLE if outcome.has_failed else _FOUND if outcome.has_found else _NOT_FOUND


def _summary(listing: str | None, paint: Paint, name: bytes, is_named: bool, count: int) -> bytes:
    if listing:
        return (paint(b"fn", name) + b"\n") * ((listing == "with") == bool(count))
    return (paint(b"fn", name) + paint(b"se", b":")) * is_named + b"%d\n" % count
