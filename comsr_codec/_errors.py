"""The exceptions. The kernels raise two of them, so this module imports nothing."""


class ComsrError(Exception):
    """Any fault in an archive, and the base of this package's other errors."""


class DamagedError(ComsrError):
    """The data is not an archive, or has been cut or altered."""


class UnsupportedError(ComsrError):
    """The archive was written by a newer version."""


class LimitError(ComsrError):
    """The archive holds more than the format's limits or the caller's cap allow."""


class ThresholdError(ComsrError, ValueError):
    """The thresholds admit more rules than can be searched."""


class NoEntriesError(ComsrError, ValueError):
    """Entries were asked of an archive that is neither of a log nor of a table with times."""


class OptionError(ValueError):
    """An option is out of range, or does not fit the input."""


def from_newer_version(what: str) -> UnsupportedError:
    return UnsupportedError(f"written by a newer version of comsr-codec ({what}); upgrade to read it")


def check_zstd_memory(error: Exception) -> None:
    """Raise MemoryError if that is what an error of zstandard's means. It has one class for all."""
    if "not enough memory" in str(error):
        raise MemoryError(str(error)) from None


def require(condition: object, message: str) -> None:
    """Raise DamagedError unless the condition holds."""
    if not condition:
        raise DamagedError(message)
