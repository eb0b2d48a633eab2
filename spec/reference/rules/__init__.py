"""Coding 5 and dictionaries, in the order of the specification.

rules.md         1 and 6    lanes
                 2          values
                 3          order
                 4          lists
                 5          table
dictionaries.md             dictionaries
"""
