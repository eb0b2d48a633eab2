"""Judging from a sample of rows how a log is to be read."""

from collections.abc import Sequence
from itertools import compress

from ... import _kernels
from ..._arrays import NO_NUMBERS, Numbers, count_strings, numbers_view, strings_list, to_strings
from ..._items import charset
from ..._tasks import once
from .cases.finding import best_case, candidates
from .cases.labels import Case, Labelled, Labeller
from .fields import BEGINS, FieldReader, Fields
from .fields.reader import stretches
from .json_entries import json_object, member, message_key, usual_paths
from .saved import PATTERN_SIGN, SETTLED, Manner
from .templates.known import Templates
from .templates.masks import REACH

_FRAMED_ROWS, _DECODED_ROWS = 100, 30
"""In each stretch, for the framing and for the keys of objects."""
_BEGINNINGS = bytes(role == BEGINS for role in range(256))


def masks_of(fields: Fields, labelled: Labelled, forms: Numbers = NO_NUMBERS) -> tuple[list[bytes], bytes]:
    """Return the distinct masks of the rows' messages, and the place of each row's."""
    cases, labels, _ = labelled
    masks, places = _kernels.log_masks(*fields.read, cases, labels, forms, REACH)
    return strings_list(masks), places


def _objects(rows: Sequence[bytes]) -> list[dict[str, object]]:
    spread = [rows[at] for at in stretches(len(rows), _DECODED_ROWS)]
    found = [json_object(charset.decode(row, "")) for row in spread if row.lstrip().startswith(b"{")]
    return [members for members in found if members] if 5 * len(found) >= len(spread) else []


class Judged:
    """A sample, with its fields. Its framing and its message are learned unless the manner has them."""

    def __init__(self, manner: Manner, rows: list[bytes], templates: Templates | None = None) -> None:
        self.rows, self.known = rows, templates or Templates()
        texts, reader = to_strings(rows), FieldReader.of_log(manner)
        if not manner.habits:
            reader.learn(to_strings(rows[at] for at in stretches(len(rows), _FRAMED_ROWS)))
        self.fields = reader.read(texts)
        self._begins = self.fields.roles.translate(_BEGINNINGS)
        has_objects = any(signs & _kernels.SIGN_OBJECT for signs in set(self.fields.facts.column("signs")))
        self.objects = (
            _objects([*compress(strings_list(self.fields.records), self._begins)]) if has_objects else []
        )
        manner = manner._replace(habits=reader.habits)
        if not manner.message and (found := message_key(self.objects)):
            manner = manner._replace(message=found[0], names_kind=found[1])
            if found[1] or found[0] not in ("message", "msg"):
                self.fields = FieldReader.of_log(manner).read(texts)
        self.manner, self.envelopes = manner, reader.envelopes
        self._labeller = Labeller(self.fields, manner.is_json, bool(self.envelopes))

    @once
    def row_templates(self) -> list[bytes]:
        masks, places = masks_of(self.fields, self._labeller.labelled(Case("")))
        found = self.known.of(masks)
        return [*map(found.__getitem__, numbers_view(places))]

    @once
    def all_objects(self) -> list[dict[str, object]]:
        return [
            own for row in strings_list(self.fields.records) if (own := json_object(charset.decode(row, "")))
        ]

    @once
    def keys(self) -> dict[str, str]:
        """The usual paths in the records, and in their envelopes, each with one of its values."""
        outer = _objects(self.rows) if self.envelopes and self.manner.is_json else []
        return {
            path: next(filter(None, (member(own, path) for own in objects)), "")
            for objects in (self.objects, outer)
            for path in usual_paths(objects)
        }

    def labels(self, case: Case) -> list[int]:
        """By entry: a number for its label, or 0 if it has none."""
        cases, labels, _ = self._labeller.labelled(case)
        numbers = [*range(count_strings(labels) + 1)]
        for place in numbers_view(_kernels.strings_find(labels, to_strings([b""]))):
            numbers[place + 1] = 0
        return [*map(numbers.__getitem__, compress(numbers_view(cases), self._begins))]

    def given_case(self, text: str) -> Case:
        """Among objects a case is a key, unless it has the signs of a pattern and none has that key."""
        may_be_key = bool(text and (self.objects or self.manner.is_json))
        return Case(text, may_be_key and (not PATTERN_SIGN(text) or any(self.labels(Case(text, True)))))

    def found_case(self) -> Case | None:
        lines = self._labeller.subjects
        columns = [charset.decode(row, "") for row in self.rows[:16] if row.startswith(b"#")]
        in_use = Case(self.manner.case, self.manner.is_key) if self.manner.case else None
        proposed = [*candidates(self.keys, lines, columns)]
        templates = [*compress(self.row_templates, self._begins)] if proposed else []
        return best_case(proposed, self.labels, templates, in_use)

    def learned(self) -> Manner:
        """A log often starts with lines that have no case, so "none" is settled only on a full sample."""
        manner = self.manner
        if not (manner.is_given or manner.is_settled):
            case = self.found_case() or (Case("") if len(self.rows) >= SETTLED else None)
            if case and case != (manner.case, manner.is_key):
                manner = manner._replace(case=case.text, is_key=case.is_key, silence=None)
        return manner._replace(evidence=min(max(len(self.rows), manner.evidence), SETTLED))
