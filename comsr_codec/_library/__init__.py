"""What `import comsr_codec` gives, but for dictionaries.

`api` has open() and the one-shot calls. It returns a `reader`, a `writer`, or one of the `text_files`,
which rest on the `byte_files`. Text goes out by way of `buffers`, and `exits` commits what nobody
closed. `paper` runs the paper's algorithms on Python values. These check their arguments, and leave the
work to the stages below. `bags` has the tasks behind comsr_codec.dask's bags, and `entries` gives a log's
entries as objects or tables. Both open their archives through `addresses`.
"""
