"""Names in tables that stand for code, which is imported only when it is used.

Start-up is much of a command's time, and a run needs few of the layouts and codings.
"""

from functools import cache
from importlib import import_module
from typing import Any


@cache
def load(stage: str, name: str) -> Any:
    """Return what `name`, as "module.NAME", stands for within a stage of this package."""
    module, _, attribute = name.rpartition(".")
    return getattr(import_module(f".{stage}.{module}", __package__), attribute)
