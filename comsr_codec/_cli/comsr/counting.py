"""Counting an archive's rules, which may take as long as reading it."""

from ..._comsr.results import Rule
from ..._reading.contents import Contents
from ..._search.rules import rules_of
from ..progress import progress


def counted_rules(contents: Contents, *, ordered: bool) -> list[Rule]:
    sizes: list[int] = []  # threads add to it
    total = sum(head.summary.source.size for head in contents.heads if head.summary.sequences)
    with progress("counting rules", lambda: sum(sizes), total, quiet=False):
        return rules_of(contents, ordered=ordered, report=sizes.append)
