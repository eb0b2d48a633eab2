"""Finding a file's lines, as grep does.

`syntax` turns a POSIX expression into one for RE2, and finds its needles: fixed texts of which every match
holds one. `patterns` marks the lines that match. `pieces` makes a work of each stretch of a file, for any
thread to do, and `forms` tells which blocks cannot hold a needle and need no decoding. `joining` mends the
lines that two pieces share. Only matching the text decides what is found.
"""
