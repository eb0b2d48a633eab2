"""Telling SPMF from lines that merely have negative numbers in them."""

import re
from itertools import pairwise

from ..dialect import Confidence, Reading
from ..layouts import Layout
from ..lines import LineDialect
from .sample import Sample, most

_TAIL = re.compile(r"\s(?:SUtility:|#SUP:).*")


def _without_dimensions(words: list[str]) -> list[str]:
    """Multi-dimensional sequences begin with their dimensions and a -3."""
    first = next((at for at, word in enumerate(words) if word.startswith("-")), 0)
    return words[first + 1 :] if first and words[first] == "-3" else words


def _has_sound_itemsets(words: list[str]) -> bool:
    """Among signed numbers, a -1 comes twice running and a number twice between two of them."""
    *closed, last = (itemset.split() for itemset in f" {'  '.join(words)} ".split(" -1 "))
    return all(closed) and all(len(set(itemset)) == len(itemset) for itemset in (*closed, last))


def _looks_like_spmf(sample: Sample) -> bool:
    if sample.unmarked() and not any("-1" in line.text or "-2" in line.text for line in sample.lines):
        return False
    lines = [_without_dimensions(_TAIL.sub("", line.text).split()) for line in sample.unmarked()]
    lines = [words for words in lines if words]
    if not lines:
        return any(line.text.startswith(("@ITEM", "@CONVERTED")) for line in sample.lines)
    stray = sum(
        ("-2" in words[:-1])
        and any(word == "-2" and before != "-1" for before, word in pairwise(["", *words[:-1]]))
        for words in lines
    )
    if stray > max(1, len(lines) // 10):
        return False
    closed = sum(words[-2:] == ["-1", "-2"] or words == ["-2"] for words in lines)
    if most(closed, len(lines), 1 / 3):
        return True
    if any(
        word[0] == "-" and word[1:].isdigit() and word not in ("-1", "-2")
        for words in lines
        for word in words
    ):
        return False
    if any(words[0] == "-1" or "," in words[0] for words in lines if "-1" in words):
        return False
    if most(sum(words[-1] in ("-1", "-2") for words in lines), len(lines), 0.6):
        return True
    longer = [words for words in lines if len(words) > 2]
    return (
        most(sum("-1" in words for words in longer), len(longer), 0.9)
        and sum(words.count("-1") for words in longer) > 1
        and most(sum(map(_has_sound_itemsets, longer)), len(longer), 0.9)
    )


def read_spmf(sample: Sample) -> Reading | None:
    if sample.hints.format == "spmf" or _looks_like_spmf(sample):
        return Reading(LineDialect(Layout.SPMF), confidence=Confidence.SURE)
    return None
