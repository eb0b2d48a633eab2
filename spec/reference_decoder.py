"""A second decoder for .csr archives, written from the specification alone.

    python spec/reference_decoder.py ARCHIVE > ORIGINAL

It shares no code with the library, and is meant to be read beside the text. `reference/__init__.py` says
which module follows which section.
"""

import argparse
import sys
from pathlib import Path

from reference.body import decode_body
from reference.container import read_blocks
from reference.faults import Damaged, Fault, OverLimit, Unsupported
from reference.rules.dictionaries import Dictionary

__all__ = ["Damaged", "Dictionary", "OverLimit", "Unsupported", "decode"]


def decode(archive: bytes) -> bytes:
    """Return the archive's original bytes, or raise Damaged, Unsupported or OverLimit."""
    return b"".join(decode_body(head, body) for head, body in read_blocks(archive))


def main() -> None:
    parser = argparse.ArgumentParser(description="Write a .csr archive's original bytes to standard output.")
    parser.add_argument("archive", metavar="ARCHIVE", type=Path)
    path = parser.parse_args().archive
    try:
        original = decode(path.read_bytes())
        with open(sys.stdout.fileno(), "wb", closefd=False) as output:
            output.write(original)
    except Fault as fault:
        sys.exit(f"{fault.verdict}: {fault}")
    except MemoryError:
        sys.exit(f"{OverLimit.verdict}: not enough memory")
    except OSError as error:
        parser.error(str(error))


if __name__ == "__main__":
    main()
