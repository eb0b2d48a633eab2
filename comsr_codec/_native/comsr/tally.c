/* Counting given rules in a whole block, in one pass and without an index. */
#include "../binding/kernel.h"
#include "../support/intern.h"
#include "few.h"
#include "windows.h"

enum { RARITY_STRIDE = 7 }; /* a sample of the symbols tells well enough which items are rare */

/* Itemsets are numbered through the whole block, so an item is in the sequence
 * in hand exactly when its `last` is past the sequence's start. */
typedef struct {
    uint32_t first, last, sequences, rules;
} Presence;

static void tally_rule(Rule *rule, const Presence *presence, uint32_t start) {
    uint32_t complete = start;
    bool present = true, holds = true;
    for (size_t i = 0; i < rule->antecedent; i++) {
        present &= presence[rule->items[i]].last > start;
        complete = MAX(complete, presence[rule->items[i]].first);
    }
    for (size_t i = rule->antecedent; i < rule_size(rule); i++)
        holds &= presence[rule->items[i]].last > complete;
    rule->antecedent_support += present;
    rule->support += present & holds;
}

/* Copies the rules, with the supports of each filled in. */
KERNEL(tally_supports, (symbols, symbols)(size, alphabet_size)(numbers, rules), (numbers, rules)) {
    Numbers words = in->rules;
    symbols_check(job, in->symbols, in->alphabet_size);
    buffer_append(job, &out->rules, (Bytes){(const uint8_t *)words.at, words.count * sizeof *words.at});
    Rules rules = rules_read(job, (Numbers){(const uint64_t *)out->rules.at, words.count}, in->alphabet_size);
    Presence *presence = NEW(job, Presence, in->alphabet_size);
    uint32_t *counts = NEW(job, uint32_t, in->alphabet_size + 1), *next = NEW(job, uint32_t, rules.count + 1);
    for (size_t i = 0; i < in->symbols.count; i += RARITY_STRIDE) counts[in->symbols.at[i] >> 1]++;
    /* A rule is looked at where its rarest item is. That must be one of X, to count X's
     * support, unless X is a single item and so counted anyway. */
    for (uint32_t r = 0; r < rules.count; r++) {
        Rule *rule = (Rule *)rules.at[r];
        uint64_t rarest = rule->items[0];
        for (size_t i = 1; i < (rule->antecedent > 1 ? rule->antecedent : rule_size(rule)); i++)
            if (counts[rule->items[i] + 1] < counts[rarest + 1]) rarest = rule->items[i];
        rule->support = rule->antecedent_support = 0;
        next[r + 1] = presence[rarest].rules;
        presence[rarest].rules = r + 1;
    }
    uint32_t *waiting = NEW(job, uint32_t, in->alphabet_size + 1), waiting_count = 0, itemset = 1, start = 1;
    Few *few = few_new(job, rules, in->alphabet_size);
    uint32_t few_supports[FEW_RULES] = {0}, few_antecedents[FEW_RULES] = {0};
    for (size_t i = 0; i < in->symbols.count; i++) {
        const uint32_t *end = itemset == start ? few_load(few, in->symbols.at + i) : NULL;
        if (end) {
            few_tally_supports(few, few_supports, few_antecedents);
            i = (size_t)(end - in->symbols.at);
            continue;
        }
        if (in->symbols.at[i] == END) {
            while (waiting_count)
                for (uint32_t r = waiting[--waiting_count]; r; r = next[r])
                    tally_rule((Rule *)rules.at[r - 1], presence, start);
            start = itemset;
            continue;
        }
        Presence *own = &presence[item_of(in->symbols.at[i])];
        bool is_first = own->last <= start;
        own->last = itemset += !is_joined(in->symbols.at[i]) | (itemset == start);
        own->first = is_first ? itemset : own->first;
        own->sequences += is_first;
        waiting[waiting_count] = own->rules;
        waiting_count += is_first & (own->rules != 0);
    }
    for (size_t r = 0; r < rules.count; r++) {
        Rule *rule = (Rule *)rules.at[r];
        if (rule->antecedent == 1) rule->antecedent_support = presence[rule->items[0]].sequences;
        if (r < few->count) rule->support += few_supports[r], rule->antecedent_support += few_antecedents[r];
    }
}

/* How often the cover uses each of a code set's larger rules. */
KERNEL(tally_usage, (symbols, symbols)(size, alphabet_size)(numbers, larger), (numbers, usage)) {
    symbols_check(job, in->symbols, in->alphabet_size);
    Rules rules = rules_read(job, in->larger, in->alphabet_size);
    uint64_t *usage = EXTEND(job, &out->usage, uint64_t, rules.count), masks[WINDOW * WINDOW_WORDS];
    /* An item's local name is its last position, valid while that lies in the window in hand. */
    uint32_t *latest = NEW(job, uint32_t, in->alphabet_size);
    Few *few = few_new(job, rules, in->alphabet_size);
    uint16_t beyond[WINDOW], bound[WINDOW];
    uint8_t locals[WINDOW];
    Windows one = {.masks = masks, .beyond = beyond};
    for (uint32_t start = 0, end; start < in->symbols.count; start = end + (in->symbols.at[end] == END)) {
        const uint32_t *stop = few_load(few, in->symbols.at + start);
        if (stop) {
            few_tally_usage(few, usage);
            end = (uint32_t)(stop - in->symbols.at);
            continue;
        }
        for (end = start; end < start + WINDOW && in->symbols.at[end] != END; end++)
            latest[item_of(in->symbols.at[end])] = end + 1;
        Window window = {.size = (uint16_t)(end - start), .words = (uint16_t)((end - start + 63) / 64)};
        Positions open = all_positions(&window);
        bool prepared = false;
        for (size_t r = 0; r < rules.count; r++) {
            const Rule *rule = rules.at[r];
            bool present = rule_size(rule) <= window.size;
            for (size_t i = 0; present && i < rule_size(rule); i++) {
                present = latest[rule->items[i]] > start;
                locals[i] = (uint8_t)(latest[rule->items[i]] - 1 - start);
            }
            if (!present) continue;
            if (!prepared) {
                memset(masks, 0, (size_t)window.size * window.words * sizeof *masks);
                for (int at = window.size - 1, next = window.size; at >= 0; at--) {
                    uint32_t symbol = in->symbols.at[start + (uint32_t)at];
                    masks[(latest[item_of(symbol)] - 1 - start) * window.words + (uint32_t)at / 64] |=
                        (uint64_t)1 << at % 64;
                    beyond[at] = (uint16_t)next;
                    next = is_joined(symbol) ? next : at;
                }
                prepared = true;
            }
            while (
                bind_rule(&one, &window, locals, (int)rule->antecedent, (int)rule_size(rule), &open, bound))
                usage[r]++;
        }
    }
}

/* Of what cover_records gives: each 1x1 rule in order of first use, as its X, its Y and its usage. */
KERNEL(tally_pairs, (numbers, outlines)(numbers, items), (numbers, pairs)) {
    Interner seen = {0};
    for (size_t i = 0, at = 0; i + 2 < in->outlines.count; i += 3) {
        uint64_t size = in->outlines.at[i + 1] + in->outlines.at[i + 2];
        require(job, size <= in->items.count - at, "a record lacks its items");
        const uint64_t *items = in->items.at + at;
        at += size;
        if (size != 2) continue;
        size_t pair = intern(job, &seen, (Bytes){(const uint8_t *)items, 2 * sizeof *items});
        if (3 * pair == COUNT(out->pairs, uint64_t))
            memcpy(EXTEND(job, &out->pairs, uint64_t, 3), items, 2 * sizeof *items);
        ((uint64_t *)out->pairs.at)[3 * pair + 2]++;
    }
}
