"""Lossless archives of sequence logs, with the sequential rules found in them.

The names here, comsr_codec.arrow and comsr_codec.dask are the whole public API.
"""

from typing import TYPE_CHECKING

from ._errors import ComsrError, DamagedError, LimitError, ThresholdError, UnsupportedError

__version__ = "1.2.0"

__all__ = [
    "ComsrError",
    "Cover",
    "DamagedError",
    "Dictionary",
    "Entry",
    "LimitError",
    "Reader",
    "Record",
    "Rule",
    "Score",
    "Selection",
    "ThresholdError",
    "UnsupportedError",
    "Writer",
    "compress",
    "comsr_ful",
    "comsr_non",
    "decode",
    "decompress",
    "encode",
    "mine_rules",
    "open",
    "train",
]

if TYPE_CHECKING:
    from ._comsr.results import Cover, Record, Rule, Selection
    from ._dictionary import Dictionary, Score, train
    from ._library.api import compress, decode, decompress, encode, open
    from ._library.entries.objects import Entry
    from ._library.paper import comsr_ful, comsr_non, mine_rules
    from ._library.reader import Reader
    from ._library.writer import Writer
else:
    # Loaded on first use: the commands need few of them, and start-up is much of their time.
    def __getattr__(name: str) -> object:
        from importlib import import_module

        modules = (
            "_library.api",
            "_library.paper",
            "_comsr.results",
            "_dictionary",
            "_library.entries.objects",
        )
        for module in modules if name in __all__ else ():
            if found := getattr(import_module(f".{module}", __name__), name, None):
                globals()[name] = found
                return found
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
