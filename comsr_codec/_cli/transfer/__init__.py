"""comsr-pack and comsr-unpack, which treat files as zstd does.

`transfers` pairs each source with its output, and goes on after a fault in one. A source is removed only
when its output has been checked and is on disk.
"""
