"""Telling SPMF from lines that merely have negative numbers in them."""

import re

from .sample import Sample, most

_TAIL = re.compile(r"\s(?:SUtility:|#SUP:).*")


def looks_like_spmf(sample: Sample) -> bool:
    lines = [_TAIL.sub("", line.text).split() for line in sample.unmarked()]
    lines = [words for words in lines if words]
    if not lines:
        return any(line.text.startswith(("@ITEM", "@CONVERTED")) for line in sample.lines)
    if sum("-2" in words[:-1] for words in lines) > max(1, len(lines) // 10):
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
    longer = [words for words in lines if len(words) > 2]
    return most(sum(words[-1] in ("-1", "-2") for words in lines), len(lines), 0.6) or (
        most(sum("-1" in words for words in longer), len(longer), 0.9)
        and sum(words.count("-1") for words in longer) > 2
    )
