"""Between blocks and the .csr file: framing, checksums, order, and recovery.

An archive is `segments` end to end, each of three kinds of `frames`: a header, blocks and a trailer.
Zeros may pad it. A block may have `parts`, which are read and checked apart from its body.
Readers walk from head to head over a `stream`. `tail` finds the end for an append, and `salvage` finds
the frames that damage has left.
"""
