/* What each guess would be at every value of one family. It must agree with decode.c. */
#pragma once

#include "sheet.h"

/* Its arrays serve for one family after another. */
typedef struct {
    const Sheet *sheet;
    Family *family;
    size_t count, member_count;
    ColumnFacts **members; /* the family's columns */
    uint32_t made;         /* a bit for each guess that has been worked out */
    /* By a value's number within the family. */
    const uint32_t *places;
    uint64_t *values, *guesses[GUESSES];
    uint32_t *owners; /* its column, among the members */
    uint16_t *hits;   /* a bit for each guess that is right */
    /* Scratch. */
    uint64_t *lasts;
    uint32_t *changes;
    Memory *memories;
    int *scores;
} Guesser;

/* `most` is the size of the largest family. */
Guesser guesser_new(Job *job, const Sheet *sheet, size_t most);

/* Works out the guesses that may serve the family. For that it picks its link and its neighbour. */
void guess_family(Guesser *guesser, size_t family);
