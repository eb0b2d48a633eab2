"""The lines by which a log is judged."""

from ..._items import charset
from ..nul_runs import without_runs

STRETCHES, STRETCH_LINES, STRETCH_BYTES = 3, 500, 1 << 17
"""The sample is so many runs of lines, since a log often starts unlike it goes on."""


def sample_lines(text: bytes, encoding: str) -> list[str]:
    """Return lines that are not blank, from the start, the middle and the end of the text."""
    text = without_runs(text)
    if len(text) <= STRETCHES * STRETCH_BYTES:
        runs = [text.splitlines()[: STRETCHES * STRETCH_LINES]]
    else:
        starts = [(len(text) - STRETCH_BYTES) * number // (STRETCHES - 1) for number in range(STRETCHES)]
        runs = [text[at : at + STRETCH_BYTES].splitlines()[bool(at) : -1][:STRETCH_LINES] for at in starts]
    lines = [line.lstrip(b"\0").removeprefix(charset.MARK) for run in runs for line in run] or [
        text[:STRETCH_BYTES]
    ]
    filled = b"".join(line + b"\n" for line in lines if line.strip(b" \t\0"))
    return charset.decode(filled, encoding).split("\n")[:-1]
