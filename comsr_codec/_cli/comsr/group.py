"""comsr: looking into archives, and mining."""

import click

from ..._lazy import load
from ..running import CONTEXT, version_option

COMMANDS = (
    "cat",
    "grep",
    "info",
    "mine",
    "records",
    "repack",
    "report",
    "rules",
    "score",
    "table",
    "templates",
    "train",
)

EXAMPLES = """\b
Examples:
  comsr info log.csr
  comsr grep -i timeout log.csr --since yesterday
  comsr rules log.csr
  comsr records log.csr --sequences 0:3
  comsr cat log.csr --rule 'login,view ==> buy'
  comsr cat log.csr --breaks 'Charged ==> Sent receipt'
  comsr templates log.csr --severity warning
  comsr table log.csr -o log.parquet
  comsr report log.csr -o page.html
  comsr repack log.csr
  comsr score log.csr --top 10
  comsr mine sign.spmf --algorithm ful --minsup 0.7 --minconf 0.7
"""


class _Commands(click.Group):
    """Imports a command only when it is asked for."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        for name in [cmd_name] if cmd_name in COMMANDS else COMMANDS:  # click suggests among them all
            self.add_command(load("_cli.comsr", f"{name}.{name}"))
        return super().get_command(ctx, cmd_name)


@click.group(cls=_Commands, context_settings=CONTEXT, epilog=EXAMPLES)
@version_option
def command() -> None:
    """Search and look into .csr archives, repack them, mine sequential rules, and find unusual sequences."""
