"""Entries for Python: as `objects` one at a time, as Arrow's record `batches`, or as Dask's `frames`."""
