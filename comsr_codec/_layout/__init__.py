"""Between a file's bytes and sequences of item ids, plus what it takes to write the bytes again."""
