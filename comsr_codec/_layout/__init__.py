"""Between a file's bytes and sequences of item ids, plus the details that give the bytes back.

The `splitter` takes bytes as they come. It has `detect` choose a Dialect, or `appends` carry on with
the last one, and the Dialect parses a block's worth into a Content. The layout's Syntax renders that
again. `layouts` is the table of them all. Logs and XES have a folder each.
"""
