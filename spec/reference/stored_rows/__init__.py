"""Stored rows, by section of stored-rows.md.

1, 5  rows, which also has the strings and the text
2, 4  stream
3     models
"""
