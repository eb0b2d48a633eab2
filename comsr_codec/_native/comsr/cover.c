/* The cover and its length: the paper's Algorithm 2, CompressLength.
 *
 * mine.c finds the candidates. The sequences are covered in windows (windows.h), first by the larger rules
 * and then by the 1x1 rules (base.h). tally.c counts given rules without a search. refine/ is the search
 * for coding rules.
 *
 * Each window keeps the code set's larger rules that hold in it, in order and in local
 * names. A candidate re-covers only the windows in which it would get to bind. */
#include "../binding/kernel.h"
#include "base.h"

CONSTANT(WINDOW)
CONSTANT(RULE_WORDS)

/* Pairs listed at one time: 6 bytes each while they are sorted. */
enum { SEARCH_ROOM = 1 << 26, RECORDS_ROOM = 1 << 23 };

enum { PAIR_COST = 3 }; /* |X| + |Y| + 1 */

typedef struct {
    uint32_t rank;
    uint16_t antecedent, size;
    uint8_t *locals;
    uint64_t first_word; /* of the positions of its items */
} Entry;

/* A window part-way through being covered. */
typedef struct {
    size_t w;
    Positions open;
    int left; /* open positions */
    int cost; /* of the records so far */
} Progress;

/* A database and a code set. `larger` is in code set order. If `given`, `pairs` is the base; if not, the
 * base is ComSR_ful's. */
#define CODE_SET (symbols, symbols)(size, alphabet_size)(numbers, larger)(flag, given)(numbers, pairs)

/* Covers the sequences from `first` up to `end`. For each record, appends its sequence,
 * |X| and |Y| to `outlines`, and its items and their positions, X's first, to the other two. */
DECLARE_KERNEL(cover_records,
               CODE_SET (size, first)(size, end),
               (numbers, outlines)(numbers, items)(numbers, positions))

/* A code set under search: a base, and those of `larger` that have been added. */
typedef struct {
    Job *job;
    Symbols symbols;
    Windows windows;
    Rules larger;
    Base base;
    bool full;
    int leftover_cost;
    Buffer *entries; /* by window */
    int *costs;      /* by window */
    int64_t length;
    uint64_t steps;
    uint8_t *pool; /* room for new entries' local names */
    size_t pool_size;
    Out_cover_records *records;
} Search;

static void write_record(Search *search, size_t w, const uint8_t *locals, int antecedent, int size,
                         const uint16_t *bound) {
    const Window *window = &search->windows.at[w];
    uint64_t *outline = EXTEND(search->job, &search->records->outlines, uint64_t, 3);
    outline[0] = window->sequence;
    outline[1] = (uint64_t)antecedent;
    outline[2] = (uint64_t)(size - antecedent);
    for (int i = 0; i < size; i++) {
        PUSH(search->job, &search->records->items, uint64_t,
             window_extents(&search->windows, w)[locals[i]].item);
        PUSH(search->job, &search->records->positions, uint64_t, window->offset + bound[i]);
    }
}

/* Applies a rule again and again while it holds. Returns how often. */
INLINE int apply(Search *search, Progress *progress, const uint8_t *locals, int antecedent, int size) {
    const Window *window = &search->windows.at[progress->w];
    uint16_t bound[WINDOW];
    int uses = 0;
    for (; bind_rule(&search->windows, window, locals, antecedent, size, &progress->open, bound); uses++)
        if (search->records) write_record(search, progress->w, locals, antecedent, size, bound);
    progress->left -= uses * size;
    progress->cost += uses * (size + 1);
    return uses;
}

/* Applies the window's entries from number `next` on that rank before `limit`. Returns where it stopped. */
static size_t apply_entries(Search *search, Progress *progress, size_t next, size_t limit) {
    const Window *window = &search->windows.at[progress->w];
    const Entry *entries = (const Entry *)search->entries[progress->w].at;
    size_t count = COUNT(search->entries[progress->w], Entry), first = next;
    /* Without repeats a rule has one way to bind, and one of its positions taken rules it out. */
    uint64_t decisive = window->distinct == window->size ? UINT64_MAX : 0;
    for (uint64_t taken = decisive & ~progress->open.word[0]; next < count && entries[next].rank < limit;
         next++) {
        if (entries[next].first_word & taken) continue;
        apply(search, progress, entries[next].locals, entries[next].antecedent, entries[next].size);
        taken = decisive & ~progress->open.word[0];
        search->steps += entries[next].size;
    }
    search->steps += (next - first) / 4;
    return next;
}

/* The one item left goes to the first 1x1 rule that holds between it and any other
 * position, covered already. */
static void cover_last(Search *search, Progress *progress, const Pair *pair, const Pair *end) {
    const Windows *windows = &search->windows;
    const Window *window = &windows->at[progress->w];
    const uint16_t *beyond = windows->beyond + window->start;
    int word = 0;
    while (!progress->open.word[word]) word++;
    int last = 64 * word + __builtin_ctzll(progress->open.word[word]);
    int local = local_name(windows, progress->w, item_of(search->symbols.at[window->start + last]));
    Positions all = all_positions(window);
    for (; pair < end; pair++) {
        int x = last, y = last;
        if (pair->local[0] == local) y = first_position(windows, window, pair->local[1], &all, beyond[last]);
        else if (pair->local[1] == local) x = first_position(windows, window, pair->local[0], &all, 0);
        if (y == NOWHERE || y < beyond[x]) continue;
        if (search->records)
            write_record(search, progress->w, pair->local, 1, 2, (uint16_t[]){(uint16_t)x, (uint16_t)y});
        progress->left = 0;
        progress->cost += PAIR_COST;
        return;
    }
}

/* Finishes the cover with the base, and returns the window's cost. */
static int apply_base(Search *search, Progress *progress) {
    const Window *window = &search->windows.at[progress->w];
    /* Any two positions of a plain window make a rule of the full base, so the
     * cost does not depend on which are paired. */
    if (search->full && window->plain && window->size > 1 && !search->records)
        return progress->cost + PAIR_COST * ((progress->left + 1) / 2);
    const size_t *start = &search->base.starts[progress->w - search->base.first];
    const Pair *first = search->base.pairs + start[0], *end = search->base.pairs + start[1], *pair = first;
    /* Most pairs have an item with no open position left, which shows without binding. */
    if (window->words == 1) {
        const uint64_t *masks = search->windows.masks + window->masks;
        for (; pair < end && progress->left > 1; pair++)
            if (((masks[pair->local[0]] & progress->open.word[0]) != 0) &
                ((masks[pair->local[1]] & progress->open.word[0]) != 0))
                apply(search, progress, pair->local, 1, 2);
    }
    bool spent[WINDOW];
    if (window->words > 1) memset(spent, false, window->distinct);
    for (; pair < end && progress->left > 1; pair++) {
        if (spent[pair->local[0]] | spent[pair->local[1]]) continue;
        apply(search, progress, pair->local, 1, 2);
        for (int i = 0; i < 2; i++)
            spent[pair->local[i]] =
                first_position(&search->windows, window, pair->local[i], &progress->open, 0) == NOWHERE;
    }
    search->steps += window->size + (uint64_t)(pair - first) / 4;
    if (progress->left == 1) cover_last(search, progress, first, end);
    return progress->cost + search->leftover_cost * progress->left;
}

static Progress begin_window(const Search *search, size_t w) {
    const Window *window = &search->windows.at[w];
    return (Progress){w, all_positions(window), window->size, 0};
}

static int cover_window(Search *search, size_t w) {
    Progress progress = begin_window(search, w);
    apply_entries(search, &progress, 0, SIZE_MAX);
    return apply_base(search, &progress);
}

/* Steps through the windows in which a rule holds, giving its local names in each. */
typedef struct {
    const Rule *rule;
    uint32_t at, end;
    size_t w;
    uint8_t locals[WINDOW];
} Holding;

static void holding_start(const Search *search, size_t rank, Holding *holding) {
    require(search->job, rank < search->larger.count, "no such candidate");
    const Index *index = &search->windows.index;
    const Rule *rule = holding->rule = search->larger.at[rank];
    uint64_t rarest = rule->items[0];
    for (size_t i = 1; i < rule_size(rule); i++)
        if (index_support(index, rule->items[i]) < index_support(index, rarest)) rarest = rule->items[i];
    holding->at = index->item_starts[rarest];
    holding->end = rule_size(rule) <= WINDOW ? index->item_starts[rarest + 1] : holding->at;
}

static bool holding_next(Search *search, Holding *holding) {
    const Windows *windows = &search->windows;
    const Rule *rule = holding->rule;
    while (holding->at < holding->end) {
        size_t w = holding->w = windows->index.extents[windows->index.by_item[holding->at++]].sequence, i = 0;
        const Extent *extents = window_extents(windows, w);
        for (uint32_t complete = 0; i < rule_size(rule); i++) {
            int local = local_name(windows, w, rule->items[i]);
            if (local < 0 || (i >= rule->antecedent && extents[local].last <= complete)) break;
            if (i < rule->antecedent) complete = MAX(complete, extents[local].first);
            holding->locals[i] = (uint8_t)local;
        }
        search->steps += 2 * (i + 1);
        if (i == rule_size(rule)) return true;
    }
    return false;
}

static void insert_entry(Search *search, const Holding *holding, size_t rank) {
    size_t size = rule_size(holding->rule);
    if (search->pool_size < size) search->pool = NEW(search->job, uint8_t, search->pool_size = 1 << 16);
    Entry entry = {(uint32_t)rank, (uint16_t)holding->rule->antecedent, (uint16_t)size,
                   memcpy(search->pool, holding->locals, size), 0};
    search->pool += size;
    search->pool_size -= size;
    const Window *window = &search->windows.at[holding->w];
    for (size_t i = 0; i < size; i++)
        entry.first_word |= search->windows.masks[window->masks + holding->locals[i] * window->words];
    Buffer *entries = &search->entries[holding->w];
    Entry *place = EXTEND(search->job, entries, Entry, 1);
    for (; place > (Entry *)entries->at && place[-1].rank > rank; place--) *place = place[-1];
    *place = entry;
}

static Search *search_new(Job *job, Symbols symbols, size_t alphabet_size, Numbers larger) {
    Search *search = NEW(job, Search, 1);
    *search = (Search){.job = job, .symbols = symbols, .larger = rules_read(job, larger, alphabet_size)};
    search->windows = windows_make(job, symbols, alphabet_size);
    search->entries = NEW(job, Buffer, search->windows.count);
    return search;
}

KERNEL(search_start, CODE_SET (size, leftover_cost), (handle, search)) {
    Search *search = search_new(job, in->symbols, in->alphabet_size, in->larger);
    size_t count = search->windows.count, cells = 0;
    for (size_t w = 0; w < count; w++)
        cells += (size_t)search->windows.at[w].distinct * search->windows.at[w].distinct;
    if (cells > SEARCH_ROOM)
        job_fail(job, FAULT_BUDGET, "too many 1x1 rules for one search; a smaller block has fewer");
    const Rules *given = in->given ? (Rules[]){rules_read(job, in->pairs, in->alphabet_size)} : NULL;
    search->base = base_list(job, &search->windows, given, 0, count, SEARCH_ROOM, given);
    search->full = !given;
    search->leftover_cost = (int)in->leftover_cost;
    search->costs = NEW(job, int, count);
    search->length = PAIR_COST * (int64_t)search->base.rules;
    for (size_t w = 0; w < count; w++) search->length += search->costs[w] = cover_window(search, w);
    out->search = search;
}

/* The length of the code set with larger[rank] in it as well. */
KERNEL(search_length_with, (handle, search)(size, rank), (size, length)) {
    Search *search = in->search;
    Holding holding;
    holding_start(search, in->rank, &holding);
    int size = (int)rule_size(holding.rule);
    int64_t length = search->length + size + 1;
    while (holding_next(search, &holding)) {
        Progress progress = begin_window(search, holding.w);
        size_t later = apply_entries(search, &progress, 0, in->rank);
        if (!apply(search, &progress, holding.locals, (int)holding.rule->antecedent, size)) continue;
        apply_entries(search, &progress, later, SIZE_MAX);
        length += apply_base(search, &progress) - search->costs[holding.w];
    }
    out->length = (size_t)length;
}

KERNEL(search_add, (handle, search)(size, rank), ) {
    Search *search = in->search;
    Holding holding;
    holding_start(search, in->rank, &holding);
    search->length += (int64_t)rule_size(holding.rule) + 1;
    while (holding_next(search, &holding)) {
        insert_entry(search, &holding, in->rank);
        search->length -= search->costs[holding.w];
        search->length += search->costs[holding.w] = cover_window(search, holding.w);
    }
}

KERNEL(search_length, (handle, search), (size, length)) {
    out->length = (size_t)((const Search *)in->search)->length;
}

KERNEL(search_steps, (handle, search), (size, steps)) { out->steps = ((const Search *)in->search)->steps; }

static void insert_all(Search *search, size_t first, size_t end) {
    for (size_t rank = 0; rank < search->larger.count; rank++) {
        Holding holding;
        holding_start(search, rank, &holding);
        while (holding_next(search, &holding))
            if (holding.w >= first && holding.w < end) insert_entry(search, &holding, rank);
    }
}

static size_t first_window_of(const Windows *windows, size_t sequence) {
    size_t w = 0;
    while (w < windows->count && windows->at[w].sequence < sequence) w++;
    return w;
}

DEFINE_KERNEL(cover_records) {
    Search *search = search_new(job, in->symbols, in->alphabet_size, in->larger);
    const Rules *given = in->given ? (Rules[]){rules_read(job, in->pairs, in->alphabet_size)} : NULL;
    search->records = out;
    size_t w = first_window_of(&search->windows, in->first),
           last = first_window_of(&search->windows, in->end);
    insert_all(search, w, last);
    while (w < last) {
        search->base = base_list(job, &search->windows, given, w, last, RECORDS_ROOM, true);
        for (; w < search->base.end; w++) cover_window(search, w);
        base_free(&search->base);
    }
}
