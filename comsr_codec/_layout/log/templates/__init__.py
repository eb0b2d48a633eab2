"""Templates. `masks` makes one of a line alone, `names` and `variants` find what only several show, `folds`
takes that out, and `known` keeps all from block to block."""
