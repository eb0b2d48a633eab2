"""Coding rules that are trained once and kept, to code and to score single sequences."""

from .dictionary import Dictionary, Score
from .training import train

__all__ = ["Dictionary", "Score", "train"]
