"""What `import comsr_codec` gives, but for dictionaries.

`api` has open() and the one-shot calls. It returns a `reader`, a `writer`, or one of the `text_files`,
which rest on the `byte_files`. Text goes out by way of `buffers`, and `exits` commits what nobody
closed. `paper` runs the paper's algorithms on Python values. These check their arguments, and leave the
work to the stages below. `bags` has the tasks behind comsr_codec.dask's bags. Entries come out as an
`entry` at a time, as Arrow's `entry_batches`, or as Dask's `entry_frames`.
"""
