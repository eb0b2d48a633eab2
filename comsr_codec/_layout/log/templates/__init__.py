"""Templates. `masks` makes one of a line alone, `folds` takes out the names that only many lines show, and
`known` keeps both from block to block."""
