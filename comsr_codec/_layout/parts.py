"""What a block may hold beside its body. Its bytes come back without any of these; see spec/parts.md."""

from collections.abc import Mapping
from enum import IntEnum
from typing import TypeAlias


class Part(IntEnum):
    """The values are stored."""

    MODIFIED = 1
    MODIFIED_BEFORE = 2
    FOLDS = 3
    USES = 4


Parts: TypeAlias = Mapping[Part, bytes]

NO_PARTS: Parts = {}
PARTS = {part.value: part for part in Part}
