"""comsr: looking into archives, and mining."""

import gc
from collections.abc import Iterable, Iterator
from typing import Any, NoReturn

import click

from .._archive.contents import Contents
from .._archive.facts import facts_of, log_blocks
from .._archive.matching import RuleQuery
from .._archive.results import Rule
from .._archive.runs import Run
from .._archive.scanning import with_label
from .._container.frames import FORMAT_VERSION
from .._layout.layouts import Layout
from .._lazy import load
from .._tasks import interruptibly
from . import options
from .export import EXPORTS, Unfit
from .inputs import Input, archive_at, sequences_in
from .listings import (
    cover_json,
    cover_text,
    json_line,
    log_rule_text,
    print_lines,
    print_texts,
    rule_json,
    rule_text,
)
from .queries import among_templates, readings, rule_query
from .running import CONTEXT, Failure, run, say, version_option, visible

EXAMPLES = """\b
Examples:
  comsr info log.csr
  comsr rules log.csr
  comsr records log.csr --sequences 0:3
  comsr cat log.csr --rule 'login,view ==> buy'
  comsr report log.csr -o page.html
  comsr repack log.csr
  comsr score log.csr --top 10
  comsr mine sign.spmf --algorithm ful --minsup 0.7 --minconf 0.7
"""


def _example(text: str) -> str:
    return f"\b\nExample:\n  comsr {text}"


class _Commands(click.Group):
    """Imports a command that has a module of its own only when it is asked for."""

    _ELSEWHERE = ("repack", "report", "score", "train")

    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted({*self.commands, *self._ELSEWHERE})

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.commands:  # for a mistyped name, click suggests among them all
            for name in [cmd_name] if cmd_name in self._ELSEWHERE else self._ELSEWHERE:
                self.add_command(load("_cli", f"{name}.{name}"))
        return super().get_command(ctx, cmd_name)


@click.group(cls=_Commands, context_settings=CONTEXT, epilog=EXAMPLES)
@version_option
def command() -> None:
    """Look into .csr archives, repack them, mine sequential rules, and find unusual sequences."""


def _numbers(contents: Contents, wanted: slice | None) -> range:
    return range(contents.directory.count)[wanted or slice(None)]


@command.command(epilog=_example("info log.csr --json"))
@options.archive_argument
@options.json_option
@options.max_size_option
def info(archive: str, as_json: bool, max_size: int | None) -> None:
    """Say what an archive holds, and where its bytes went."""
    with archive_at(archive, max_size) as contents:
        facts = facts_of(contents)
        listed = {
            "format_version": FORMAT_VERSION,
            "layout": facts.layout,
            "level": facts.level,
            "encoding": facts.encoding,
            **({"case": facts.case} if facts.has_templates else {}),
            "blocks": facts.blocks,
            "sequences": facts.sequences,
            "items": facts.items,
            "rules": len(facts.rules),
            "original_bytes": facts.original_bytes,
            "packed_bytes": facts.packed_bytes,
        }
        if as_json:
            print_lines([json_line(listed | {"bytes": facts.spent})])
            return
        rows = {name.replace("_", " "): value for name, value in listed.items() if value is not None}
        rows |= {
            f"  {name} ": f"{size} ({size / facts.packed_bytes:.1%})" for name, size in facts.spent.items()
        }
        print_lines(f"{name:<16}{visible(str(value))}" for name, value in rows.items())


def _print_rules(found: Iterable[Rule], layouts: Iterable[Layout], as_json: bool, **more: object) -> None:
    as_text = log_rule_text if any(layout.traits.has_templates for layout in layouts) else rule_text
    print_lines(
        [json_line({"rules": list(map(rule_json, found)), **more})] if as_json else map(as_text, found)
    )


@command.command(epilog=_example("rules log.csr"))
@options.archive_argument
@click.option(
    "--coding", is_flag=True, help="The rules that code the items at level fast, by the bits they save."
)
@options.json_option
@options.max_size_option
def rules(archive: str, coding: bool, as_json: bool, max_size: int | None) -> None:
    """Print the rule table, without decoding any sequence."""
    with archive_at(archive, max_size) as contents:
        if not coding:
            _print_rules(contents.rules(), (head.summary.source.layout for head in contents.heads), as_json)
            return
        from .._archive.coding_rules import coding_rules
        from .coding_rules import coding_rule_json, coding_rule_text

        found = coding_rules(contents)
        print_lines(
            [json_line({"rules": list(map(coding_rule_json, found))})]
            if as_json
            else map(coding_rule_text, found)
        )
        if not found:
            say(f"{Input.at(archive).name}: has no coding rules; level fast makes them where they pay")


@command.command(epilog=_example("records log.csr --sequences 10:12"))
@options.archive_argument
@options.json_option
@options.sequences_option
@options.max_size_option
def records(archive: str, as_json: bool, wanted: slice | None, max_size: int | None) -> None:
    """Print sequences as (rule|positions) records and leftovers."""
    with archive_at(archive, max_size) as contents:
        numbers = _numbers(contents, wanted)
        covers = ((number, *found) for number, found in zip(numbers, contents.covers(numbers), strict=True))
        print_lines(json_line(cover_json(*cover)) if as_json else cover_text(*cover) for cover in covers)


def _selected(
    contents: Contents, archive: str, wanted: slice | None, label: str | None, rule: RuleQuery | None
) -> Iterator[Run]:
    numbers = range(contents.count)[wanted] if wanted else None
    if label is None:
        return contents.runs(numbers, rule)
    if (found := with_label(contents, readings(label), numbers, rule)) is None:
        raise Failure(f"{archive}: no sequence{' in that slice' if wanted else ''} has the id {label!r}")
    return found


@command.command(epilog=_example("cat log.csr --to spmf --sequences :100"))
@options.archive_argument
@click.option(
    "--to", type=click.Choice(list(EXPORTS)), default="jsonl", help="The output format; jsonl if not given."
)
@options.sequences_option
@click.option("--id", "label", metavar="LABEL", help="Only the sequences with this label.")
@click.option(
    "--rule", metavar="'a,b ==> c'", type=rule_query, help="Only the sequences in which this rule holds."
)
@options.max_size_option
@options.threads_option
def cat(
    archive: str,
    to: str,
    wanted: slice | None,
    label: str | None,
    rule: RuleQuery | None,
    max_size: int | None,
    threads: int,
) -> None:
    """Print the sequences, as they were understood."""
    with archive_at(archive, max_size, threads) as contents:
        if rule and (logs := log_blocks(contents)):
            rule = among_templates(rule, {item for number in logs for item in contents.block(number).items})
        found = _selected(contents, archive, wanted, label, rule)
        try:
            print_texts(EXPORTS[to].texts(found))
        except Unfit as unfit:
            raise Failure(f"{archive}: the {to} format cannot hold {unfit}; use --to jsonl") from None
        summaries = [head.summary for head in contents.heads]
        if not any(summary.sequences for summary in summaries) and any(
            summary.source.size for summary in summaries
        ):
            say(f"{archive}: holds no sequences; comsr-unpack gives its bytes")


@command.command(
    epilog=_example("mine clicks.txt --algorithm all --minsup 0.05 --minconf 0.5 --max-size 2x1")
)
@click.argument("file", type=click.Path(allow_dash=True, readable=False))
@click.option(
    "--algorithm",
    type=click.Choice(["all", "non", "ful"]),
    required=True,
    help="Every rule, ComSR_non or ComSR_ful.",
)
@click.option(
    "--minsup",
    metavar="S",
    type=float,
    required=True,
    help="The least share of sequences that a rule must hold in.",
)
@click.option("--minconf", metavar="C", type=float, required=True, help="A rule's least confidence.")
@click.option(
    "--max-size",
    "sizes",
    metavar="PxQ|SIZE",
    type=options.rule_size_or_size,
    multiple=True,
    help="At most P items before the arrow and Q after; or refuse input of more than SIZE. Or both.",
)
@options.json_option
@options.layout_options
def mine(
    file: str,
    algorithm: str,
    minsup: float,
    minconf: float,
    sizes: tuple[tuple[int, int] | int, ...],
    as_json: bool,
    **layout: Any,
) -> None:
    """Mine the sequential rules of a file.

    FILE may be anything that comsr-pack reads, or an archive.
    """
    from .._comsr.mining import check_thresholds
    from .._paper import comsr_ful, comsr_non, mine_rules

    check_thresholds(minsup, minconf)
    gc.disable()  # rules are many and hold no cycles; collecting among them takes a fifth of the time
    max_size = next((size for size in reversed(sizes) if isinstance(size, tuple)), None)
    cap = next((size for size in reversed(sizes) if isinstance(size, int)), None)
    layouts = set[Layout]()
    with sequences_in(file, cap, layouts, **layout) as found:
        sequences = [sequence for _, sequence in found]
        if algorithm == "all":
            _print_rules(
                interruptibly(lambda: mine_rules(sequences, minsup, minconf, max_size=max_size)),
                layouts,
                as_json,
            )
            return
        select = comsr_ful if algorithm == "ful" else comsr_non
        selection = interruptibly(lambda: select(sequences, minsup, minconf, max_size=max_size))
        figures = {
            name: getattr(selection, name)
            for name in ("initial_length", "length", "initial_rules_used", "coverage")
        }
        _print_rules(selection.rules, layouts, as_json, **figures)


def main() -> NoReturn:
    run(command)
