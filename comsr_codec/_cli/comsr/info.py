"""comsr info."""

import click

from ..._reading.contents import Contents
from ..._reading.entries.columns import as_iso
from ..._search.facts import facts_of, time_span
from .. import options
from ..inputs import archive_at
from ..printing.listings import json_line, print_lines
from ..running import example, say, visible


def _span(contents: Contents, archive: str) -> dict[str, str | None]:
    first, last = time_span(contents, lambda note: say(f"{archive}: {note}"))
    return {"first_time": as_iso(first), "last_time": as_iso(last)}


@click.command(epilog=example("info log.csr --json"))
@options.archive_argument
@options.json_option
@options.max_size_option
def info(archive: str, as_json: bool, max_size: int | None) -> None:
    """Say what an archive holds, and where its bytes went.

    A log's first and last time come from decoding a block at each end, or about 1 MiB of small ones.
    """
    with archive_at(archive, max_size) as contents:
        facts = facts_of(contents)
        listed = {
            "format_version": facts.version,
            "layout": facts.layout,
            "level": facts.level,
            "encoding": facts.encoding,
            **({"case": facts.case, **_span(contents, archive)} if facts.has_templates else {}),
            "blocks": facts.blocks,
            "sequences": facts.sequences,
            "items": facts.items,
            "rules": facts.rules,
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
