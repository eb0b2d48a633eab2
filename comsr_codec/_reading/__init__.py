"""From an archive's blocks to its bytes, and to its sequences.

`unpacking` gives the bytes, a block at a time. A sequence may span blocks, so a block holds only
fragments of sequences (`block_sequences`). The `index` says which sequence each fragment belongs to,
and is the only place that merges cases. `scanning` decodes the blocks that are wanted, and `gathering`
brings their fragments together. Sequences always travel as `batches`, even a single one.

`entries` gives a log in the file's order instead, as a table.

The blocks come from an archive (`contents`), or from a file that is parsed and not packed (`sources`).
"""
