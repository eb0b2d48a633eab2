"""The page that `comsr report` writes: HTML and SVG with one style sheet, no script and no other file.

`findings` and `surprises` work out what there is to say. `sections` lays it out, with `graph` and `steps`.
A log's page has an `opening`, with a `timeline`.
The page is built as a tree of elements, so that no text can become markup.
"""

from .sections import Log, page

__all__ = ["Log", "page"]
