"""Opening an archive at a path or a URL, so that a fault names it."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import TYPE_CHECKING

from .._container.stream import Stream
from .._errors import ComsrError, DamagedError
from .._reading.contents import Contents

if TYPE_CHECKING:  # it needs fsspec, and Parquet is written without that
    from .._files.folders import Address


@contextmanager
def opened(address: "Address", max_size: int | None) -> Iterator[Contents]:
    try:
        with address.open(ahead=True) as file, closing(Contents(file, max_size)) as contents:
            yield contents
    except ComsrError as error:
        raise type(error)(f"{address.shown}: {error}") from error


@contextmanager
def reopened(address: "Address", caller: str) -> Iterator[Stream]:
    try:
        with address.open() as file:
            yield Stream(file)
    except DamagedError as error:
        raise DamagedError(f"{address.shown} is damaged, or was replaced after {caller}() saw it") from error
