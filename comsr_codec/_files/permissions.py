"""The owner and mode that a new file takes from its sources, or from the file that it replaces."""

import os
import stat
from collections.abc import Sequence
from contextlib import suppress

PRIVATE, ORDINARY = 0o600, 0o666
_ACCESS_LIST = "system.posix_acl_access"
_KEPT_ATTRIBUTES = ("user.", "security.selinux", _ACCESS_LIST)


def take_after(descriptor: int, sources: Sequence[os.stat_result]) -> None:
    """Give the sources' owner and mode, letting in nobody whom any of them kept out."""
    mode = 0o777
    for owner in (sources[0].st_uid, -1):
        with suppress(OSError):
            os.fchown(descriptor, owner, sources[0].st_gid)
            break
    for source in sources:
        mode &= source.st_mode
        if source.st_gid != os.fstat(descriptor).st_gid:
            mode &= ~0o070 | (mode & 0o007) << 3
    with suppress(PermissionError):  # some file systems have no modes
        os.fchmod(descriptor, mode)


def same_owner(one: os.stat_result, other: os.stat_result) -> bool:
    return (one.st_uid, one.st_gid) == (other.st_uid, other.st_gid)


def succeed(descriptor: int, old: os.stat_result, attributes: dict[str, bytes]) -> None:
    """Give what a file would have kept if it had been written in place, as far as is allowed."""
    take_after(descriptor, [old])
    if not same_owner(os.fstat(descriptor), old):
        return
    if hasattr(os, "removexattr"):
        with suppress(OSError):
            os.removexattr(descriptor, _ACCESS_LIST)  # the folder's default
    for name, value in attributes.items():
        with suppress(OSError):
            os.setxattr(descriptor, name, value)
    with suppress(PermissionError):
        os.fchmod(descriptor, stat.S_IMODE(old.st_mode))


def attributes_of(descriptor: int) -> dict[str, bytes]:
    """Return the extended attributes that a successor should have."""
    names = os.listxattr(descriptor) if hasattr(os, "listxattr") else []
    return {name: os.getxattr(descriptor, name) for name in names if name.startswith(_KEPT_ATTRIBUTES)}
