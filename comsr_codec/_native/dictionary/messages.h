/* Single sequences under a dictionary's table, which is only read here and so may be shared by threads.
 *
 * A message codes the symbols of one sequence, END included, and then a tail of bytes, which is nearly
 * always empty. The coder's first state is a hash of them and of the dictionary, so a decoder that
 * ends in that state has the right sequence, and the check costs no more than the state would. */
#pragma once

#include "../coding/rules/ans.h"
#include "../coding/rules/lengths.h"

/* The table's last item stands for any that the dictionary lacks. */
typedef struct {
    const Table *table;
    Finder finder;
    Router router;
    uint64_t fingerprint;
} Dictionary;

Dictionary *dictionary_load(Job *job, Dimensions dimensions, Bytes table, uint64_t fingerprint);

/* `symbols` are a sequence's items, without END. */
void message_encode(Job *job, const Dictionary *dictionary, Symbols symbols, Bytes tail, Buffer *out);

/* More than `most` items are a FAULT_BUDGET. */
void message_decode(Job *job, const Dictionary *dictionary, Bytes message, size_t most, Buffer *symbols,
                    Buffer *tail);

typedef struct {
    Length length, surprise; /* of all the steps, and of the longest */
    size_t position;         /* of the first that long */
    uint32_t expected;       /* the likeliest symbol there */
} Surprise;

Surprise message_score(Job *job, const Dictionary *dictionary, Symbols symbols);
