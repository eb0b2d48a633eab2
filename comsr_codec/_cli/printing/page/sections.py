"""The page's sections, and their words."""

from collections.abc import Iterable, Sequence
from importlib.resources import files
from xml.etree.ElementTree import tostring

from .... import __version__
from ...._comsr.results import Rule
from ...._items.spelling import Item
from ...._search.facts import Facts
from ...._search.sampling import Excerpt, Sample
from ...._search.stories import breaks, by_story
from ...running import visible
from .findings import RULES, RUN, Findings, Step, findings_in, steps_in, strongest
from .graph import MOST_ITEMS, drawable, graph
from .markup import Child, Node, counted, percent, shortened, shown_item, size_text, tag
from .steps import Chips, Keys, end_chip
from .surprises import Surprise, surprises_in

_POLICY = "default-src 'none'; style-src 'unsafe-inline'"
"""Has the browser refuse scripts and every request, should anything ever ask for one."""
_ITEMS, _EXAMPLES, _ALIKE = 12, 3, 3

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


def _section(name: str, title: str, lead: Child, *body: Child) -> Node:
    return tag("section", "", tag("h2", "", title), tag("p", "lead", lead) if lead else None, body, id=name)


def _table(classes: str, headings: Sequence[str], rows: Iterable[Sequence[Child]]) -> Node:
    """The first column takes the room, and the others hold figures."""
    return tag(
        "table",
        classes,
        tag("thead", "", tag("tr", "", (tag("th", "", heading, scope="col") for heading in headings))),
        tag("tbody", "", (tag("tr", "", (tag("td", "", cell) for cell in row)) for row in rows)),
    )


def _bar(share: float, colour: str = "") -> Node:
    return tag("span", f"bar {colour}".strip(), tag("i", style=f"width:{share:.1%}"))


def _name(excerpt: Excerpt) -> Node:
    """A sequence's label, or else its number as `comsr cat --sequences` counts."""
    number = f"sequence {excerpt.number}"
    if excerpt.label is None:
        return tag("span", "name", number)
    label = shown_item(excerpt.label)
    return tag("span", "name", shortened(label, 48), title=f"{number}: {label}")


def _header(name: str, facts: Facts, sample: Sample, findings: Findings) -> Node:
    ratio = facts.original_bytes / facts.packed_bytes if facts.packed_bytes else 0
    saving = f", {ratio:,.{int(ratio < 100)}f} times smaller" if ratio >= 1.05 else ""
    kinds = "template" if facts.has_templates else "distinct item"
    tiles = [
        (size_text(facts.packed_bytes), f"from {size_text(facts.original_bytes)}{saving}"),
        counted(facts.sequences, "sequence").split(" ", 1),
        counted(facts.items, "item").split(" ", 1),
        (counted(len(findings.items), kinds) + ("" if sample.complete else " in the sample")).split(" ", 1),
    ]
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
        f"{counted(facts.items, 'item')}, in {counted(sequences, 'sequence')} from {sample.blocks:,} of "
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
    return _section(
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
    return _section(
        "bytes",
        "Where the bytes went",
        f"{counted(facts.original_bytes, 'byte')} were packed into {facts.packed_bytes:,}{each}.",
        tag("div", "slices", slices),
        _table("", ("Section", "Bytes", "Share"), rows),
    )


def _rule_row(rank: int, rule: Rule, chips: Chips) -> Sequence[Child]:
    def side(items: tuple[Item, ...]) -> Node:
        more = len(items) - MOST_ITEMS
        return chips.group(map(chips.chip, items[:MOST_ITEMS]), f"+{more:,}" if more > 0 else None)

    arrow = tag("span", "then", "→", role="img", aria_label="and later")
    sides = tag("div", "sides", side(rule.antecedent), arrow, side(rule.consequent))
    return (
        tag("div", "ranked", tag("span", "rank", str(rank)), sides),
        f"{rule.usage or 0:,}",
        f"{rule.support:,}",
        percent(rule.confidence),
        f"{breaks(rule):,}",
    )


def _rules(facts: Facts, rules: Sequence[Rule], chips: Chips) -> Node:
    title = "The strongest rules"
    if not rules:
        mine = tag("code", "", "comsr mine")
        return _section("rules", title, ["The archive lists no rules. ", mine, " can look for weaker ones."])
    which = "are strongest and least alike" if facts.has_templates else "cover the most items"
    chosen = f"Shown are those that {which}, {len(rules)} of {facts.rules:,}. "
    headings = ("Rule", "Usage", "Support", "Confidence", "Breaks")[: 4 + facts.has_templates]
    rows = (_rule_row(rank, rule, chips)[: len(headings)] for rank, rule in enumerate(rules, 1))
    return _section(
        "rules",
        title,
        [
            "In a rule, all the items on the left occur, in any order, and later all those on the right. ",
            chosen if len(rules) < facts.rules else None,
            "The thicker a rule's lines, the more it is used.",
        ],
        graph(rules, chips),
        _table("rules", headings, rows),
        tag(
            "p",
            "aside",
            "Usage counts a rule's records, and support the sequences in which it holds. Confidence is their "
            "share of the sequences that have its left side.",
            " The rest of those break it." if facts.has_templates else None,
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
    return _section(
        "items",
        "The commonest items",
        f"These {len(commonest)} of {len(findings.items):,} make up {share} of the items."
        if len(findings.items) > len(commonest)
        else "These are all that occur.",
        _table("bars", ("Item", "", "Count", "Share"), rows),
    )


def _sequences(findings: Findings, chips: Chips) -> Node:
    def table(heading: str, found: list[tuple[tuple[Step, ...], int]], total: int) -> Node | None:
        rows = ((shown.sequence(steps), f"{count:,}", percent(count / total)) for steps, count in found)
        return _table("", (heading, "Count", "Share"), rows) if found else None

    shown, whole = Keys(chips) if chips.stacked else chips, len(findings.lengths)
    if findings.sequences:
        share = percent(sum(count for _, count in findings.sequences) / whole)
        lead = f"These make up {share} of {counted(whole, 'sequence')}."
    else:
        lead = {0: "The sample has no whole sequence.", 1: "There is only one."}.get(
            whole, "None occurs twice."
        )
    tables = (
        table("Sequence", findings.sequences, whole),
        table(f"Run of {RUN} steps", findings.runs, findings.all_runs),
    )
    return _section(
        "sequences",
        "The commonest sequences",
        [lead, " Short runs of steps tell more here." if findings.runs else None],
        tag("div", "keyed", tag("div", "", tables), shown.legend()) if isinstance(shown, Keys) else tables,
    )


def _surprise(surprise: Surprise, most: float, chips: Chips) -> Node:
    excerpt, score, alike = surprise
    where = "" if excerpt.skipped is None else f"at position {excerpt.skipped + score.position:,}"
    others = list({other.number: other for other in alike if other.number != excerpt.number}.values())
    named = [[", " if nth else "", _name(other)] for nth, other in enumerate(others[:_ALIKE])]
    more = f" and {len(others) - _ALIKE:,} more" if len(others) > _ALIKE else ""
    expected = end_chip() if score.expected is None else chips.chip(score.expected)
    return tag(
        "li",
        "",
        tag(
            "div",
            "about",
            _name(excerpt),
            tag("p", "", tag("b", "", f"{score.surprise:.1f} bits"), " ", where),
            _bar(score.surprise / most),
        ),
        tag(
            "div",
            "",
            chips.around(
                steps_in(excerpt.elements), score.position, begins=excerpt.skipped == 0, ends=excerpt.ends
            ),
            tag("p", "expected", "Expected ", expected),
            tag("p", "alike", "The same odd step is in ", named, more, ".") if others else None,
        ),
    )


def _surprises(sample: Sample, chips: Chips) -> Node:
    title = "The most surprising sequences"
    strangest, usual, stand_out, in_stretches = surprises_in(sample.excerpts)
    if not strangest:
        return _section("surprises", title, "None stands out from what rules trained on them expect.")
    unit = "stretch" if in_stretches else "sequence"
    return _section(
        "surprises",
        title,
        [
            "Rules were trained on these sequences, and the step that they least expected is marked. ",
            "The sequences are few or long, so they were scored in stretches. " if in_stretches else None,
            f"Each bit halves a step's chance; a typical {unit}'s oddest step takes {usual:.1f} bits. ",
            "This finds rare items and odd orders, which need not be faults."
            if stand_out
            else tag("b", "", "Nothing here is much odder than that."),
        ],
        tag(
            "ol", "surprises", (_surprise(one, strangest[0].score.surprise or 1, chips) for one in strangest)
        ),
    )


def page(name: str, facts: Facts, listed: list[Rule], sample: Sample) -> bytes:
    name, findings = visible(name), findings_in(sample.excerpts)
    rules = drawable(by_story(listed)[:RULES] if facts.has_templates else strongest(listed))
    chips = Chips(findings.items, (item for rule in rules for item in rule.antecedent + rule.consequent))
    sections = [tag("div", "pair", _understood(facts, sample, findings, chips), _bytes(facts))]
    if findings.items:
        commonest = _items(findings, chips), _sequences(findings, chips)
        sections += [
            _rules(facts, rules, chips),
            tag("div", "" if chips.stacked else "pair", commonest),
            _surprises(sample, chips),
        ]
    else:
        nothing = "The archive holds no items, so it has no rules and nothing common or surprising. "
        unpack = tag("code", "", "comsr-unpack")
        sections.append(_section("nothing", "No items", [nothing, unpack, " gives its bytes."]))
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
        _header(name, facts, sample, findings),
        tag("main", "", sections),
        tag("footer", "", f"Made by comsr-codec {__version__}."),
    )
    html = tostring(tag("html", "", head, body, lang="en"), "unicode", method="html")
    return f"<!DOCTYPE html>\n{html}\n".encode()
