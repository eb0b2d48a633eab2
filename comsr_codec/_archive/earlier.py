"""What an append needs to know of the archive that it continues."""

from collections.abc import Sequence
from typing import IO

from .._coding.block import Block
from .._container.frames import read_body
from .._container.stream import Stream
from .._container.tail import Tail, find_end
from .._errors import ComsrError
from .._layout.dialect import Reading
from .._layout.splitter import Cut
from .._tasks import Task, once
from .unpacking import decode_block


class Earlier:
    """An archive's last block and, if that has no sequences, the last that has. Decoded on demand."""

    def __init__(self, blocks: Sequence[Block] = ()) -> None:
        self._blocks = blocks

    @once
    def _cuts(self) -> list[Cut]:
        return Task(lambda: [decode_block(block) for block in self._blocks]).result()

    def reading(self) -> Reading | None:
        return None

    def last_bytes(self) -> bytes:
        return self._cuts[0].data if self._blocks else b""


def reading_in(file: IO[bytes]) -> Reading | None:
    """Look into a caller's own file, which need not be readable or hold an archive, and keep its position."""
    if not (hasattr(file, "readable") and file.readable()):
        return None
    position = file.tell()
    try:
        file.seek(0)
        stream = Stream(file)
        _, heads = find_end(stream, Tail())
        return Earlier([read_body(stream, head) for head in heads]).reading()
    except ComsrError:
        return None
    finally:
        file.seek(position)
