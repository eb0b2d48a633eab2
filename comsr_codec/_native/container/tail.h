/* Hopping over an archive's segments, so that an append finds the end of many thousands at once.
 *
 * The way to the end is forwards from head to head, since a block may store another archive as it
 * is, and nothing in that one's bytes tells it from the real end. See spec/README.md for the frames.
 *
 * This is a shortcut for Walk in _container/segments.py, and judges nothing. It stops before the
 * first segment that is not plainly sound, and leaves that one to Walk. It reads the file itself,
 * as a call from Python for each hop would take most of the time. It leaves the heads' checksums to
 * zlib, and gathers the heads so that one call checks many. */
#pragma once

#include "../support/arrays.h"

enum { RECENT_BLOCKS = 16, HEADS_AT_ONCE = 1 << 16 };

/* Offsets in the file. A block's is where its frame begins, or 0 if there is no such block. */
typedef struct {
    uint64_t end;                   /* of the sound segments */
    uint64_t last_sequence;         /* the last block that has a sequence */
    uint64_t recent[RECENT_BLOCKS]; /* the last blocks, newest first */
} Tail;

/* Goes on from `tail.end`. `layouts` and `codings` list the ids that are known. The result counts only
 * if the CRC of `heads` is 0. It stops early once those come to HEADS_AT_ONCE bytes. */
Tail tail_advance(Job *job, int descriptor, Tail tail, Bytes layouts, Bytes codings, Buffer *heads);
