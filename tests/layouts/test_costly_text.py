"""No text takes quadratic time. Each of these would stall the suite if a scan began anew at each repeat.

tools/worst_cases.py looks for more.
"""

from itertools import islice, product

import pytest
from helpers import sample, understood

SIZE = 1_000_000
LOG = sample("log", 8000)


@pytest.mark.parametrize("unit", [b".", b"0001-", b"a::", b'\\"', b"\\'"])
def test_a_long_run_in_a_message(unit):
    assert understood(LOG + b"2024-05-06 07:08:09 INFO a " + unit * (SIZE // len(unit)) + b"\n")[0] == "log"


def test_a_line_of_many_phrases_and_many_forms():
    words = map(bytes, islice(product(b"ghijklmnopqrstuvwxyz", repeat=4), 30_000))
    assert understood(LOG + b"".join(b"and %s1 " % word for word in words) + b"\n")[0] == "log"


def test_a_long_indent():
    assert understood(LOG + b" " * SIZE + b"a\n")[0] == "log"


def test_a_long_label_that_nearly_recurs():
    label = b"x-" * (SIZE // 2)
    layout, [(found, _)], _ = understood(
        label + b"a 1" + b"-" + label * 2 + b"\n", format="log", case=r"^\S+"
    )
    assert (layout, found) == ("log", label.decode() + "a")


def test_a_case_whose_prefix_is_hexadecimal():
    steps = ["opened", "charged", "packed", "closed"]
    lines = [f"{steps[n // 8 % 4]} for feed{n // 32 * 8 + n % 8:05}a" for n in range(320)]
    lines += ["feed" * (SIZE // 4) + "x"]
    layout, cases, _ = understood("".join(f"2024-05-06 07:08:09 INFO {line}\n" for line in lines).encode())
    assert (layout, cases[0][0]) == ("log", "feed00000a")


@pytest.mark.parametrize(
    "text",
    [
        b"<!DOCTYPE[" * (SIZE // 10),
        b"<!DOCTYPE[" + b"<!--" * (SIZE // 4),
        b"<log>" + b"<!--" * (SIZE // 4),
        b"<event>" * (SIZE // 7) + b"</trace>" * (SIZE // 8),
    ],
    ids=["document types", "comments in one", "comments", "unmatched tags"],
)
def test_markup_that_is_never_closed(text):
    assert understood(text, format="xes", case="concept:name")[0] == "xes"
    understood(text)
