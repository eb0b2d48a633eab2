#include "evidence.h"

enum { MOST_TIMES = 31, PROBED = 1 << 15, SHORT_WINDOW = 8, LONG_WINDOW = 32 };

static const uint8_t STREAKS[] = {1, 2, 4, 7}, ITEMSETS[] = {2, 3, 5}, LENGTHS[] = {3, 4, 6, 9, 12, 16, 32};

/* The flags that hold, by the value of a fact. */
typedef struct {
    Evidence *evidence;
    uint64_t free; /* the flags not yet given out */
    uint64_t recent, streaks[256], itemsets[256], lengths[256], times[COUNTED_TAGS][MOST_TIMES + 2];
} Flags;

static uint64_t give(Flags *flags, int bit, size_t fact, size_t value) {
    flags->evidence->candidates[64 + bit] = (Split){0, fact, value};
    flags->free &= ~((uint64_t)1 << bit);
    return (uint64_t)1 << bit;
}

static void ask_thresholds(Flags *flags, size_t fact, const uint8_t *values, size_t count,
                           uint64_t *holding) {
    for (size_t i = 0; i < count; i++) {
        uint64_t flag = give(flags, __builtin_ctzll(flags->free), fact, values[i]);
        for (size_t value = values[i]; value < 256; value++) holding[value] |= flag;
    }
}

/* Tag t has two flags in byte t % 8, where recent_flags leaves them. */
static void ask_recent(Flags *flags) {
    for (int tag = FIRST_TAG; tag < MIN(RECENT_TAGS, (int)flags->evidence->tags); tag++) {
        int bit = 8 * (tag % 8) + 2 * (tag / 8);
        flags->recent |= give(flags, bit, FACT_RECENT + (size_t)tag, 256 - SHORT_WINDOW) |
                         give(flags, bit + 1, FACT_RECENT + (size_t)tag, 256 - LONG_WINDOW);
    }
}

INLINE uint64_t recent_flags(const Past *past) {
    Ages ages = *(const Ages *)(past->facts + FACT_RECENT);
    Ages both = ((Ages)(ages >= (uint8_t)(256 - SHORT_WINDOW)) & 1) |
                ((Ages)(ages >= (uint8_t)(256 - LONG_WINDOW)) & 2);
    return load_word((const uint8_t *)&both) | load_word((const uint8_t *)&both + 8) << 2;
}

/* Gives the remaining flags to the counts that sequences reach most often, with a bias to low ones. */
static void ask_times(Flags *flags, const Order *order, Symbols symbols) {
    uint32_t merits[COUNTED_TAGS + 1][MOST_TIMES + 2] = {0};
    uint8_t times[COUNTED_TAGS + 1] = {0};
    size_t start = (symbols.count - MIN(symbols.count, PROBED)) / 2,
           tags = MIN(flags->evidence->tags, COUNTED_TAGS);
    for (size_t i = start; i < symbols.count - start; i++) {
        size_t tag = MIN(order->tags[id_of(symbols.at[i])], COUNTED_TAGS);
        merits[tag][times[tag] += times[tag] <= MOST_TIMES]++;
        if (symbols.at[i] == END) memset(times, 0, sizeof times);
    }
    memset(times, 0, sizeof times);
    while (flags->free) {
        size_t best = 0, most = 0;
        for (size_t tag = FIRST_TAG; tag < tags; tag++) {
            size_t n = times[tag] + 1u, merit = n <= MOST_TIMES ? 256 * merits[tag][n] / n : 0;
            if (merit > most) most = merit, best = tag;
        }
        if (!best) return;
        times[best]++;
        flags->times[best][times[best]] =
            give(flags, __builtin_ctzll(flags->free), FACT_TIMES + best, times[best]);
    }
}

static void ask(Flags *flags, const Order *order, Symbols symbols, unsigned kinds) {
    Evidence *evidence = flags->evidence;
    for (size_t i = 0; i < CANDIDATES; i++) evidence->candidates[i].fact = FACTS;
    for (size_t fact = 0; fact < CHOICES; fact++)
        for (size_t tag = 0; tag < evidence->tags; tag++)
            if (fact == FACT_ECHO ? kinds & TRY_ECHO : kinds & TRY_BACK && tag != TAG_NONE)
                evidence->candidates[OBSERVATION_BITS + fact * TAGS + tag] = (Split){0, fact, tag};
    if (kinds & TRY_RECENT) ask_recent(flags);
    if (kinds & TRY_ECHO) ask_thresholds(flags, FACT_STREAK, STREAKS, sizeof STREAKS, flags->streaks);
    if (kinds & TRY_LENGTH) ask_thresholds(flags, FACT_LENGTH, LENGTHS, sizeof LENGTHS, flags->lengths);
    if (kinds & TRY_LENGTH && has_itemsets(symbols))
        ask_thresholds(flags, FACT_ITEMSET, ITEMSETS, sizeof ITEMSETS, flags->itemsets);
    if (kinds & TRY_TIMES) ask_times(flags, order, symbols);
}

/* `places` says, by the number of a use, where its next observation goes. */
static void answer(const Flags *flags, Lanes *lanes, Symbols symbols, const uint32_t *numbers,
                   uint32_t *places) {
    Observation *observations = flags->evidence->observations;
    uint32_t *positions = flags->evidence->positions;
    uint64_t counted[MOST_LANES] = {0}, no_echo = lanes->keep & KEEP_ECHO ? 0 : TAG_RARE;
    for (size_t round = 0, position = 0; round < lanes->rounds; round++) {
        size_t count = lanes_in_round(lanes, round);
        lanes_prefetch(lanes, symbols.at, round);
        uint32_t own[MOST_LANES];
        uint64_t answers[MOST_LANES];
        for (size_t lane = 0; lane < count; lane++) {
            own[lane] = places[numbers[position + lane]]++;
            __builtin_prefetch(observations + own[lane], 1);
            __builtin_prefetch(positions + own[lane], 1);
        }
        for (size_t lane = 0; lane < count; lane++) {
            const uint8_t *facts = lanes->pasts[lane].facts;
            uint32_t symbol = lanes->symbols[lane] = symbols.at[lanes->starts[lane] + round];
            size_t tag = lanes->tags[id_of(symbol)] < COUNTED_TAGS ? lanes->tags[id_of(symbol)] : TAG_NONE;
            answers[lane] =
                counted[lane] | flags->lengths[facts[FACT_LENGTH]] | flags->itemsets[facts[FACT_ITEMSET]];
            counted[lane] |= flags->times[tag][MIN(facts[FACT_TIMES + tag], MOST_TIMES) + 1];
            counted[lane] &= -(uint64_t)(symbol != END);
        }
        for (size_t lane = 0; (flags->recent || !no_echo) && lane < count; lane++)
            answers[lane] |= (recent_flags(&lanes->pasts[lane]) & flags->recent) |
                             flags->streaks[lanes->pasts[lane].facts[FACT_STREAK]];
        for (size_t lane = 0; lane < count; lane++) {
            observations[own[lane]] =
                (Observation){{load_word(lanes->pasts[lane].facts) | no_echo, answers[lane]}};
            positions[own[lane]] = (uint32_t)position++;
        }
        lanes_take(lanes, count);
    }
}

void evidence_gather(Job *job, Evidence *evidence, const Order *order, Uses uses, Symbols symbols,
                     Numbers newcomers, unsigned kinds, size_t echo_shift) {
    evidence->tags = MIN(FIRST_TAG + order->items, TAG_RARE);
    Flags *flags = NEW(job, Flags, 1);
    flags->evidence = evidence;
    flags->free = UINT64_MAX;
    ask(flags, order, symbols, kinds);
    uint32_t *places = NEW(job, uint32_t, uses.count);
    for (uint32_t i = 0, place = 0; i < uses.count; place += uses.at[i++].count)
        places[uses.at[i].number] = place;
    evidence->observations = NEW(job, Observation, symbols.count);
    evidence->positions = NEW(job, uint32_t, symbols.count);
    unsigned keep = KEEP_TAGS | (flags->recent || flags->itemsets[255] ? KEEP_AGES : 0) |
                    (kinds & TRY_ECHO ? KEEP_ECHO : 0);
    Lanes *lanes = lanes_new(job, symbols.count, newcomers, order, keep, echo_shift);
    answer(flags, lanes, symbols, uses.numbers, places);
    job_free(lanes->echoes);
    job_free(places);
}
