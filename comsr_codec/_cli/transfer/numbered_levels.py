"""zstd's way to ask for a level: -1 to -19, alone or within a bundle such as -9kf."""

import re
from collections.abc import Iterator

import click

_HIGHEST = {0: "default", 2: "fast", 15: "default", 22: "best"}
"""The last number of each level. As in zstd, -0 and -3 mean what no flag means."""


def _level_flag(digits: str) -> str:
    for highest, level in _HIGHEST.items():
        if len(digits) <= 2 and int(digits) <= highest:
            return f"--level={level}"
    raise click.UsageError(f"-{digits} is no level: they go from -1 to -19")


def _unbundled(bundle: str, with_value: set[str]) -> Iterator[str]:
    """Yield each flag of a bundle. One that takes a value gets the rest, except that -T takes only digits."""
    for part in re.finditer(r"([0-9]+)|T[0-9]+(?=[A-Za-z]|$)|.", bundle, re.DOTALL):
        flag = "-" + part[0]
        if flag in with_value or flag == "--":  # click refuses a dash within a bundle
            yield ("-" if flag in with_value else "-" + bundle[: part.start()]) + bundle[part.start() :]
            return
        yield _level_flag(part[1]) if part[1] else flag


class NumberedLevels(click.Command):
    """Rewrites the numbers as --level, since click would read -19 as -1 -9."""

    def _rewritten(self, arguments: Iterator[str]) -> Iterator[str]:
        options = [option for option in self.params if isinstance(option, click.Option)]
        with_value = {spelling for option in options if not option.is_flag for spelling in option.opts}
        for argument in arguments:
            if argument == "--":
                yield from (argument, *arguments)
                return
            flags = [argument]
            if re.fullmatch(r"--fast=[0-9]+", argument):
                flags = ["--fast"]
            elif argument[:1] == "-" and argument[1:2] not in ("", "-"):
                flags = list(_unbundled(argument[1:], with_value))
            yield from flags
            if flags[-1] in with_value and (value := next(arguments, None)) is not None:
                yield value

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        return super().parse_args(ctx, args if ctx.resilient_parsing else list(self._rewritten(iter(args))))
