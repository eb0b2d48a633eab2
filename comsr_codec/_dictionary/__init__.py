"""Coding rules that are trained once and kept, to code and to score single sequences.

`training` searches a sample for the rules, and `file` stores them. A `dictionary` turns a sequence into
symbols by its `alphabet`, and the kernels code those under the rules.
"""

from .dictionary import Dictionary, Score
from .training import train

__all__ = ["Dictionary", "Score", "train"]
