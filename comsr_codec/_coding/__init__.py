"""Between a block's content and its stored bytes.

A `block` has five sections that decode apart. A level (`levels`) tries its `codings` on the items and
keeps the smallest, and the layout names the coder of its `details`. All of it comes down to `streams`
of numbers and text, which go through zstd or a model.
"""
