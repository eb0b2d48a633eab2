#include "rules.h"

Rules rules_read(Job *job, Numbers words, size_t alphabet_size) {
    Rules rules = {NEW(job, const Rule *, words.count / (RULE_WORDS + 2)), 0};
    for (size_t at = 0; at < words.count;) {
        const Rule *rule = (const Rule *)(words.at + at);
        size_t left = words.count - at;
        require(job,
                left >= RULE_WORDS && rule->antecedent - 1 < left && rule->consequent - 1 < left &&
                    RULE_WORDS + rule_size(rule) <= left,
                "a rule is cut short");
        for (size_t i = 0; i < rule_size(rule); i++)
            require(job, rule->items[i] < alphabet_size, "a rule names an unknown item");
        rules.at[rules.count++] = rule;
        at += RULE_WORDS + rule_size(rule);
    }
    return rules;
}

Rule *rules_add(Job *job, Buffer *words, size_t antecedent, size_t consequent) {
    Rule *rule = (Rule *)EXTEND(job, words, uint64_t, RULE_WORDS + antecedent + consequent);
    *rule = (Rule){.antecedent = antecedent, .consequent = consequent};
    return rule;
}

Index index_build(Job *job, Symbols symbols, size_t alphabet_size, const bool *wanted) {
    Index index = {.sequences = symbols_check(job, symbols, alphabet_size), .alphabet_size = alphabet_size};
    index.extents = NEW(job, Extent, symbols.count);
    index.sequence_starts = NEW(job, uint32_t, index.sequences + 1);
    uint32_t *latest = NEW(job, uint32_t, alphabet_size); /* one past the item's newest extent */
    uint32_t count = 0, sequence = 0, itemset = 0;
    for (size_t i = 0; i < symbols.count; i++) {
        if (symbols.at[i] == END) {
            index.sequence_starts[++sequence] = count;
            continue;
        }
        uint32_t item = item_of(symbols.at[i]);
        itemset += !is_joined(symbols.at[i]);
        if (wanted && !wanted[item]) continue;
        if (latest[item] <= index.sequence_starts[sequence]) {
            index.extents[count] = (Extent){item, sequence, itemset, 0};
            latest[item] = ++count;
        }
        index.extents[latest[item] - 1].last = itemset;
    }
    job_free(latest);
    index_invert(job, &index);
    return index;
}

void index_invert(Job *job, Index *index) {
    uint32_t count = index->sequence_starts[index->sequences];
    uint32_t *starts = index->item_starts = NEW(job, uint32_t, index->alphabet_size + 2);
    index->by_item = NEW(job, uint32_t, count);
    for (uint32_t i = 0; i < count; i++) starts[index->extents[i].item + 2]++;
    for (size_t item = 0; item < index->alphabet_size; item++) starts[item + 2] += starts[item + 1];
    for (uint32_t i = 0; i < count; i++) index->by_item[starts[index->extents[i].item + 1]++] = i;
}

size_t index_count_pairs(const Index *index, size_t x, uint32_t *supports, uint32_t *found) {
    size_t count = 0;
    for (uint32_t i = index->item_starts[x]; i < index->item_starts[x + 1]; i++) {
        Extent own = index->extents[index->by_item[i]];
        const Extent *other = index->extents + index->sequence_starts[own.sequence];
        for (; other < index->extents + index->sequence_starts[own.sequence + 1]; other++)
            if (own.first < other->last && other->item != x && !supports[other->item]++)
                found[count++] = other->item;
    }
    return count;
}
