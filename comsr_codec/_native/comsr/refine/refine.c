#include "refine.h"

#include "../../binding/kernel.h"
#include "../../coding/rules/blocks.h"

CONSTANT(TRY_TIMES)
CONSTANT(TRY_BACK)
CONSTANT(TRY_RECENT)
CONSTANT(TRY_ECHO)
CONSTANT(TRY_LENGTH)

/* A rule's observations lie together, in one run for each of its consequents. */
typedef struct {
    uint32_t first_observation, usage, first_run, runs;
} Rule;

typedef struct {
    uint32_t size, consequent;
} Run;

/* A consequent is sampled by its share of the rule, within limits. A byte must be able to count it. */
enum { FEWEST_SAMPLED = 32, SAMPLED_OF_ALL = 400, MOST_SAMPLED = 255 };

/* Consequents that occur once count as one, for they will escape. So do the small shares of a wide rule. */
enum { RARE = 2, WIDE = 16, SMALL_SHARE = 64 };

/* What a condition and one more list take in the table, and what is lost on a consequent left to the 1x1
 * rule. */
enum { SPLIT_COST = 20 * BIT, SHARING_COST = BIT / 2 };

/* What a candidate does to the consequents looked at so far, as one sum: the bits that it adds in the
 * high part, and the positions at which it holds in the low part. */
typedef int64_t Score;
enum { SCORE_SHIFT = 26 };

struct Refinery {
    Symbols symbols;
    Numbers newcomers;
    Cover cover;
    Evidence evidence;
    Buffer rules, runs, splits;
    Observation *spare;
    uint32_t *spare_positions;
    size_t rule, candidate; /* proposed last */
    uint32_t *holding;      /* by run of that rule: the observations in which the candidate holds */
    uint64_t spread[256];   /* each bit of a byte as a byte */
    Score scores[CANDIDATES];
    uint8_t counts[CHOICES][TAGS];
    Length costs[CANDIDATES];
};

INLINE const Run *runs_of(const Refinery *refinery, Rule rule) {
    return (const Run *)refinery->runs.at + rule.first_run;
}

static Rule rule_at(Job *job, const Refinery *refinery, size_t index) {
    require(job, index < COUNT(refinery->rules, Rule), "no such rule");
    return ((const Rule *)refinery->rules.at)[index];
}

/* Starts with the 1x1 rules, and counts how they are used. There is a lane for each of `newcomers`. */
KERNEL(refine_start, (symbols, symbols)(size, alphabet_size)(numbers, newcomers), (handle, search)) {
    Refinery *refinery = NEW(job, Refinery, 1);
    refinery->symbols = in->symbols;
    refinery->newcomers = in->newcomers;
    refinery->rule = SIZE_MAX;
    Order order = lanes_order(job, in->symbols, in->alphabet_size, in->newcomers.count);
    refinery->cover = (Cover){.order = order,
                              .uses = uses_count(job, &order, in->symbols, in->newcomers),
                              .positions = in->symbols.count,
                              .lanes = in->newcomers.count};
    out->search = refinery;
}

/* The number of distinct pairs of a last item and the next. */
KERNEL(refine_pairs, (handle, search), (size, pairs)) {
    out->pairs = ((const Refinery *)in->search)->cover.uses.count;
}

/* About the bits that a rule's positions take, and so the most that splitting it could save. */
static size_t refine_length(Job *job, const Refinery *refinery, size_t index) {
    Rule rule = rule_at(job, refinery, index);
    const Run *runs = runs_of(refinery, rule);
    uint32_t rare = 0;
    Length length = mass(rule.usage);
    for (size_t i = 0; i < rule.runs; i++)
        if (runs[i].size < RARE) rare += runs[i].size;
        else length -= mass(runs[i].size);
    length -= mass(rare);
    return (size_t)MAX(length / BIT, 0);
}

/* Gathers the evidence for the kinds of condition, which must be done before any is proposed.
 * Gives refine_length for each 1x1 rule. */
KERNEL(refine_prepare, (handle, search)(size, kinds)(size, echo_shift), (numbers, lengths)) {
    Refinery *refinery = in->search;
    require(job, !refinery->rules.at && !refinery->cover.forest.tests, "the search has already begun");
    Uses uses = refinery->cover.uses;
    size_t items = refinery->cover.order.items;
    evidence_gather(job, &refinery->evidence, &refinery->cover.order, uses, refinery->symbols,
                    refinery->newcomers, (unsigned)in->kinds, in->echo_shift);
    buffer_reserve(job, &refinery->runs, 4 * uses.count * sizeof(Run));
    Run *runs = EXTEND(job, &refinery->runs, Run, uses.count);
    for (size_t i = 0; i < uses.count; i++) runs[i] = (Run){uses.at[i].count, uses.at[i].consequent};
    Rule *rules = EXTEND(job, &refinery->rules, Rule, items + 1);
    uint32_t largest = 0;
    for (uint32_t id = 0, observation = 0; id <= items; observation += rules[id++].usage) {
        rules[id] = (Rule){observation, refinery->cover.order.counts[id], uses.starts[id],
                           uses.starts[id + 1] - uses.starts[id]};
        largest = MAX(largest, rules[id].usage);
    }
    for (size_t id = 0; id <= items; id++)
        PUSH(job, &out->lengths, uint64_t, refine_length(job, refinery, id));
    refinery->spare = NEW(job, Observation, largest / 2 + 1);
    refinery->spare_positions = NEW(job, uint32_t, largest / 2 + 1);
    refinery->holding = NEW(job, uint32_t, 2 * (items + 2));
    for (size_t byte = 0; byte < 256; byte++)
        for (int bit = 0; bit < 8; bit++) refinery->spread[byte] |= (uint64_t)(byte >> bit & 1) << 8 * bit;
    for (size_t c = 0; c < CANDIDATES; c++) {
        Split split = refinery->evidence.candidates[c];
        uint32_t tag = c < OBSERVATION_BITS ? 4 : (uint32_t)(c - OBSERVATION_BITS) % TAGS + 2;
        refinery->costs[c] = split.fact == FACTS ? INT64_MAX / 2 : SPLIT_COST + log_length(tag);
    }
}

/* About what a consequent's weight takes in the table. */
INLINE Length weight_cost(uint32_t count) { return count ? BIT + bit_length(count) * BIT / 2 : 0; }

INLINE Length weights_cost(uint32_t a, uint32_t b) {
    return weight_cost(a) + weight_cost(b) - weight_cost(a + b);
}

/* Adds to the scores what a sample says of the `size` positions that have one consequent. */
static void score(Refinery *refinery, const Observation *const *sample, uint32_t sampled, uint32_t size) {
    Score terms[MOST_SAMPLED + 1];
    uint64_t scale = ((uint64_t)size << 16) / sampled + 1;
    for (uint32_t k = 1; k <= sampled; k++) {
        uint32_t holding = (uint32_t)(k * scale >> 16);
        Length added = telling_apart(holding, size - holding) + weights_cost(holding, size - holding);
        terms[k] = added * (1 << SCORE_SHIFT) + holding;
    }
    terms[0] = 0;
    uint64_t flags[OBSERVATION_BYTES] = {0};
    for (uint32_t i = 0; i < sampled; i++) {
#pragma GCC unroll 32
        for (size_t byte = 0; byte < OBSERVATION_BYTES; byte++)
            if (byte < CHOICES) refinery->counts[byte][observation_byte(sample[i], byte)]++;
            else flags[byte] += refinery->spread[observation_byte(sample[i], byte)];
    }
    for (size_t byte = CHOICES; byte < OBSERVATION_BYTES; byte++)
        for (size_t bit = 0; flags[byte] && bit < 8; bit++)
            refinery->scores[8 * byte + bit] += terms[flags[byte] >> 8 * bit & 255];
    bool by_tag = refinery->evidence.tags < sampled;
    for (size_t choice = 0; choice < CHOICES; choice++) {
        Score *scores = refinery->scores + OBSERVATION_BITS + choice * TAGS;
        uint8_t *counts = refinery->counts[choice];
        for (size_t i = 0; i < (by_tag ? refinery->evidence.tags : sampled); i++) {
            size_t tag = by_tag ? i : observation_byte(sample[i], choice);
            scores[tag] += terms[counts[tag]];
            counts[tag] = 0;
        }
        counts[TAGS - 1] = 0;
    }
}

/* Samples the observations of some runs evenly. */
typedef struct {
    const Observation *observations[MOST_SAMPLED];
    uint32_t count;
    uint64_t next, stride; /* with 16 bits after the point */
} Sample;

INLINE void sample_start(Sample *sample, uint32_t size, uint32_t usage) {
    uint64_t most = size <= FEWEST_SAMPLED
                        ? size
                        : MIN(FEWEST_SAMPLED + (uint64_t)size * SAMPLED_OF_ALL / usage, MOST_SAMPLED);
    sample->stride = size <= most ? 1 << 16 : ((uint64_t)size << 16) / most + 1;
    sample->next = sample->stride / 2;
    sample->count = 0;
}

INLINE void sample_run(Sample *sample, const Observation *observations, uint32_t size) {
    for (; sample->next >> 16 < size; sample->next += sample->stride)
        __builtin_prefetch(sample->observations[sample->count++] = observations + (sample->next >> 16));
    sample->next -= (uint64_t)size << 16;
}

/* Scores the common consequents one by one, and the rare ones as one. Returns the observations looked at. */
static size_t score_rule(Refinery *refinery, Rule rule) {
    const Run *runs = runs_of(refinery, rule);
    uint32_t common = MAX(RARE, rule.runs > WIDE ? rule.usage / SMALL_SHARE : 0), rare = 0;
    for (size_t i = 0; i < rule.runs; i++) rare += runs[i].size < common ? runs[i].size : 0;
    Sample own, rest;
    sample_start(&rest, rare, rule.usage);
    size_t steps = 0;
    const Observation *observations = refinery->evidence.observations + rule.first_observation;
    for (size_t i = 0; i < rule.runs; observations += runs[i++].size) {
        if (runs[i].size < common) {
            sample_run(&rest, observations, runs[i].size);
            continue;
        }
        sample_start(&own, runs[i].size, rule.usage);
        sample_run(&own, observations, runs[i].size);
        score(refinery, own.observations, own.count, runs[i].size);
        steps += own.count + 16;
    }
    if (rare) score(refinery, rest.observations, rest.count, rare);
    return steps + rest.count;
}

/* Returns the candidate with the best score, or CANDIDATES if none shows a gain. Clears the scores. */
static size_t best_candidate(Refinery *refinery, uint32_t usage) {
    size_t best = CANDIDATES;
    Length most = 0;
    for (size_t part = 0; part <= CHOICES; part++) {
        size_t start = part ? OBSERVATION_BITS + (part - 1) * TAGS : 8 * CHOICES;
        for (size_t c = start; c < (part ? start + refinery->evidence.tags : OBSERVATION_BITS); c++) {
            Score total = refinery->scores[c];
            if (!total) continue;
            refinery->scores[c] = 0;
            uint32_t holding = total & ((1 << SCORE_SHIFT) - 1);
            Length gain =
                telling_apart(holding, usage - holding) - (total >> SCORE_SHIFT) - refinery->costs[c];
            if (gain > most) most = gain, best = c;
        }
        if (part) refinery->scores[start + TAGS - 1] = 0;
    }
    return best;
}

/* A candidate holds in an observation if the word's bits under the mask are as wanted. */
typedef struct {
    size_t word;
    uint64_t mask, wanted;
} Probe;

static Probe probe_of(size_t candidate) {
    if (candidate < OBSERVATION_BITS)
        return (Probe){candidate / 64, 1ull << candidate % 64, 1ull << candidate % 64};
    size_t choice = (candidate - OBSERVATION_BITS) / TAGS, shift = 8 * (choice % 8);
    return (Probe){choice / 8, 255ull << shift, (uint64_t)((candidate - OBSERVATION_BITS) % TAGS) << shift};
}

INLINE bool holds(Probe probe, const Observation *observation) {
    return (observation->words[probe.word] & probe.mask) == probe.wanted;
}

/* The bits that a split saves. A consequent that the halves share alike can be left to the 1x1 rule. */
static Length weigh(Refinery *refinery, Rule rule, Probe probe) {
    const Run *runs = runs_of(refinery, rule);
    const Observation *observation = refinery->evidence.observations + rule.first_observation;
    uint32_t all = 0, rare = 0, rare_holding = 0;
    for (size_t i = 0; i < rule.runs; i++) {
        uint32_t holding = 0;
        for (const Observation *end = observation + runs[i].size; observation < end; observation++)
            holding += holds(probe, observation);
        all += refinery->holding[i] = holding;
    }
    if (!all || all == rule.usage) return 0;
    Length saved = telling_apart(all, rule.usage - all) - log_length(MIN(all, rule.usage - all)) / 2;
    Length yes = log_length(rule.usage) - log_length(all),
           no = log_length(rule.usage) - log_length(rule.usage - all);
    for (size_t i = 0; i < rule.runs; i++) {
        uint32_t holding = refinery->holding[i], failing = runs[i].size - holding;
        Length apart = telling_apart(holding, failing) + weights_cost(holding, failing);
        if (runs[i].size >= RARE && apart < holding * yes + failing * no + SHARING_COST) {
            saved -= apart;
            continue;
        }
        rare += runs[i].size;
        rare_holding += holding;
        saved -= runs[i].size >= RARE ? SHARING_COST : 0;
    }
    return saved - telling_apart(rare_holding, rare - rare_holding) -
           weights_cost(rare_holding, rare - rare_holding);
}

/* Finds the best condition to add to a rule on a sample of its positions, and weighs it on them all.
 * Gives the bits that it saves, of the items and the table together, or 0. */
KERNEL(refine_propose, (handle, search)(size, rule), (size, saved)(size, steps)) {
    Refinery *refinery = in->search;
    Rule rule = rule_at(job, refinery, in->rule);
    out->steps = score_rule(refinery, rule) + refinery->evidence.tags;
    size_t best = refinery->candidate = best_candidate(refinery, rule.usage);
    refinery->rule = SIZE_MAX;
    if (best == CANDIDATES) return;
    out->steps += rule.usage / 8;
    Length saved = weigh(refinery, rule, probe_of(best)) - refinery->costs[best];
    if (saved < BIT) return;
    refinery->rule = in->rule;
    out->saved = (size_t)(saved / BIT);
}

/* A stable partition. The larger half closes up in place, and the other goes by way of the spare
 * observations. */
static void partition(Refinery *refinery, Rule rule, Probe probe, bool staying) {
    Observation *observations = refinery->evidence.observations + rule.first_observation,
                *spare = refinery->spare;
    uint32_t *positions = refinery->evidence.positions + rule.first_observation,
             *spare_positions = refinery->spare_positions;
    size_t kept = 0;
    for (size_t i = 0; i < rule.usage; i++) {
        bool stays = holds(probe, &observations[i]) == staying;
        spare[i - kept] = observations[kept] = observations[i];
        spare_positions[i - kept] = positions[kept] = positions[i];
        kept += stays;
    }
    memcpy(observations + kept, spare, (rule.usage - kept) * sizeof *observations);
    memcpy(positions + kept, spare_positions, (rule.usage - kept) * sizeof *positions);
}

/* Adds the candidate that was proposed last, and gives the first of the two new rules and their lengths. */
KERNEL(refine_accept, (handle, search), (size, first)(size, failing_length)(size, holding_length)) {
    Refinery *refinery = in->search;
    Rule rule = rule_at(job, refinery, refinery->rule), halves[2];
    buffer_reserve(job, &refinery->runs, 2 * rule.runs * sizeof(Run));
    for (int half = 0; half < 2; half++) {
        halves[half] = (Rule){rule.first_observation, 0, (uint32_t)COUNT(refinery->runs, Run), 0};
        Run *own = (Run *)refinery->runs.at + halves[half].first_run;
        for (size_t i = 0; i < rule.runs; i++) {
            Run run = runs_of(refinery, rule)[i];
            run.size = half ? refinery->holding[i] : run.size - refinery->holding[i];
            own[halves[half].runs] = run;
            halves[half].usage += run.size;
            halves[half].runs += run.size > 0;
        }
        refinery->runs.size += halves[half].runs * sizeof(Run);
    }
    bool larger = halves[1].usage > halves[0].usage;
    partition(refinery, rule, probe_of(refinery->candidate), larger);
    halves[!larger].first_observation += halves[larger].usage;
    Split split = refinery->evidence.candidates[refinery->candidate];
    split.rule = refinery->rule;
    PUSH(job, &refinery->splits, Split, split);
    ((Rule *)refinery->rules.at)[refinery->rule] = (Rule){0};
    refinery->rule = SIZE_MAX;
    memcpy(EXTEND(job, &refinery->rules, Rule, 2), halves, sizeof halves);
    out->first = COUNT(refinery->rules, Rule) - 2;
    out->failing_length = refine_length(job, refinery, out->first);
    out->holding_length = refine_length(job, refinery, out->first + 1);
}

/* Each run of a rule that was not split further is one use. Those of the 1x1 rules keep their numbers. */
static Uses uses_of_runs(Job *job, const Refinery *refinery) {
    const Rule *rules = (const Rule *)refinery->rules.at;
    size_t rule_count = COUNT(refinery->rules, Rule), count = 0;
    for (size_t rule = 0; rule < rule_count; rule++) count += rules[rule].runs;
    Uses before = refinery->cover.uses;
    Uses uses = {NEW(job, Use, count), 0, NEW(job, uint32_t, rule_count + 1), before.numbers,
                 before.numbered};
    for (uint32_t rule = 0; rule < rule_count; uses.starts[++rule] = (uint32_t)uses.count) {
        const uint32_t *position = refinery->evidence.positions + rules[rule].first_observation;
        for (size_t i = 0; i < rules[rule].runs; i++) {
            Run run = runs_of(refinery, rules[rule])[i];
            if (rule <= refinery->cover.order.items) {
                uses.at[uses.count++] = before.at[rules[rule].first_run + i];
                continue;
            }
            uint32_t number = (uint32_t)uses.numbered++;
            uses.at[uses.count++] = (Use){rule, run.consequent, run.size, number};
            for (const uint32_t *end = position + run.size; position < end; position++)
                uses.numbers[*position] = number;
        }
    }
    job_free(before.at);
    return uses;
}

Cover refine_finish(Job *job, Refinery *refinery) {
    Cover *cover = &refinery->cover;
    if (cover->forest.tests) return *cover;
    size_t splits = COUNT(refinery->splits, Split);
    cover->forest = forest_new(job, cover->order.items, splits);
    for (size_t i = 0; i < splits; i++)
        forest_split(job, &cover->forest, ((const Split *)refinery->splits.at)[i]);
    job_free(refinery->evidence.observations);
    if (splits) cover->uses = uses_of_runs(job, refinery);
    job_free(refinery->evidence.positions);
    job_free(refinery->runs.at);
    refinery->rules.size = 0;
    return *cover;
}

/* Takes back all the candidates that were added, and ends the search. */
KERNEL(refine_abandon, (handle, search), ) {
    Refinery *refinery = in->search;
    refinery->splits.size = 0;
    refine_finish(job, refinery);
}

KERNEL(rules_encode, (handle, search), TABLE (bytes, stream)) {
    Cover cover = refine_finish(job, in->search);
    Plan plan = plan_make(job, &cover.forest, &cover.order, cover.uses, false);
    Dimensions dimensions = rules_encode(job, cover, plan, &out->table, &out->stream);
    GIVE_DIMENSIONS(dimensions);
}
