"""Rows as forms, by section of rows.md.

1     details
2     forms
3     choosers
4     interleaving
5, 6  text, memory, guesses
7     routes
"""
