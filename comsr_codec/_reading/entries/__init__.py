"""An archive's entries, as a table.

A block gives its `rows`, each with the case and template that were stored for it. The `readers` find in their
text which rows begin an entry, and their times and severities; in a table, `time_columns` says where to look.
That makes `block_entries`, with their `variables`. Three things depend on other blocks: a line's number, the
rest of an entry, and a missing year. `joining` settles the first two from each block's edges, and the clock
the last from a few of its times. `streaming` does it all in order, and yields `columns`.

A filter is a Choice. `skipping` finds the blocks that it excludes, and `choosing` its entries in the rest.
"""
