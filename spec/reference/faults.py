"""The three ways in which an archive can fail (README.md, Notation)."""


class Fault(Exception):
    verdict: str


class Damaged(Fault):
    """The archive fails a "must"."""

    verdict = "damaged"


class Unsupported(Fault):
    """The archive comes from a newer version."""

    verdict = "unsupported"


class OverLimit(Fault):
    """A block is larger than a decoder has to handle."""

    verdict = "over the limit"


def must(condition: bool, complaint: str) -> None:
    if not condition:
        raise Damaged(complaint)


def check_limit(what: str, value: int, most: int) -> None:
    if value > most:
        raise OverLimit(f"{what} is {value}, and may be at most {most}")
