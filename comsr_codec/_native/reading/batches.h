/* Whole sequences in bulk: choosing, joining and printing them.
 * These kernels take symbols that may be BRACKETED. */
#pragma once

#include "../binding/kernel.h"

INLINE bool is_closed(Symbols symbols) { return !symbols.count || symbols.at[symbols.count - 1] == END; }

#define TEXT(literal) ((Bytes){(const uint8_t *)(literal), sizeof(literal) - 1})

/* `starts` are those of symbols_starts. */
void sequences_take(Job *job, Symbols symbols, Symbols starts, Numbers indices, Buffer *taken);

/* Returns the indices of the values from the lowest to the highest. Equal ones keep their order. */
const uint64_t *numbers_order(Job *job, Numbers values);

/* Makes one sequence of all the fragments with the same number, in the numbers' order. They come in
 * parts, each with an alphabet and labels of its own. The new alphabet has each item that occurs once,
 * in order of appearance. */
void fragments_join(Job *job, Symbols symbols, StringsList alphabets, StringsList labels, Numbers numbers,
                    Buffer *distinct, Buffer *joined, StringBuffer *alphabet, StringBuffer *own_labels);

/* Gives the sequences that have items, and for each item its id and the place of its sequence among
 * those. Both count from the numbers given. */
void sequences_to_events(Job *job, Symbols symbols, size_t first_case, size_t first_item, Buffer *filled,
                         Buffer *cases, Buffer *events);
void sequences_from_events(Job *job, Numbers cases, Numbers events, size_t sequences, Buffer *symbols);

/* `marks` are the fields of Marks in _cli/printing/export.py. A label spelled `null` is none. */
void sequences_print(Job *job, Symbols symbols, Strings words, Strings labels, Strings marks, Buffer *text);

/* Adds to a block of values the brackets that its text has. `odd` gets the sequences whose line is not
 * as the library writes a whole one. `labels` has one for each sequence. */
void sequences_nest(Job *job, Bytes text, Symbols symbols, Strings alphabet, Strings labels, Buffer *nested,
                    Buffer *odd);

/* Spells as JSON the spellings that are plainly integers or ASCII words, and copies and lists the others.
 * With `quoted`, words are in quotes already. Without `integers`, those are words too. Each place that is 0
 * gives `null` and uses no spelling. */
void respell(Job *job, Strings spellings, Numbers places, bool quoted, bool integers, StringBuffer *spelled,
             Buffer *others);
