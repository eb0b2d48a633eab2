"""The commands comsr-pack, comsr-unpack and comsr."""
