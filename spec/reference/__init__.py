"""The reference decoder's modules, in the order of the specification and under its names.

README.md   Notation      faults, objects
            Container     head, container
blocks.md   1             streams
            2             lists
            3             entries, number_forms
            4             columns
            5 to 7        sections
            8             symbols, codings (the table), items, by_columns
            9             layouts (the table), lines, events, text
            10            body, which also puts the sections together
parts.md                  parts
models.md                 models/
rules.md, dictionaries.md rules/
rows.md                   rows/
stored-rows.md            stored_rows/
"""
