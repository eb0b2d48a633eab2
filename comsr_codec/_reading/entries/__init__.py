"""An archive's entries, as a table.

A block gives its `rows`, each with the case and template that were stored for it. The `readers` find in their
text which rows begin an entry, and their times and severities; in a table, `time_columns` says where to look.
That makes `block_entries`, with their `variables`. Three things depend on other blocks: the numbers of lines,
the rest of an entry, and a missing year. `joining` settles the first two from each block's edges alone, and
the clock the last, so that blocks can be read anywhere. `streaming` does it all in order, and yields `columns`.
"""
