"""What every command shares: one-line errors, exit codes, and signals."""

import gc
import os
import signal
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType
from typing import IO, NoReturn

import click

from .. import __version__
from .._errors import ComsrError, OptionError
from .._files.binary import named

FAILED, MISUSED = 1, 2
CONTEXT = {"help_option_names": ["-h", "--help"], "max_content_width": 100}
_PATIENCE = 2
"""Seconds after a signal until Ctrl-C means giving up."""

version_option = click.version_option(__version__, "-V", "--version", message="%(prog)s %(version)s")


class Failure(Exception):
    """A fault that ends the work on one file."""

    def __init__(self, message: str, code: int = FAILED) -> None:
        super().__init__(message)
        self.code = code


class _Signalled(BaseException):
    """Unwinds the stack, which removes temporary files. click would swallow a KeyboardInterrupt."""


def example(arguments: str) -> str:
    """Return the last lines of a subcommand's help."""
    return f"\b\nExample:\n  comsr {arguments}"


def visible(text: str) -> str:
    """Escape whatever could steer a terminal or hide in it."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def standard_output() -> IO[bytes]:
    return named(1, "w", "standard output", closefd=False)


def to_standard_error(text: str) -> None:
    """A message that cannot be shown is no reason to fail, now or when Python flushes at its exit."""
    try:
        if sys.stderr:
            print(text, end="", file=sys.stderr, flush=True)
    except OSError:
        sys.stderr = None


def on_terminal() -> bool:
    return bool(sys.stderr and sys.stderr.isatty())


def say(message: str) -> None:
    wipe = "\r\x1b[K" if on_terminal() else ""  # of any progress bar
    to_standard_error(f"{wipe}{os.path.basename(sys.argv[0])}: {visible(message)}\n")


@contextmanager
def blaming(name: str) -> Iterator[None]:
    """Turn the errors that bad input or I/O can cause into a Failure that names the file."""
    try:
        yield
    except BrokenPipeError:
        raise _Signalled(signal.SIGPIPE) from None
    except OSError as error:
        raise Failure(f"{os.fsdecode(error.filename or name)}: {error.strerror or error}") from None
    except (ComsrError, OptionError) as error:
        raise Failure(f"{name}: {error}", MISUSED if isinstance(error, OptionError) else FAILED) from None
    except MemoryError:
        raise Failure(f"{name}: out of memory") from None


def each(works: list[Callable[[], None]]) -> None:
    """Do all the works though some fail, and exit with the worst code."""
    worst = 0
    for work in works:
        try:
            work()
        except Failure as failure:
            say(str(failure))
            worst = max(worst, failure.code)
    if worst:
        raise click.exceptions.Exit(worst)


def _unwind(number: int, _: FrameType | None) -> None:
    raise _Signalled(number)


def _heed_signals(handler: Callable[[int, FrameType | None], None]) -> None:
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(number) is not signal.SIG_IGN:
            signal.signal(number, handler)


@contextmanager
def signals_put_off() -> Iterator[list[int]]:
    """Only list the signals that come, and end by the first once the block is done.

    Supervisors may send one twice, so nothing cuts the block short but a later Ctrl-C.
    """
    caught: list[int] = []
    first_at = 0.0

    def note(number: int, frame: FrameType | None) -> None:
        nonlocal first_at
        if not caught:
            first_at = time.monotonic()
        elif number == signal.SIGINT and time.monotonic() > first_at + _PATIENCE:
            _unwind(number, frame)
        caught.append(number)

    _heed_signals(note)
    try:
        yield caught
    finally:
        _heed_signals(_unwind)
    if caught:
        raise _Signalled(caught[0])


def _occupy_closed_descriptors() -> None:
    """Else a file that is opened later would be taken for a standard one. Using them still fails."""
    for descriptor, wrong_way in enumerate((os.O_WRONLY, os.O_RDONLY, os.O_RDONLY)):
        try:
            os.fstat(descriptor)
        except OSError:
            os.open(os.devnull, wrong_way)


def run(command: click.Command) -> NoReturn:
    _occupy_closed_descriptors()
    _heed_signals(_unwind)
    try:
        code = command.main(standalone_mode=False) or 0
    except click.exceptions.NoArgsIsHelpError as error:
        to_standard_error(error.format_message() + "\n")
        code = MISUSED
    except (click.UsageError, OptionError) as error:
        message = error.format_message() if isinstance(error, click.UsageError) else str(error)
        say(f"{' '.join(message.split())} (see --help)")
        code = MISUSED
    except Failure as failure:
        say(str(failure))
        code = failure.code
    except OSError as error:  # from printing the help or the version
        say(f"standard output: {error.strerror}")
        sys.stdout, code = None, FAILED
    except _Signalled as stop:
        signal.signal(stop.args[0], signal.SIG_DFL)
        signal.raise_signal(stop.args[0])
        code = 128 + stop.args[0]
    gc.freeze()  # spares the interpreter a last collection of everything on its way out
    sys.exit(code)
