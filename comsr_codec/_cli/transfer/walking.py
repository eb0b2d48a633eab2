"""-r: the files under a folder."""

import os
from collections.abc import Callable, Iterator

from ..._files.outputs import is_temporary
from ..running import Failure, blaming


def _entries(folder: str) -> list[os.DirEntry[str]]:
    """Last name first, for a stack."""
    with os.scandir(folder) as entries:
        return sorted(entries, key=lambda entry: os.fsencode(entry.name), reverse=True)


def files_under(
    folder: str, wanted: Callable[[str], bool], output: os.stat_result | None, note: Callable[[str], None]
) -> Iterator[str | Failure]:
    """Yield the regular files with wanted names, in order of name, and a Failure for what cannot be read."""
    stack: list[str | os.DirEntry[str]] = [folder]
    while stack:
        entry = stack.pop()
        path = os.fspath(entry)
        try:
            with blaming(path):
                if isinstance(entry, str) or entry.is_dir(follow_symlinks=False):
                    stack += _entries(path)
                elif entry.is_symlink():
                    note(f"{path}: skipped, as it is a symbolic link")
                elif is_temporary(entry.name) or not wanted(entry.name):
                    continue
                elif not entry.is_file():
                    note(f"{path}: skipped, as it is not a regular file")
                elif output and os.path.samestat(entry.stat(), output):
                    note(f"{path}: skipped, as it is the output")
                else:
                    yield path
        except Failure as failure:
            yield failure
