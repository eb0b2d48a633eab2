"""The paper: mining sequential rules, covering sequences with them, and choosing a code set.

`search` is Algorithms 1 and 3. It starts from the rules that `mining` finds, and keeps each that
shortens the `cover`, which is Algorithm 2. When packing, `choose` and `log_rules` run it within a
budget. `refine` is Algorithm 3 with the length in bits, which finds the rules that code the items.
"""
