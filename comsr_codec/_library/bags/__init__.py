"""The tasks that turn an archive into the partitions of a Dask bag.

`surveying` reads the heads and labels, and makes one of the `sources` for each block: a task that decodes
it once. `routing` divides the sequences among the partitions, and brings each its fragments.
"""
