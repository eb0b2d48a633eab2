"""comsr rules."""

import click

from ..._search.facts import log_blocks
from .. import options
from ..inputs import Input, archive_at
from ..printing.listings import json_line, print_lines, print_rules
from ..running import example, say
from .counting import counted_rules


@click.command(epilog=example("rules log.csr"))
@options.archive_argument
@click.option(
    "--coding", is_flag=True, help="The rules that code the items at level fast, by the bits they save."
)
@options.json_option
@options.max_size_option
@options.threads_option
def rules(archive: str, coding: bool, as_json: bool, max_size: int | None, threads: int) -> None:
    """Print the rules, with their counts over the whole archive."""
    with archive_at(archive, max_size, threads) as contents:
        if not coding:
            of_log = bool(log_blocks(contents))
            print_rules(
                counted_rules(contents, ordered=of_log and not as_json), as_json=as_json, of_log=of_log
            )
            return
        from ..._search.coding_rules import coding_rules
        from ..printing.coding_rules import coding_rule_json, coding_rule_text

        found = coding_rules(contents)
        print_lines(
            [json_line({"rules": list(map(coding_rule_json, found))})]
            if as_json
            else map(coding_rule_text, found)
        )
        if not found:
            say(f"{Input.at(archive).name}: has no coding rules; level fast makes them where they pay")
