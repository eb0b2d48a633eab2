"""Where the three programs start."""

import gc
from typing import NoReturn

from .. import _kernels
from .._lazy import load


def _start(module: str) -> NoReturn:
    # At the usual threshold, collecting among what the imports make takes a twentieth of the start-up.
    gc.set_threshold(100_000)
    _kernels.keep_freed_memory()
    from .running import run

    run(load("_cli", f"{module}.command"))


def pack() -> NoReturn:
    _start("transfer.pack")


def unpack() -> NoReturn:
    _start("transfer.unpack")


def comsr() -> NoReturn:
    _start("comsr.group")
