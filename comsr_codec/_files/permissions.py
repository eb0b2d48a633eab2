"""The owner, mode and access list that a new file takes from its sources, or from the file that it replaces.

Where a file has an access list (acl(5)), the group bits of its mode are only the list's mask. So the
list is copied where it can be, and otherwise the mode is narrowed until it lets in nobody new.
"""

import errno
import os
import stat
import struct
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import NamedTuple

PRIVATE, ORDINARY = 0o600, 0o666
UNSUPPORTED = (errno.ENOTSUP, errno.EOPNOTSUPP, errno.ENOSYS, errno.EINVAL)
"""The ways in which file systems say that they lack something."""

_ACCESS_LIST = "system.posix_acl_access"
_VERSION_SIZE, _ENTRY = 4, struct.Struct("<HHI")
"""A list is a version and then entries, each a tag, its rights and an id."""
_NAMED_USER, _GROUP, _NAMED_GROUP, _OTHERS = 0x02, 0x04, 0x08, 0x20
_OF_THE_OLD_BYTES = ("security.capability", "security.evm", "security.ima", "user.comsr.")
"""Extended attributes that vouch for a file's content, and so are wrong for its successor."""


@contextmanager
def where_possible() -> Iterator[None]:
    """Some file systems have no modes or times, or let nobody set them."""
    try:
        yield
    except OSError as error:
        if not isinstance(error, PermissionError) and error.errno not in UNSUPPORTED:
            raise


def _access_list(file: str | int) -> bytes | None:
    """Return b"" if the file has none, and None if there is no telling."""
    try:
        return os.getxattr(file, _ACCESS_LIST) if hasattr(os, "getxattr") else b""
    except OSError as error:
        return b"" if error.errno in (errno.ENODATA, *UNSUPPORTED) else None


class Access(NamedTuple):
    """Who may use a file."""

    status: os.stat_result
    access_list: bytes | None

    @classmethod
    def of(cls, file: str | int) -> "Access":
        return cls(os.stat(file), _access_list(file))

    @property
    def entries(self) -> list[tuple[int, int, int]]:
        return list(_ENTRY.iter_unpack((self.access_list or b"")[_VERSION_SIZE:]))

    def plain_mode(self, group_id: int) -> int:
        """Return the widest mode that lets in nobody new, for a file of that group with no list."""
        mode = self.status.st_mode if self.access_list is not None else self.status.st_mode & 0o700
        mask = group = mode >> 3 & 7
        others = mode & 7
        for tag, rights, _ in self.entries:
            if tag in (_NAMED_USER, _GROUP):  # a named user may be one of the group, or not
                group &= rights
            if tag in (_NAMED_USER, _NAMED_GROUP):
                others &= rights & mask
        if group_id != self.status.st_gid:
            group = others = group & others
        return mode & 0o700 | group << 3 | others

    def list_for(self, group_id: int) -> bytes:
        """Return the access list for a file of that group."""
        plain = self.plain_mode(group_id) & 7
        narrowed = (_GROUP, _OTHERS) if group_id != self.status.st_gid else ()
        return (self.access_list or b"")[:_VERSION_SIZE] + b"".join(
            _ENTRY.pack(tag, plain if tag in narrowed else rights, who) for tag, rights, who in self.entries
        )


def _take_owner(descriptor: int, sources: Sequence[Access]) -> None:
    """The first source's owner gets the file only if the other sources were open to them too."""
    first = sources[0].status
    shared = all(each.status.st_uid == first.st_uid or each.plain_mode(-1) & 0o004 for each in sources)
    for owner in (first.st_uid if shared else -1, -1):
        with suppress(OSError):
            os.fchown(descriptor, owner, first.st_gid)
            break


def take_after(descriptor: int, sources: Sequence[Access]) -> None:
    """Give a private file the sources' owner and rights, letting in nobody whom any of them kept out."""
    _take_owner(descriptor, sources)
    group_id, mode = os.fstat(descriptor).st_gid, 0o777
    if all(source.access_list for source in sources):
        wanted, *different = {source.list_for(group_id) for source in sources}
        if not different:
            with suppress(OSError):
                os.setxattr(descriptor, _ACCESS_LIST, wanted)  # which sets the mode too
                return
    for source in sources:
        mode &= source.plain_mode(group_id)
    if _access_list(descriptor) != b"":  # the folder's default, whose entries the group bits would open
        try:
            os.removexattr(descriptor, _ACCESS_LIST)
        except OSError:
            mode &= 0o700
    with where_possible():
        os.fchmod(descriptor, mode)


def same_owner(one: os.stat_result, other: os.stat_result) -> bool:
    return (one.st_uid, one.st_gid) == (other.st_uid, other.st_gid)


def _copy_attributes(old: int, new: int, names: list[str]) -> None:
    for name in names:
        with suppress(OSError):
            os.setxattr(new, name, os.getxattr(old, name))


def succeed(descriptor: int, old: int) -> None:
    """Give what the open file `old` would have kept if it had been written in place, as far as is allowed."""
    access, names = Access.of(old), []
    with suppress(AttributeError, OSError):
        names = [
            name for name in os.listxattr(old) if not name.startswith((_ACCESS_LIST, *_OF_THE_OLD_BYTES))
        ]
    other_lists = [name for name in names if name.startswith("system.")]  # such as that of NFS 4
    # These come first, since they need a mode that allows writing.
    _copy_attributes(old, descriptor, [name for name in names if name not in other_lists])
    take_after(descriptor, [access])
    if same_owner(now := os.fstat(descriptor), access.status):
        with where_possible():
            os.fchmod(descriptor, now.st_mode & 0o777 | stat.S_IMODE(access.status.st_mode) & ~0o777)
        _copy_attributes(old, descriptor, other_lists)
