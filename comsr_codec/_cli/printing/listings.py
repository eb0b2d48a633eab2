"""Rules, records and summaries as text and as JSON."""

import json
import re
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

from ..._comsr.results import Cover, Rule
from ..._files.binary import write_all
from ..._items.spelling import INTEGER, Item, spell_integer, to_json
from ..._search.queries import ELLIPSIS
from ..._search.stories import breaks, by_story
from ..running import standard_output, visible

_NEEDS_QUOTES = re.compile(r'^$|^\s|\s$|[,|"\\]|==>|^\{')
_UNSAFE_IN_JSON = re.compile("[\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
_BATCH = 1 << 16
_TEMPLATE_WIDTH, _TEMPLATE_END = 96, 24


def print_texts(texts: Iterable[bytes]) -> None:
    """Write them in large pieces. Those before a fault are still written."""
    batch = bytearray()
    with standard_output() as out:
        try:
            for text in texts:
                if len(batch) + len(text) <= _BATCH:
                    batch += text
                    continue
                full, batch = bytes(batch), bytearray()
                write_all(out, full)
                write_all(out, text)
        except Exception:
            write_all(out, bytes(batch))
            raise
        write_all(out, bytes(batch))


def print_lines(lines: Iterable[str]) -> None:
    """Write UTF-8 whatever the locale."""
    print_texts(line.encode("utf-8", "backslashreplace") + b"\n" for line in lines)


def safe_json(text: str) -> str:
    """JSON escapes C0 controls itself; this adds the other characters that a terminal acts on."""
    if text.isascii() and "\x7f" not in text:
        return text
    return _UNSAFE_IN_JSON.sub(lambda m: f"\\u{ord(m[0]):04x}", text)


def json_line(value: object) -> str:
    return safe_json(to_json(value))


def item_text(item: Item) -> str:
    """Spell an item for a listing, in quotes if it could be taken for something else."""
    if isinstance(item, int):
        return spell_integer(item)
    if (
        isinstance(item, bytes)
        or not item.isprintable()
        or _NEEDS_QUOTES.search(item)
        or INTEGER.fullmatch(item)
    ):
        return "".join(c if c.isprintable() else json.dumps(c)[1:-1] for c in json_line(item))
    return item


@lru_cache(maxsize=1 << 14)
def _side_text(side: tuple[Item, ...]) -> str:
    return ",".join(map(item_text, side))


def sides_text(antecedent: Iterable[Item], consequent: Iterable[Item]) -> str:
    return f"{_side_text(tuple(antecedent))} ==> {_side_text(tuple(consequent))}"


def _usage_text(rule: Rule) -> str:
    return "" if rule.usage is None else f" #USAGE: {rule.usage}"


def rule_text(rule: Rule) -> str:
    counts = f"#SUP: {rule.support} #CONF: {rule.confidence}{_usage_text(rule)}"
    return f"{sides_text(rule.antecedent, rule.consequent)} {counts}"


def template_text(item: Item) -> str:
    """Spell a template to fit a line of its own. A long one keeps its start and its end."""
    text = visible(item) if isinstance(item, str) else item_text(item)
    if len(text) <= _TEMPLATE_WIDTH:
        return text
    return text[: _TEMPLATE_WIDTH - _TEMPLATE_END - len(ELLIPSIS)] + ELLIPSIS + text[-_TEMPLATE_END:]


def log_rule_text(rule: Rule) -> str:
    """A line for each template, the counts, and a blank line. Nothing is rounded to all or none."""
    lines = [f"    {template_text(item)}" for item in rule.antecedent]
    lines += [f"{'    ' if at else '==> '}{template_text(item)}" for at, item in enumerate(rule.consequent)]
    confidence = (
        min(max(round(rule.confidence, 3), 0.001), 0.999) if 0 < rule.confidence < 1 else rule.confidence
    )
    counts = f"#SUP: {rule.support} #CONF: {confidence}{_usage_text(rule)} #BREAKS: {breaks(rule)}"
    return "\n".join([*lines, f"    {counts}", ""])


def rule_json(rule: Rule) -> dict[str, Any]:
    members = {
        "antecedent": rule.antecedent,
        "consequent": rule.consequent,
        "support": rule.support,
        "confidence": rule.confidence,
    }
    return members if rule.usage is None else members | {"usage": rule.usage}


def print_rules(rules: Iterable[Rule], *, as_json: bool, of_log: bool, **more: object) -> None:
    if as_json:
        print_lines([json_line({"rules": list(map(rule_json, rules)), **more})])
    else:
        print_lines(map(log_rule_text, by_story(rules)) if of_log else map(rule_text, rules))


def cover_text(number: int, label: Item | None, cover: Cover) -> str:
    parts = [f"{number}:" if label is None else f"{number} {item_text(label)}:"]
    parts += [
        f"({sides_text(r.antecedent, r.consequent)}|{','.join(map(str, r.positions))})" for r in cover.records
    ]
    parts += [f"({item_text(item)}|{position})" for item, position in cover.leftovers]
    return " ".join(parts)


def cover_json(number: int, label: Item | None, cover: Cover) -> dict[str, Any]:
    return {
        "sequence": number,
        **({} if label is None else {"id": label}),
        "records": [
            {"antecedent": r.antecedent, "consequent": r.consequent, "positions": r.positions}
            for r in cover.records
        ],
        "leftovers": [{"item": item, "position": position} for item, position in cover.leftovers],
    }
