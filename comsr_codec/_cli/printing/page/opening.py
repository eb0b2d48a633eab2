"""The sections that a log's page opens with: when it was written, and its errors."""

from ...._layout.log.severities import SEVERITIES
from ...._search.overview import Overview
from ...running import visible
from .markup import Node, counted, section, table, tag
from .steps import Chips
from .timeline import Timeline, duration

_ERRORS = 8


def _is_sampled(overview: Overview) -> bool:
    return len(overview.stretches) < overview.blocks


def when(overview: Overview, timeline: Timeline | None) -> Node:
    if not timeline:
        return section("timeline", "Timeline", "No times were found in this log.")
    zone, left_out = timeline.zone, timeline.left_out
    notes = [
        f"Only {len(overview.stretches):,} of {overview.blocks:,} blocks were read, evenly spread. "
        "Pale bars are estimates, which miss any burst between those blocks."
        if _is_sampled(overview)
        else "",
        f"Entries without a time, or far from all others, are not drawn: {left_out:,}." if left_out else "",
        *(f"Assumed: {visible(note)}." for note in overview.notes),
    ]
    return section(
        "timeline",
        "Timeline",
        [
            [
                "From ",
                tag("b", "", zone.spell(timeline.first)),
                " to ",
                tag("b", "", zone.spell(timeline.last)),
            ],
            f", in {zone.name}. A bar is {duration(timeline.seconds)}, and each row has its own scale.",
        ],
        timeline.drawing(),
        (tag("p", "aside", note) for note in notes if note),
    )


def errors(overview: Overview, timeline: Timeline | None, chips: Chips) -> Node:
    title = "The commonest errors"
    found = sorted(overview.errors.items(), key=lambda pair: -pair[1].entries)
    where = "the blocks that were read" if _is_sampled(overview) else "the log"
    if not found:
        has_any = any(any(stretch.severities) for stretch in overview.stretches)
        lead = f"No entry in {where} {'is an error' if has_any else 'states its severity'}."
        return section("errors", title, lead)
    rows = (
        (
            chips.chip(template or ""),
            tag("b", SEVERITIES[own.severity] or "", SEVERITIES[own.severity]),
            f"{own.entries:,}",
            *(
                timeline.zone.spell(moment) if timeline and own.first <= own.last else None
                for moment in (own.first, own.last)
            ),
        )
        for template, own in found[:_ERRORS]
    )
    total = counted(sum(own.entries for _, own in found), "error")
    return section(
        "errors",
        title,
        f"Counted in {where}: {total} with {counted(len(found), 'template')}.",
        table("errors", ("Template", "Worst", "Count", "First", "Last"), rows),
    )
