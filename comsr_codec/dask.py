"""Dask bags of sequences, to and from folders of archives, and DataFrames of entries. Needs the `dask` extra.

A folder is a path that every worker can reach, or a URL that fsspec knows.
"""

import operator
import os
from collections.abc import Iterable
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, Any, Unpack, cast

from ._library.api import PackOptions
from ._library.writer import Writer
from ._reading.batches import Batch
from ._reading.gathering import Part
from ._tasks import in_order
from ._writing.packing import settings

try:
    import dask
    import dask.bag
    from dask.delayed import Delayed
    from dask.sizeof import sizeof

    from ._files.folders import Address, NewFolder, Path, find_archives
    from ._library.bags.routing import Graph, Key, Routes
    from ._library.bags.surveying import survey
except ImportError as error:
    raise ImportError("comsr_codec.dask needs Dask: install comsr-codec with the dask extra") from error

if TYPE_CHECKING:
    from ._search.filters import FilterOptions

__all__ = ["read_archives", "read_entries", "to_archives"]

_SURVEYS = 8
"""Archives in a store whose heads are read at once, since each head is a round trip."""


def _write_part(address: Address, labels: bool, options: PackOptions, partition: Iterable[Any]) -> None:
    with address.output() as output, Writer(output, settings(**options)) as archive:
        if labels:
            for label, sequence in partition:
                archive.append(sequence, label)
        else:
            archive.extend(iter(partition))


def to_archives(bag: Any, folder: Path, *, labels: bool = False, **options: Unpack[PackOptions]) -> list[str]:
    """Write each partition to an archive in `folder`, and return their paths in order.

    With `labels`, the bag holds (label, sequence) pairs. The folder must have no archives yet,
    and after a failure it still has none.
    """
    options.setdefault("threads", 1)  # the scheduler already keeps the cores busy
    settings(**options)
    new = NewFolder(Address.of(folder), bag.npartitions)
    writes = [
        dask.delayed(partial(_write_part, draft, labels, options))(partition)
        for draft, partition in zip(new.drafts, bag.to_delayed(), strict=True)
    ]
    try:
        dask.compute(*writes)
        new.commit()
    except BaseException:
        with suppress(OSError):  # the first fault is the one to report
            new.clear()
        raise
    return [part.shown for part in new.parts]


def _bytes_of(batch: Batch) -> int:
    return len(batch.symbols) + len(batch.alphabet.strings) + len(batch.labels.strings)


sizeof.register(Batch, _bytes_of)  # by which workers choose where a task runs, and what to spill


def _listed(labels: bool, parts: list[Part[Batch]]) -> list[Any]:
    batches = (part.fragments for part in parts)
    return [each for batch in batches for each in (batch.labelled() if labels else batch.sequences())]


def read_archives(source: Path | Iterable[Path], *, labels: bool = False, max_size: int | None = None) -> Any:
    """Return a bag of the sequences in a folder, file, glob pattern or list of those, in order.

    There is a partition per block. It has the lines that begin in the block, or an even share of the
    archive's cases. With `labels`, the bag holds (label, sequence) pairs. `max_size` caps what each
    archive may unpack to.
    """
    addresses = list(find_archives(source))
    surveys = (partial(survey, address, max_size, os.urandom(16).hex()) for address in addresses)
    graph: Graph = {}
    partitions: list[Key] = []
    for tasks, keys in in_order(surveys, _SURVEYS if all(own.has_ranges for own in addresses) else 1):
        graph |= tasks
        partitions += keys
    name = f"read_archives-{os.urandom(16).hex()}"
    graph |= {(name, number): (partial(_listed, labels), key) for number, key in enumerate(partitions)}
    return dask.bag.Bag(graph, name, len(partitions)) if partitions else dask.bag.from_sequence([])


def read_entries(
    source: Path | Iterable[Path], *, max_size: int | None = None, **filters: "Unpack[FilterOptions]"
) -> Any:
    """Return a DataFrame of the entries in a folder, file, glob pattern or list of archives, in order.

    There is a partition per block, with the entries that begin in it. To number the lines, this call has
    Dask's scheduler decode every block once, unless one of Reader.entries's filters rules it out.
    """
    import dask.dataframe

    from ._library.entries.frames import Survey, frame_of
    from ._search.filters import Filters

    checked, routes = Filters.checked(**filters), Routes(os.urandom(16).hex())
    surveys = [Survey(address, checked, max_size, routes) for address in find_archives(source)]
    last = routes.add("surveys", list, cast(Key, [own.keys for own in surveys]))
    results = zip(surveys, Delayed(last, routes.graph).compute(), strict=True)
    partitions = [partition for own, blocks in results for partition in own.partitions(blocks)]
    return dask.dataframe.from_map(operator.call, partitions or [frame_of], meta=frame_of(), label="entries")
