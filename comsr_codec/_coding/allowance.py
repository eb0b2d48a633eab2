"""Which texts go through the text model. It takes about as long for a byte as xz does at its slowest."""

from .._layout.nul_runs import without_runs

_FEW_NULS = 1 << 15
"""The model takes a fiftieth of a second for these."""


def suits_model(text: bytes) -> bool:
    """Runs of NULs take the model as long as any text, and zstd no time."""
    in_runs = len(text) - len(without_runs(text))
    return in_runs <= max(_FEW_NULS, len(text) // 2)


class Allowance:
    """Bytes of text that one block may give to the model. The texts that come first have them."""

    def __init__(self, size: int) -> None:
        self._left = size

    def covers(self, text: bytes) -> bool:
        if len(text) > self._left or not suits_model(text):
            return False
        self._left -= len(text)
        return True
