"""Files on disk, pipes and folders. Nothing here knows what an archive holds.

An output takes effect whole when it is committed, or not at all: a new file is written beside its
name, synced and renamed (`outputs`). A path is resolved once (`locations`), a new file lets in nobody
whom its sources kept out (`permissions`), and a file that is changed in place is locked (`locks`).
`binary` reads and writes any file object, and `spool` sets aside what does not fit in memory.
`compressed` reads what is inside the files of gzip and its like.
"""
