#include "buckets.h"

#define SIGN ((uint64_t)1 << 63)

/* What a bucket takes to store, besides its distance from the one before. */
enum { BUCKET_TOLL = 10 * BIT };

/* Fewer than this are not split further if they seldom repeat and lie evenly. */
enum { FEW_OFFSETS = 64 };

Fitter fitter_new(Job *job, size_t most) {
    return (Fitter){NEW(job, Tally, most),
                    NEW(job, uint32_t, (size_t)2 << bit_length(most)),
                    NEW(job, uint32_t, most),
                    NEW(job, uint16_t, most),
                    NEW(job, uint32_t, most),
                    NEW(job, Bucket, most),
                    .count = 0};
}

/* Returns how many are distinct. */
static size_t tally(Fitter *fitter, const uint64_t *offsets, size_t count) {
    int bits = bit_length(count) + 1;
    uint32_t *table = memset(fitter->table, 0, sizeof(uint32_t) << bits), distinct = 0;
    Tally *tallies = fitter->tallies;
    for (size_t i = 0; i < count; i++) {
        size_t at = hash(0, offsets[i]) * GOLDEN >> (64 - bits);
        while (table[at] && tallies[table[at] - 1].offset != offsets[i])
            at = (at + 1) & (((size_t)1 << bits) - 1);
        if (!table[at]) tallies[distinct] = (Tally){offsets[i], 0, distinct}, table[at] = ++distinct;
        tallies[fitter->numbers[i] = table[at] - 1].count++;
    }
    return distinct;
}

/* The greatest that divides them all. */
static uint64_t common_unit(const Tally *tallies, size_t count) {
    uint64_t unit = 0;
    for (size_t i = 0; i < count && unit != 1; i++)
        for (uint64_t other = magnitude(tallies[i].offset); other;) {
            uint64_t rest = unit ? other % unit : other;
            other = rest ? unit : 0;
            unit = rest ? rest : unit;
        }
    return unit;
}

/* `room` is the bits of the node that holds these tallies alone. */
static Length fit(Fitter *fitter, Tally *first, Tally *end, int room) {
    uint64_t differing = 0;
    uint32_t count = 0;
    for (const Tally *tally = first; tally < end; tally++)
        differing |= tally->offset ^ first->offset, count += tally->count;
    int bits = bit_length(differing);
    Length own = fitter->toll + MAX(room - bits, 0) * BIT,
           whole = (Length)count * bits * BIT - mass(count) + own;
    Length own_before = fitter->own_length;
    size_t before = fitter->count;
    if ((Length)count * bits * BIT > fitter->toll + 2 * BIT || bits == 64) {
        Tally *middle = first;
        for (Tally *tally = first; tally < end; tally++) {
            Tally held = *tally;
            *tally = *middle, *middle = held;
            middle += ~held.offset >> (bits - 1) & 1;
        }
        size_t distinct = (size_t)(end - first), fewer = (size_t)MIN(middle - first, end - middle);
        bool is_noise =
            count < FEW_OFFSETS && 4 * distinct > 3 * count && 4 * fewer > distinct && bits == room;
        if (!is_noise || bits == 64) {
            Length halves = fit(fitter, first, middle, room - 1);
            halves += fit(fitter, middle, end, MIN(bits, room) - 1);
            if (halves < whole || bits == 64) return halves;
        }
    }
    fitter->own_length = own_before + (count > 2 ? own : own / 4);
    fitter->buckets[before] = (Bucket){(first->offset ^ SIGN) >> bits << bits, .bits = (uint8_t)bits};
    fitter->ends[before] = (uint32_t)(end - fitter->tallies);
    fitter->count = before + 1;
    return whole;
}

Length fit_buckets(Fitter *fitter, const uint64_t *offsets, size_t count) {
    size_t distinct = fitter->distinct = tally(fitter, offsets, count);
    uint64_t unit = distinct > 1 ? common_unit(fitter->tallies, distinct) : 1, all = 0;
    fitter->unit = unit = unit >> 63 ? 1 : unit;
    for (Tally *tally = fitter->tallies; tally < fitter->tallies + distinct; tally++) {
        if (unit > 1) tally->offset = (uint64_t)((int64_t)tally->offset / (int64_t)unit);
        all |= magnitude(tally->offset);
        tally->offset ^= SIGN;
    }
    for (fitter->toll = BUCKET_TOLL;; fitter->toll *= 2) {
        fitter->count = 0, fitter->own_length = 0;
        if (!count) return 0;
        Length length = fit(fitter, fitter->tallies, fitter->tallies + distinct, bit_length(all) + 1);
        if (fitter->count <= MOST_OWN_BUCKETS) return length - fitter->own_length + mass((uint32_t)count);
    }
}

void fit_owners(Fitter *fitter, uint64_t *offsets) {
    for (size_t bucket = 0, i = 0; bucket < fitter->count; bucket++) {
        size_t count = 0;
        for (; i < fitter->ends[bucket]; i++) {
            count += fitter->tallies[i].count;
            fitter->owners[fitter->tallies[i].number] = (uint16_t)bucket;
            offsets[fitter->tallies[i].number] = fitter->tallies[i].offset ^ SIGN;
        }
        fitter->buckets[bucket].root = root_of(count);
    }
}
