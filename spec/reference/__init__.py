"""The reference decoder's parts, in the order of the specification and under its names.

README.md   Notation      faults, objects
            Container     container
blocks.md   1             streams
            2             lists
            3             entries, shapes
            4             columns
            5 to 7        sections
            8             symbols, items
            9             lines, events
            10            body, which also puts the sections together
models.md                 models/
"""
