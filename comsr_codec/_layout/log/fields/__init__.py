"""A log's entries, with the time, severity and message of each. They follow from the text alone.

Each of three stages is a table here and a kernel in _native/layout/log/. `envelopes` takes wrappers off a
line and leaves its record. `headers` finds the record's fields, with the spellings of `times`. `framing` says
which records begin an entry. A new format is a row in the table of the stage that misreads it, often one of
the `patterns`. `reader` runs the stages, and has them learn from a sample what one line cannot show.
"""

from .facts import BEGINS, CONTINUES, MESSAGE, OUTSIDE, REST, Fields, Times
from .reader import FieldReader

__all__ = ["BEGINS", "CONTINUES", "MESSAGE", "OUTSIDE", "REST", "FieldReader", "Fields", "Times"]
