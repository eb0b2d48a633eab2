/* The sequential rule miner.
 *
 * X ==> Y holds in a sequence exactly when every x ==> y does. So each frequent
 * 1x1 rule gets a bitset of its sequences, and the sequences of any larger rule
 * are an AND of those. A depth-first search grows X and, for each X, grows Y. */
#include "../binding/kernel.h"
#include "rules.h"

/* A frequent rule of size n implies about 2^n smaller ones, so no budget reaches this depth. */
enum { DEPTH = 64 };
static const size_t MEMORY_WORDS = (size_t)1 << 26;

/* `support` is in sequences, and `antecedent` and `consequent` are the largest sizes. `rules` and `steps`
 * are the budget; past it the job fails with FAULT_BUDGET. */
DECLARE_KERNEL(mine,
               (symbols, symbols)(size, alphabet_size)(size, support)(real, confidence)(size, antecedent)
               (size, consequent)(size, rules)(size, steps),
               (numbers, rules))

/* For one rule under construction: the items that may join Y, in order, and for
 * each the sequences in which the rule then holds. */
typedef struct {
    Buffer items, supports, bitsets;
} Options;

typedef struct {
    Job *job;
    In_mine limits;
    size_t words, steps, rules, memory;
    uint32_t *names;      /* the items that head a frequent 1x1 rule */
    Options *pairs;       /* by head: the options of {head} ==> {} */
    uint64_t *containing; /* by head: the sequences that contain it */
    uint64_t x[DEPTH], y[DEPTH];
    Options grown_x[DEPTH], grown_y[DEPTH];
    Buffer survivors[DEPTH];
    uint64_t *containing_x; /* by depth */
    Buffer *out;
} Miner;

INLINE size_t option_count(const Options *options) { return COUNT(options->items, uint32_t); }
INLINE uint32_t option_item(const Options *options, size_t i) { return ((uint32_t *)options->items.at)[i]; }

INLINE uint64_t *option_bitset(const Miner *miner, const Options *options, size_t i) {
    return (uint64_t *)options->bitsets.at + i * miner->words;
}

static void spend(Miner *miner, size_t steps) {
    miner->steps += steps;
    if (miner->steps > miner->limits.steps) job_fail(miner->job, FAULT_BUDGET, "too many steps");
}

static void hold(Miner *miner, size_t words) {
    miner->memory += words;
    if (miner->memory > MEMORY_WORDS) job_fail(miner->job, FAULT_BUDGET, "too much memory");
}

/* Bits are counted by halving: the popcount instruction is not on every x86-64. */
static uint32_t intersect(Miner *miner, uint64_t *out, const uint64_t *a, const uint64_t *b) {
    uint32_t count = 0;
    size_t words = miner->words;
    for (size_t i = 0; i < words; i++) {
        uint64_t bits = out[i] = a[i] & b[i];
        bits -= bits >> 1 & 0x5555555555555555u;
        bits = (bits & 0x3333333333333333u) + (bits >> 2 & 0x3333333333333333u);
        bits = (bits + (bits >> 4)) & 0x0F0F0F0F0F0F0F0Fu;
        bits += bits >> 8;
        bits += bits >> 16;
        count += (uint32_t)(bits + (bits >> 32)) & 127;
    }
    spend(miner, words + 8);
    return count;
}

static uint64_t *option_add(Miner *miner, Options *options, uint32_t item, uint32_t support) {
    size_t capacity = options->bitsets.capacity;
    PUSH(miner->job, &options->items, uint32_t, item);
    PUSH(miner->job, &options->supports, uint32_t, support);
    uint64_t *bitset = EXTEND(miner->job, &options->bitsets, uint64_t, miner->words);
    hold(miner, (options->bitsets.capacity - capacity) / sizeof(uint64_t));
    return bitset;
}

static void options_keep(const Miner *miner, Options *options, size_t count) {
    options->items.size = options->supports.size = count * sizeof(uint32_t);
    options->bitsets.size = count * miner->words * sizeof(uint64_t);
}

static void option_add_if_frequent(Miner *miner, Options *options, uint32_t item, const uint64_t *a,
                                   const uint64_t *b) {
    size_t count = option_count(options);
    uint32_t support = intersect(miner, option_add(miner, options, item, 0), a, b);
    ((uint32_t *)options->supports.at)[count] = support;
    if (support < miner->limits.support) options_keep(miner, options, count);
}

static void emit(Miner *miner, size_t x_size, size_t y_size, uint32_t support, uint32_t x_support) {
    if (++miner->rules > miner->limits.rules) job_fail(miner->job, FAULT_BUDGET, "too many rules");
    Rule *rule = rules_add(miner->job, miner->out, x_size, y_size);
    rule->support = support;
    rule->antecedent_support = x_support;
    memcpy(rule->items, miner->x, x_size * sizeof(uint64_t));
    memcpy(rule->items + x_size, miner->y, y_size * sizeof(uint64_t));
}

/* Confidence only falls as Y grows, so it prunes here as support does. */
static void grow_consequent(Miner *miner, size_t x_size, uint32_t x_support, size_t y_size,
                            const Options *options) {
    if (y_size == DEPTH) job_fail(miner->job, FAULT_BUDGET, "too many rules");
    for (size_t i = 0; i < option_count(options); i++) {
        uint32_t support = ((uint32_t *)options->supports.at)[i];
        if ((double)support / x_support < miner->limits.confidence) continue;
        miner->y[y_size] = option_item(options, i);
        emit(miner, x_size, y_size + 1, support, x_support);
        if (y_size + 1 == miner->limits.consequent) continue;
        Options *grown = &miner->grown_y[y_size];
        options_keep(miner, grown, 0);
        for (size_t j = i + 1; j < option_count(options); j++)
            option_add_if_frequent(miner, grown, option_item(options, j), option_bitset(miner, options, i),
                                   option_bitset(miner, options, j));
        grow_consequent(miner, x_size, x_support, y_size + 1, grown);
    }
}

static const Options *common_options(Miner *miner, Options *out, const Options *a, const Options *b) {
    options_keep(miner, out, 0);
    spend(miner, option_count(a) + option_count(b));
    for (size_t i = 0, j = 0; i < option_count(a) && j < option_count(b);) {
        uint32_t left = option_item(a, i), right = option_item(b, j);
        if (left == right)
            option_add_if_frequent(miner, out, left, option_bitset(miner, a, i), option_bitset(miner, b, j));
        i += left <= right;
        j += right <= left;
    }
    return out;
}

/* `heads` may join X, greatest first. One that leaves no option here leaves none
 * deeper either, so each branch is offered only the greater heads that survived. */
static void grow_antecedent(Miner *miner, size_t x_size, const Options *options, const uint32_t *heads,
                            size_t count) {
    if (x_size == DEPTH) job_fail(miner->job, FAULT_BUDGET, "too many rules");
    Buffer *survivors = &miner->survivors[x_size];
    uint64_t *containing = miner->containing_x + x_size * miner->words;
    survivors->size = 0;
    for (size_t i = 0; i < count; i++) {
        const Options *grown = &miner->pairs[heads[i]];
        if (x_size) grown = common_options(miner, &miner->grown_x[x_size], options, grown);
        if (!option_count(grown)) continue;
        const uint64_t *own = miner->containing + heads[i] * miner->words;
        uint32_t x_support = intersect(miner, containing, own, x_size ? containing - miner->words : own);
        miner->x[x_size] = miner->names[heads[i]];
        grow_consequent(miner, x_size + 1, x_support, 0, grown);
        if (x_size + 1 != miner->limits.antecedent)
            grow_antecedent(miner, x_size + 1, grown, (uint32_t *)survivors->at, COUNT(*survivors, uint32_t));
        PUSH(miner->job, survivors, uint32_t, heads[i]);
    }
}

static Index index_frequent(Miner *miner, Symbols symbols, size_t alphabet_size) {
    Index all = index_build(miner->job, symbols, alphabet_size, NULL);
    bool *frequent = NEW(miner->job, bool, alphabet_size);
    for (size_t item = 0; item < alphabet_size; item++)
        frequent[item] = index_support(&all, item) >= miner->limits.support;
    job_free(all.extents);
    job_free(all.by_item);
    Index index = index_build(miner->job, symbols, alphabet_size, frequent);
    for (size_t s = 0; s < index.sequences; s++) {
        size_t distinct = index.sequence_starts[s + 1] - index.sequence_starts[s];
        spend(miner, distinct * distinct);
    }
    return index;
}

/* Sets the bits of the options of x; slots[y] is 1 + the option's place, or 0. */
static void mark_pairs(Miner *miner, const Index *index, size_t x, const uint32_t *slots,
                       const Options *options, uint64_t *containing) {
    for (uint32_t i = index->item_starts[x]; i < index->item_starts[x + 1]; i++) {
        Extent own = index->extents[index->by_item[i]];
        uint64_t bit = (uint64_t)1 << own.sequence % 64;
        containing[own.sequence / 64] |= bit;
        const Extent *other = index->extents + index->sequence_starts[own.sequence];
        for (; other < index->extents + index->sequence_starts[own.sequence + 1]; other++)
            if (slots[other->item] && own.first < other->last)
                option_bitset(miner, options, slots[other->item] - 1)[own.sequence / 64] |= bit;
    }
}

/* Finds the frequent 1x1 rules. Returns the number of heads. */
static size_t mine_pairs(Miner *miner, const Index *index) {
    Job *job = miner->job;
    uint32_t *supports = NEW(job, uint32_t, index->alphabet_size),
             *found = NEW(job, uint32_t, index->alphabet_size);
    Buffer names = {0}, pairs = {0}, containing = {0};
    for (size_t x = 0; x < index->alphabet_size; x++) {
        size_t count = index_count_pairs(index, x, supports, found), frequent = 0;
        for (size_t i = 0; i < count; i++) {
            if (supports[found[i]] >= miner->limits.support) found[frequent++] = found[i];
            else supports[found[i]] = 0;
        }
        if (!frequent) continue;
        sort_ascending(found, frequent);
        spend(miner, frequent * (miner->words + 32));
        hold(miner, miner->words + frequent);
        PUSH(job, &names, uint32_t, (uint32_t)x);
        Options *options = EXTEND(job, &pairs, Options, 1);
        for (size_t i = 0; i < frequent; i++) {
            option_add(miner, options, found[i], supports[found[i]]);
            supports[found[i]] = (uint32_t)i + 1;
        }
        mark_pairs(miner, index, x, supports, options, EXTEND(job, &containing, uint64_t, miner->words));
        for (size_t i = 0; i < frequent; i++) supports[found[i]] = 0;
    }
    miner->names = (uint32_t *)names.at;
    miner->pairs = (Options *)pairs.at;
    miner->containing = (uint64_t *)containing.at;
    return COUNT(names, uint32_t);
}

DEFINE_KERNEL(mine) {
    Miner *miner = NEW(job, Miner, 1);
    *miner = (Miner){.job = job, .limits = *in, .out = &out->rules};
    miner->limits.support = MAX(in->support, 1);
    Index index = index_frequent(miner, in->symbols, in->alphabet_size);
    miner->words = (index.sequences + 63) / 64;
    miner->containing_x = NEW(job, uint64_t, DEPTH * miner->words);
    size_t count = mine_pairs(miner, &index);
    uint32_t *heads = NEW(job, uint32_t, count);
    for (size_t i = 0; i < count; i++) heads[i] = (uint32_t)(count - 1 - i);
    grow_antecedent(miner, 0, NULL, heads, count);
}
