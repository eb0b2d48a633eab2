"""Telling XES, and which attributes are its case and its event."""

import re
from collections.abc import Collection
from contextlib import suppress

from ..._errors import OptionError
from ..._items import charset
from ..detect import Sample, names
from ..dialect import NO_SEQUENCES, STORED_PLAIN, Confidence, Reading, View
from ..layouts import Layout
from .classifiers import classifiers_in, keys_of
from .dialect import KEY_SEPARATOR, XesDialect, read_text, spell_text

NAME = "concept:name"
_OTHER_XML = f"{NO_SEQUENCES}: this is XML, but not XES{STORED_PLAIN}"

_COMMENT = r"<!--.*?(?:-->|\Z)"
"""One that is never closed takes the rest of the text, which would else be searched from each opening."""
_QUOTED = r"\"[^\"]*+\"|'[^']*+'"
_DOCUMENT_TYPE = rf"<!DOCTYPE(?:{_QUOTED}|\[(?:{_COMMENT}|{_QUOTED}|[^\]])*+\]?|[^>])*+>"
_PROLOG = rf"(?:\s|<\?.*?\?>|{_COMMENT}|{_DOCUMENT_TYPE})*+"
_START = re.compile(rf"(?:\xef\xbb\xbf)?{_PROLOG}<(?:\w+:)?(log|trace)[\s>/]".encode(), re.DOTALL)
_OWN_TAG = re.compile(rb"<(?:\w+:)?(?:trace[\s>/]|extension\s|(?:string|date|int)\s[^<>]*key\s*=)|xes[.-]")
_LAST_TAG = re.compile(rb"[^<>]*+>?\s*+")
_ENCODING = re.compile(rb"<\?xml\s[^>]*?encoding\s*=\s*[\"']([\w.:-]+)")
_TAG = re.compile(
    rf"{_COMMENT}|<(/?)(?:\w+:)?(trace|event)\b[^<>]*?(/?)>|\skey\s*=\s*([\"'])(.*?)\4".encode(), re.DOTALL
)
_SAMPLE = 1 << 17


def begins_document(text: bytes) -> bool:
    found = _START.match(text)
    return bool(found and found[1] == b"log")


def _looks_like_xes(text: bytes) -> bool:
    """Other programs' logs in XML may have `log` for their root too.

    A root with nothing after it counts, since a stream's first commit may end there.
    """
    start = _START.match(text)
    return bool(start and (_OWN_TAG.search(text, 0, _SAMPLE) or _LAST_TAG.fullmatch(text, start.end(1))))


def _declared_encoding(text: bytes) -> str:
    """Return the code page that the document names, if it is one that can be used."""
    found = _ENCODING.match(text)
    try:
        name = charset.canonical_name(found[1].decode()) if found else ""
    except OptionError:
        return ""
    return "" if name.startswith(("utf-16", "utf-32")) else name


def keys_in(text: bytes, encoding: str) -> tuple[dict[str, bytes], dict[str, bytes]]:
    """Return the keys within traces and within events, each with its spelling."""
    keys: dict[bytes, dict[bytes, None]] = {b"": {}, b"trace": {}, b"event": {}}
    within = [b""]
    for closing, name, empty, _, key in _TAG.findall(text):
        if key:
            keys[within[-1]][key] = None
        elif closing and name in within:
            del within[within.index(name) :]
        elif name and not closing and not empty and name != within[-1]:
            within.append(name)
    traces, events = ({read_text(key, encoding): key for key in keys[name]} for name in (b"trace", b"event"))
    return traces, events


def _unknown(option: str, key: str, known: Collection[str], classifiers: Collection[str] = ()) -> str:
    others = f"; the classifiers are {names.listed(list(classifiers))}" if classifiers else ""
    kinds = "attribute or classifier" if classifiers else "attribute"
    return f"no {kinds} {key!r} for the {option}; the keys are {names.listed(list(known))}{others}"


def _event_keys(
    event: str, events: Collection[str], classifiers: dict[str, str], head: bytes, encoding: str
) -> list[str]:
    """An attribute goes before a classifier of the same name. Without events, nothing can be checked."""
    if event in events or not (events or event in classifiers):
        return [event]
    if event not in classifiers:
        raise OptionError(_unknown("event", event, events, classifiers))
    declared = (read_text(found[-1], encoding) for found in _TAG.findall(head))
    keys = list(keys_of(classifiers[event], {*events, *declared}))
    if events and not any(key in events for key in keys):
        raise OptionError(
            f"no event has a key of the classifier {event!r}, which are {names.listed(keys)}; "
            f"the keys are {names.listed(list(events))}"
        )
    return keys


def _dialect(text: bytes, encoding: str, case: str | None, event: str | None) -> tuple[XesDialect, str]:
    """Return the dialect, and a note if the events have no names."""
    first = re.search(rb"<(?:\w+:)?(?:trace|event)[\s>]", text)
    start = first.start() if first else 0
    whole = case is not None or event is not None  # a key that is asked for may be a rare one
    traces, events = keys_in(text if whole else text[start : start + _SAMPLE], encoding)
    classifiers = classifiers_in(text, encoding) if event is not None or NAME not in events else {}
    event_keys = (
        [NAME] if event is None else _event_keys(event, events, classifiers, text[: start or None], encoding)
    )
    if case and (traces or events) and case not in traces | events:
        raise OptionError(_unknown("case", case, traces | events))
    note = ""
    if event is None and events and NAME not in events:
        note = f"{_unknown('event', NAME, events, classifiers)}; name one with --event"
    case_key = NAME if case is None else case
    by_event = bool(case) and case_key in events and case_key not in traces
    dialect = XesDialect(
        Layout.XES_BY_EVENT if by_event else Layout.XES,
        (events if by_event else traces).get(case_key, spell_text(case_key)),
        KEY_SEPARATOR.join(events.get(key, spell_text(key)) for key in event_keys),
    )
    dialect.settle = None if events else late_classifier
    return dialect, note


def late_classifier(view: View, key: bytes) -> bytes:
    """A stream's first commit may end before the classifier that --event names. This gives its keys."""
    name = read_text(key, view.encoding)
    if name == NAME or b"classifier" not in view.text or name not in classifiers_in(view.text, view.encoding):
        return key
    with suppress(OptionError):
        return _dialect(view.text, view.encoding, None, name)[0].event_key
    return key


def read_xes(sample: Sample) -> Reading | None:
    text, (form, case, event, named) = sample.text, sample.hints
    if form != "xes" and not _looks_like_xes(text):
        is_xml = text.removeprefix(charset.MARK).startswith(b"<?xml ")
        return Reading(None, note=_OTHER_XML) if is_xml else None
    encoding = named or _declared_encoding(text)
    dialect, note = _dialect(text, encoding, case, event)
    return Reading(dialect, note=note, confidence=Confidence.SURE, encoding=encoding)
