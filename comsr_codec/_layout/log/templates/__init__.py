"""Templates. `masks` makes one of a line alone, `names` finds what only many lines show, `folds` takes
that out, and `known` keeps all from block to block."""
