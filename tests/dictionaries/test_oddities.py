"""For a log, comsr score --top lists each oddity once, and the gravest first."""

import json
import re

import pytest

import comsr_codec as csr

STEPS = ["INFO Took the basket", "INFO Charged the card", "INFO Packed the box", "INFO Sent the receipt"]
HARMLESS = ["Applied a gift voucher", "Wrapped it in paper again", "Customer rang us"]


def steps_of(n):
    if n % 100 == 7:
        return STEPS[:3]
    if n % 40 == 9:
        return [STEPS[0], f"INFO {HARMLESS[n // 40 % 3]}", *STEPS[1:]]
    extra = {
        300: ["ERROR Ledger is locked", "\tat shop.Ledger.open(Ledger.java:12)"],
        400: ["FATAL Out of disk space"],
        500: ["WARN Slow warehouse"],
        600: ["INFO Courier refused to call"],
    }
    return [*STEPS[:2], *extra.get(n, []), *STEPS[2:]]


def shop(steps_of=steps_of, strays=True):
    """Orders overlap, and the log cuts the first and the last few."""
    events = [(n + 2.1 * at, n, step) for n in range(1000) for at, step in enumerate(steps_of(n))]
    events = [(n + 4.2 if step[0] == "\t" else when, n, step) for when, n, step in events]
    if strays:
        events += [(n + 0.05, None, "INFO Heartbeat is fine") for n in range(0, 1000, 5)]
        events += [(700.01, None, "INFO Rotating keys now"), (700.02, None, "ERROR Key store went away")]
    lines = []
    for when, n, step in sorted(events, key=lambda event: event[0]):
        level, _, message = step.partition(" ")
        order = "" if n is None else f"[order={70000 + n}] "
        line = f"2026-03-01 10:{int(when) // 60:02}:{int(when) % 60:02} {level} {order}{message}"
        lines += [(step if step[0] == "\t" else line) + "\n"] * (4 <= when < 1000)
    return "".join(lines).encode()


def top(run, *arguments, **how):
    return run("comsr", "score", *arguments, "--top", 20, **how).stdout.decode().splitlines()


def found(lines):
    return [re.search(r": found (.*?), (expected|the likeliest)", line)[1] for line in lines]


@pytest.mark.parametrize("source", ["file", "pipe", "archive", "small blocks"])
def test_each_oddity_comes_once_and_the_gravest_first(run, here, source):
    size = {"archive": 1 << 20, "small blocks": 30_000}.get(source)
    (here / "shop").write_bytes(
        data := csr.compress(shop(), level="fast", block_size=size) if size else shop()
    )
    lines = top(run, "-", input=data) if source == "pipe" else top(run, "shop")
    steps = found(lines)
    assert steps[0] == "Out of disk space"
    assert ({steps[1], steps[3]}, steps[2]) == ({"Ledger is locked", "Key store went away"}, "(end)")
    assert set(steps[4:6]) == {"Slow warehouse", "Courier refused to call"}
    assert sorted(steps[6:]) == sorted(HARMLESS)
    assert lines[0].endswith("; fatal")
    assert '"70400": surprise ' in lines[0]
    assert lines[2].endswith(
        "position 4: found (end), expected Sent the receipt; it never came; 9 more like it"
    )


def test_cases_that_the_log_cuts_are_not_odd(run):
    done = run("comsr", "score", "-", "--top", 20, input=shop(lambda _: STEPS, strays=False))
    assert (done.stdout, done.stderr.splitlines()[-1]) == (
        b"",
        "comsr: standard input: no step is odd, and no entry is an error",
    )


def test_a_dictionary_says_what_is_usual(run, here):
    (here / "normal.log").write_bytes(shop(lambda _: STEPS, strays=False))
    run("comsr", "train", "normal.log", "-o", "normal.csd")
    [line] = top(run, "-", "-D", "normal.csd", input=shop(lambda n: STEPS[: 3 + n % 2], strays=False))
    assert re.search(r"expected Sent the receipt; it never came; 49\d more like it$", line)


def test_json_still_ranks_whole_sequences(run):
    every = run("comsr", "score", "-", "--json", input=shop()).stdout.splitlines()
    surprises = sorted((json.loads(line)["surprise"] for line in every), reverse=True)
    assert [json.loads(line)["surprise"] for line in top(run, "-", "--json", input=shop())] == surprises[:20]
