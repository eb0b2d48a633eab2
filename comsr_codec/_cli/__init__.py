"""The commands comsr-pack, comsr-unpack and comsr."""

import gc

# At the usual threshold, collecting among what the imports make takes a twentieth of the start-up.
gc.set_threshold(100_000)
