"""Coding rules in words, and as JSON."""

from typing import Any

from ..._search.coding_rules import (
    LEAST_SHARE,
    Bounds,
    Choice,
    CodingRule,
    Condition,
    Consequent,
    Named,
    Special,
)
from .listings import item_text

_SHOWN = 6
_SPECIAL = {Special.START: "(start)", Special.END: "(end)", Special.NEW: "(new item)", Special.NONE: "(none)"}
_COUNTS = {
    "times": "{item} has occurred {amount} time{s}",
    "length": "the sequence has {amount} item{s} so far",
    "itemset": "the itemset has {amount} item{s} so far",
    "streak": "the echo has been right {amount} time{s} running",
}


def _name(named: Named | None) -> str:
    if named is None or isinstance(named, Special):
        return _SPECIAL[named or Special.NONE]
    text = item_text(named)
    ambiguous = " " in text or text.startswith("(")
    return f'"{text}"' if ambiguous and isinstance(named, str) and not text.startswith('"') else text


def _choice_text(choice: Choice) -> str:
    names = " or ".join(map(_name, choice.items))
    if choice.kind == "last":
        return "at the start" if choice.items == (Special.START,) else f"after {names}"
    if choice.kind == "other":
        return "after any other item from " + " to ".join(map(_name, choice.items))
    subject = "the echo" if choice.kind == "echo" else f"{choice.distance} back"
    return f"{subject} is {'' if choice.holds else 'not '}{names}"


def _bounds_text(bounds: Bounds) -> str:
    kind, item, least, most = bounds
    if kind == "recent":
        if most is None:
            return f"{_name(item)} is not among the last {least - 1}"
        return f"{_name(item)} is among the last {most}" + (
            f" but not the last {least - 1}" if least > 1 else ""
        )
    if kind == "times" and (most == 0 or (least, most) == (1, None)):
        return f"{_name(item)} has {'not ' if most == 0 else ''}occurred"
    if most is None or least == most:
        amount = f"at least {least}" if most is None else str(least)
    else:
        amount = f"{least} to {most}" if least else f"at most {most}"
    return _COUNTS[kind].format(item=_name(item), amount=amount, s="" if (most or least) == 1 else "s")


def condition_text(condition: Condition) -> str:
    return _choice_text(condition) if isinstance(condition, Choice) else _bounds_text(condition)


def coding_rule_text(rule: CodingRule) -> str:
    last, *others = map(condition_text, rule.antecedent)
    shown = [pair for pair in rule.consequents[:_SHOWN] if pair[1] >= LEAST_SHARE]
    shares = [
        f"{_name(named)}{' (same itemset)' if joined else ''} {share:.0%}" for (named, joined), share in shown
    ]
    if (rest := 1 - sum(share for _, share in shown)) >= LEAST_SHARE:
        shares.append(f"(others) {rest:.0%}")
    antecedent = f"{last}, if {' and '.join(others)}" if others else last
    return f"{antecedent} ==> {', '.join(shares)} #USAGE: {rule.usage} #BITS SAVED: {round(rule.bits_saved)}"


def _named_json(named: Named) -> dict[str, Any]:
    return {"special": named.value} if isinstance(named, Special) else {"item": named}


def _condition_json(condition: Condition) -> dict[str, Any]:
    members: dict[str, Any] = {"kind": condition.kind, "text": condition_text(condition)}
    if isinstance(condition, Bounds):
        item = {} if condition.item is None else _named_json(condition.item)
        return members | item | {"least": condition.least, "most": condition.most}
    if condition.kind == "last":
        return members | _named_json(condition.items[0])
    if condition.kind == "other":
        return members | dict(zip(("from", "to"), map(_named_json, condition.items), strict=True))
    distance = {"distance": condition.distance} if condition.distance else {}
    return (
        members | distance | {"is" if condition.holds else "is_not": list(map(_named_json, condition.items))}
    )


def _consequent_json(consequent: Consequent, share: float) -> dict[str, Any]:
    named, joined = consequent
    return _named_json(named) | ({"joined": True} if joined else {}) | {"share": round(share, 6)}


def coding_rule_json(rule: CodingRule) -> dict[str, Any]:
    return {
        "antecedent": list(map(_condition_json, rule.antecedent)),
        "consequents": [_consequent_json(*pair) for pair in rule.consequents],
        "usage": rule.usage,
        "bits_saved": round(rule.bits_saved, 1),
    }
