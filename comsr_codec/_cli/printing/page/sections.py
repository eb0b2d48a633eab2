"""The page's sections, and their words."""

import shlex
from collections.abc import Sequence
from importlib.resources import files
from typing import NamedTuple
from xml.etree.ElementTree import tostring

from .... import __version__
from ...._comsr.results import Rule
from ...._dictionary.oddities import Oddity
from ...._items.spelling import Item
from ...._search.background import Background
from ...._search.facts import Facts
from ...._search.overview import Overview
from ...._search.queries import ELLIPSIS
from ...._search.sampling import Excerpt, Sample
from ...._search.stories import breaks, by_story, telling
from ...running import visible
from ..listings import sides_text
from .findings import RULES, RUN, Findings, Step, findings_in, steps_in, strongest
from .graph import MOST_ITEMS, drawable, graph, untangled
from .markup import Child, Node, counted, percent, section, shortened, shown_item, size_text, table, tag
from .opening import errors, when
from .steps import Chips, Keys, end_chip
from .surprises import surprises_in
from .timeline import Timeline, duration, timeline_of

_POLICY = "default-src 'none'; style-src 'unsafe-inline'"
"""Has the browser refuse scripts and every request, should anything ever ask for one."""
_ITEMS, _EXAMPLES, _ALIKE = 12, 3, 3
_TERM_END = 250
"""Characters that a command keeps at each end of a vast template."""

_LAYOUTS = {
    "raw": "Bytes in which no sequences were found",
    "spmf": "Sequences of itemsets in SPMF's format",
    "lines": "Text with a sequence to a line",
    "jsonl": "JSON Lines with a sequence to a line",
    "events": "A table of events, with a sequence for each case",
    "values": "Sequences of Python values",
    "log": "A log, whose items are the templates of its messages",
    "xes": "An XES process log",
    "mixed": "Pieces in several layouts",
}
_SECTIONS = {
    "alphabet": "the text of each item",
    "rules": "the rule tables",
    "labels": "the sequences' ids",
    "items": "which item comes when",
    "details": "times, values and all other text",
    "container": "framing and checksums",
}


class Log(NamedTuple):
    """What only a log's page needs."""

    path: str
    """Of the archive, for the commands."""
    overview: Overview
    background: Background | None


def _bar(share: float, colour: str = "") -> Node:
    return tag("span", f"bar {colour}".strip(), tag("i", style=f"width:{share:.1%}"))


def _name(excerpt: Excerpt) -> Node:
    """A sequence's label, or else its number as `comsr cat --sequences` counts."""
    number = f"sequence {excerpt.number}"
    if excerpt.label is None:
        return tag("span", "name", number)
    label = shown_item(excerpt.label)
    return tag("span", "name", shortened(label, 48), title=f"{number}: {label}")


def _header(name: str, facts: Facts, sample: Sample, findings: Findings, timeline: Timeline | None) -> Node:
    ratio = facts.original_bytes / facts.packed_bytes if facts.packed_bytes else 0
    saving = f", {ratio:,.{int(ratio < 100)}f} times smaller" if ratio >= 1.05 else ""
    kinds = "template" if facts.has_templates else "distinct item"
    tiles = [
        (size_text(facts.packed_bytes), f"from {size_text(facts.original_bytes)}{saving}"),
        counted(facts.sequences, "sequence").split(" ", 1),
        counted(facts.items, "item").split(" ", 1),
        (counted(len(findings.items), kinds) + ("" if sample.complete else " in the sample")).split(" ", 1),
    ]
    if timeline:
        span = duration(round((timeline.last - timeline.first) / 1e6))
        del tiles[2]
        tiles.insert(0, (span, f"from {timeline.zone.spell(timeline.first, '%Y-%m-%d %H:%M')}"))
    return tag(
        "header",
        "",
        tag("p", "brand", "comsr report"),
        tag("h1", "", name),
        tag("div", "tiles", (tag("p", "", tag("b", "", figure), " ", words) for figure, words in tiles)),
        None if sample.complete else _sampling_note(facts, sample, findings),
    )


def _sampling_note(facts: Facts, sample: Sample, findings: Findings) -> Node:
    items, sequences = findings.items.total(), len({excerpt.number for excerpt in sample.excerpts})
    partial = len({excerpt.number for excerpt in sample.excerpts if not excerpt.whole})
    return tag(
        "p",
        "note",
        tag("b", "", "This archive is large, so it was sampled. "),
        f"Lengths, and what is commonest and most surprising, come from {items:,} of its "
        f"{counted(facts.items, 'item')}, in {counted(sequences, 'sequence')} from {len(sample.blocks):,} of "
        f"{counted(facts.blocks, 'block')}. ",
        f"The sample has only a part of {counted(partial, 'sequence')}. " if partial else None,
        "The totals, the bytes and the rules are those of the whole archive.",
    )


def _lengths(lengths: list[int]) -> str | None:
    if not lengths or lengths[0] == lengths[-1]:
        return counted(lengths[0], "item") if lengths else None
    return f"{lengths[0]:,} to {lengths[-1]:,} items, median {lengths[len(lengths) // 2]:,}"


def _understood(facts: Facts, sample: Sample, findings: Findings, chips: Chips) -> Node:
    case = tag("code", "", shortened(visible(facts.case), 200)) if facts.case else "none"
    rows: dict[str, Child] = {
        "Layout": facts.layout,
        "Case": case if facts.has_templates else None,
        "Encoding": facts.encoding and visible(facts.encoding),
        "Lengths": _lengths(findings.lengths),
        "Level": facts.level,
        "Blocks": f"{facts.blocks:,}",
    }
    pairs = ((tag("dt", "", name), tag("dd", "", value)) for name, value in rows.items() if value is not None)
    examples = [
        tag("li", "", _name(excerpt), chips.sequence(steps_in(excerpt.elements), ends=excerpt.ends))
        for excerpt in sample.excerpts[: 1 if chips.stacked else _EXAMPLES]
        if excerpt.skipped == 0
    ]
    return section(
        "understood",
        "What was understood",
        f"{_LAYOUTS.get(facts.layout, facts.layout)}." if facts.original_bytes else "The archive is empty.",
        tag("dl", "", pairs),
        [tag("h3", "", "For example"), tag("ul", "examples", examples)] if examples else None,
    )


def _bytes(facts: Facts) -> Node:
    parts = [
        (name, size, size / (facts.packed_bytes or 1), f"c{nth}")
        for nth, (name, size) in enumerate(facts.spent.items())
    ]
    meanings = dict(_SECTIONS)
    if not facts.spent["items"]:
        meanings["details"] = (
            "the table by columns, with its items" if facts.items else "the bytes themselves"
        )
    parts.sort(key=lambda part: -part[1])
    slices = (
        tag("i", colour, style=f"flex:{size}", title=f"{name}: {percent(share)}")
        for name, size, share, colour in parts
        if size
    )
    rows = (
        (
            (tag("i", f"swatch {colour}"), name, " ", tag("small", "", meanings.get(name))),
            f"{size:,}",
            percent(share),
        )
        for name, size, share, colour in parts
    )
    each = f", or {8 * facts.packed_bytes / facts.items:,.1f} bits an item" if facts.items else ""
    return section(
        "bytes",
        "Where the bytes went",
        f"{counted(facts.original_bytes, 'byte')} were packed into {facts.packed_bytes:,}{each}.",
        tag("div", "slices", slices),
        table("", ("Section", "Bytes", "Share"), rows),
    )


def _command(rule: Rule, path: str) -> Node:
    """The command that prints the lines of the sequences that break a rule."""

    def term(item: Item) -> Item:
        is_vast = isinstance(item, str) and len(item) > 2 * _TERM_END
        return ELLIPSIS.join([str(item)[:_TERM_END], str(item)[-_TERM_END:]]) if is_vast else item

    path = "ARCHIVE" if path == "-" or not path.isprintable() else "./" * path.startswith("-") + path
    sides = sides_text(map(term, rule.antecedent), map(term, rule.consequent))
    return tag("code", "command", shlex.join(["comsr", "grep", "--breaks", sides, path]))


def _rule_row(rank: int, rule: Rule, chips: Chips, log: Log | None) -> Sequence[Child]:
    def side(items: tuple[Item, ...]) -> Node:
        more = len(items) - MOST_ITEMS
        return chips.group(map(chips.chip, items[:MOST_ITEMS]), f"+{more:,}" if more > 0 else None)

    arrow = tag("span", "then", "→", role="img", aria_label="and later")
    sides = tag("div", "sides", side(rule.antecedent), arrow, side(rule.consequent))
    return (
        [
            tag("div", "ranked", tag("span", "rank", str(rank)), sides),
            _command(rule, log.path) if log and breaks(rule) else None,
        ],
        f"{rule.usage or 0:,}",
        f"{rule.support:,}",
        percent(rule.confidence),
        f"{breaks(rule):,}",
    )


def _rules(facts: Facts, rules: Sequence[Rule], chips: Chips, log: Log | None) -> Node:
    title = "The strongest rules"
    if not rules:
        mine = tag("code", "", "comsr mine")
        return section("rules", title, ["The archive lists no rules. ", mine, " can look for weaker ones."])
    which = "are strongest and least alike" if facts.has_templates else "cover the most items"
    chosen = f"Shown are those that {which}, {len(rules)} of {facts.rules:,}. "
    headings = ("Rule", "Usage", "Support", "Confidence", "Breaks")[: 4 + facts.has_templates]
    rows = (_rule_row(rank, rule, chips, log)[: len(headings)] for rank, rule in enumerate(rules, 1))
    drawn = untangled(rules) if log else rules
    return section(
        "rules",
        title,
        [
            "In a rule, all the items on the left occur, in any order, and later all those on the right. ",
            chosen if len(rules) < facts.rules else None,
            "The thicker a rule's lines, the more it is used.",
            f" The graph has the first {len(drawn)}, and the table all." if len(drawn) < len(rules) else None,
        ],
        graph(drawn, chips),
        table("rules", headings, rows),
        tag(
            "p",
            "aside",
            "Usage counts a rule's records, and support the sequences in which it holds. Confidence is their "
            "share of the sequences that have its left side.",
            " The rest of those break it. A click selects the command that prints their lines."
            if facts.has_templates
            else None,
        ),
    )


def _items(findings: Findings, chips: Chips) -> Node:
    commonest, total = findings.items.most_common(_ITEMS), findings.items.total()
    rows = (
        (
            chips.chip(item),
            _bar(count / commonest[0][1], chips.colour(item)),
            f"{count:,}",
            percent(count / total),
        )
        for item, count in commonest
    )
    share = percent(sum(count for _, count in commonest) / total)
    return section(
        "items",
        "The commonest items",
        f"These {len(commonest)} of {len(findings.items):,} make up {share} of the items."
        if len(findings.items) > len(commonest)
        else "These are all that occur.",
        table("bars", ("Item", "", "Count", "Share"), rows),
    )


def _sequences(findings: Findings, chips: Chips) -> Node:
    def counts(heading: str, found: list[tuple[tuple[Step, ...], int]], total: int) -> Node | None:
        rows = ((shown.sequence(steps), f"{count:,}", percent(count / total)) for steps, count in found)
        return table("", (heading, "Count", "Share"), rows) if found else None

    shown, whole = Keys(chips) if chips.stacked else chips, len(findings.lengths)
    if findings.sequences:
        share = percent(sum(count for _, count in findings.sequences) / whole)
        lead = f"These make up {share} of {counted(whole, 'sequence')}."
    else:
        lead = {0: "The sample has no whole sequence.", 1: "There is only one."}.get(
            whole, "None occurs twice."
        )
    tables = (
        counts("Sequence", findings.sequences, whole),
        counts(f"Run of {RUN} steps", findings.runs, findings.all_runs),
    )
    return section(
        "sequences",
        "The commonest sequences",
        [lead, " Short runs of steps tell more here." if findings.runs else None],
        tag("div", "keyed", tag("div", "", tables), shown.legend()) if isinstance(shown, Keys) else tables,
    )


def _surprise(oddity: Oddity, most: float, chips: Chips) -> Node:
    excerpt, score, position = oddity.excerpt, oddity.step, oddity.step.at + 1
    where = "" if excerpt.skipped is None else f"at position {excerpt.skipped + position:,}"
    others = [other for other in oddity.firsts if other.number != excerpt.number][:_ALIKE]
    named = [[", " if nth else "", _name(other)] for nth, other in enumerate(others)]
    more = f" and {rest:,} more" if (rest := oddity.sequences - 1 - len(others)) else ""
    expected = end_chip() if score.expected is None else chips.chip(score.expected)
    return tag(
        "li",
        "",
        tag(
            "div",
            "about",
            _name(excerpt),
            tag("p", "", tag("b", "", f"{score.bits:.1f} bits"), " ", where),
            _bar(score.bits / most),
        ),
        tag(
            "div",
            "",
            chips.around(
                steps_in(excerpt.elements), position, begins=excerpt.skipped == 0, ends=excerpt.ends
            ),
            tag("p", "expected", "Expected, and never came: " if oddity.is_missing else "Expected ", expected)
            if oddity.found != score.expected
            else None,
            tag("p", "alike", "The same odd step is in ", named, more, ".") if others else None,
        ),
    )


def _surprises(sample: Sample, background: Background | None, chips: Chips) -> Node:
    title = "The most surprising sequences"
    strangest, usual, stand_out, in_stretches = surprises_in(sample.excerpts, background)
    if not strangest:
        return section("surprises", title, "None stands out from what rules trained on them expect.")
    unit, most = "stretch" if in_stretches else "sequence", max(1, *(one.step.bits for one in strangest))
    lead: Child = [
        "The sequences are few or long, so they were scored in stretches. " if in_stretches else None,
        f"Each bit halves a step's chance; a typical {unit}'s oddest step takes {usual:.1f} bits. ",
        "This finds rare items and odd orders, which need not be faults."
        if stand_out
        else tag("b", "", "Nothing here is much odder than that."),
    ]
    if background:
        lead = "Each bit halves a step's chance. Errors and missing steps come first, and rare lines last."
    return section(
        "surprises",
        title,
        ["Rules were trained on these sequences, and a step that they did not expect is marked. ", lead],
        tag("ol", "surprises", (_surprise(one, most, chips) for one in strangest)),
    )


def page(name: str, facts: Facts, listed: list[Rule], sample: Sample, log: Log | None = None) -> bytes:
    name, findings = visible(name), findings_in(sample.excerpts)
    rules = by_story(telling(listed) or listed)[:RULES] if log else drawable(strongest(listed))
    featured = (item for rule in rules for item in rule.antecedent + rule.consequent)
    chips = Chips(findings.items, featured, stacked=bool(log))
    timeline = timeline_of(log.overview.stretches) if log else None
    about = tag("div", "pair", _understood(facts, sample, findings, chips), _bytes(facts))
    if findings.items:
        commonest = _items(findings, chips), _sequences(findings, chips)
        common = tag("div", "" if chips.stacked else "pair", commonest)
        strong, odd = (
            _rules(facts, rules, chips, log),
            _surprises(sample, log.background if log else None, chips),
        )
        sections = [about, strong, common, odd]
        if log:
            opening = when(log.overview, timeline), errors(log.overview, timeline, chips)
            sections = [*opening, strong, odd, common, about]
    else:
        nothing = "The archive holds no items, so it has no rules and nothing common or surprising. "
        unpack = tag("code", "", "comsr-unpack")
        sections = [about, section("nothing", "No items", [nothing, unpack, " gives its bytes."])]
    head = tag(
        "head",
        "",
        tag("meta", charset="utf-8"),
        tag("meta", http_equiv="Content-Security-Policy", content=_POLICY),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("title", "", f"{name}: comsr report"),
        tag("style", "", files(__package__).joinpath("style.css").read_text("utf-8")),
    )
    body = tag(
        "body",
        "long" if chips.stacked else "",
        _header(name, facts, sample, findings, timeline),
        tag("main", "", sections),
        tag("footer", "", f"Made by comsr-codec {__version__}."),
    )
    html = tostring(tag("html", "", head, body, lang="en"), "unicode", method="html")
    return f"<!DOCTYPE html>\n{html}\n".encode()
