"""Between blocks and the .csr file: framing, checksums, order, and recovery."""
