"""Whole archives: the pipeline run over a stream of blocks, and the files that it goes to."""
