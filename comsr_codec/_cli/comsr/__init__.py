"""The subcommands of comsr. Each has a module of its own name, and a place in the list in `group`.

A subcommand reads its flags, asks _search or _reading, and hands the answer to `printing`.
"""
