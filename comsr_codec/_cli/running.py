"""What every command shares: one-line errors, exit codes, and signals."""

import gc
import os
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from types import FrameType
from typing import IO, NoReturn

import click

from .. import __version__
from .._container.stream import named
from .._errors import ComsrError, OptionError

FAILED, MISUSED = 1, 2
CONTEXT = {"help_option_names": ["-h", "--help"], "max_content_width": 100}

version_option = click.version_option(__version__, "-V", "--version", message="%(prog)s %(version)s")


class Failure(Exception):
    """A fault that ends the work on one file."""

    def __init__(self, message: str, code: int = FAILED) -> None:
        super().__init__(message)
        self.code = code


class _Signalled(BaseException):
    """Unwinds the stack, which removes temporary files. click would swallow a KeyboardInterrupt."""


def visible(text: str) -> str:
    """Escape whatever could steer a terminal or hide in it."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def standard_output() -> IO[bytes]:
    return named(1, "w", "standard output", closefd=False)


def say(message: str) -> None:
    wipe = "\r\x1b[K" if sys.stderr.isatty() else ""  # of any progress bar
    print(f"{wipe}{os.path.basename(sys.argv[0])}: {visible(message)}", file=sys.stderr, flush=True)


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


def run(command: click.Command) -> NoReturn:
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(number) is not signal.SIG_IGN:
            signal.signal(number, _unwind)
    try:
        code = command.main(standalone_mode=False) or 0
    except click.exceptions.NoArgsIsHelpError as error:
        error.show()
        code = MISUSED
    except (click.UsageError, OptionError) as error:
        message = error.format_message() if isinstance(error, click.UsageError) else str(error)
        say(f"{' '.join(message.split())} (see --help)")
        code = MISUSED
    except Failure as failure:
        say(str(failure))
        code = failure.code
    except _Signalled as stop:
        signal.signal(stop.args[0], signal.SIG_DFL)
        signal.raise_signal(stop.args[0])
        code = 128 + stop.args[0]
    with suppress(OSError):
        sys.stderr.flush()
    gc.freeze()  # spares the interpreter a last collection of everything on its way out
    sys.exit(code)
