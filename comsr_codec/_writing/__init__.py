"""From bytes or sequences to an archive.

`packing` parses on the caller's thread, has `storing` code each block on another, and writes one
segment. `appending` puts that at the end of an archive, and asks its `last_blocks` how they were read.
`flushing` writes a segment every so often. `repacking` writes an archive anew, `merging` its small blocks.
`dating` records the time that a log without years goes by, and keeps it true through all of these.
"""
