#include "routes.h"

enum { PLACES_PER_ENTRY = 3 };

static void add_rule(Job *job, Router *router, Buffer *places, uint32_t rule) {
    const Table *table = router->table;
    List list = table->lists[rule];
    Signpost *signpost = &router->signposts[rule];
    uint32_t first = (uint32_t)COUNT(*places, Place);
    *signpost = (Signpost){list.count ? first : 0, PLACES_PER_ENTRY * list.count, UINT32_MAX, NO_EXTENT};
    if (!list.count) {
        signpost->escape_list = rule <= table->dimensions.items ? first_list(table, rule) : UINT32_MAX;
        return;
    }
    /* A search may run on past the table's size, and ends at the free place that is always last. */
    buffer_reserve(job, places, (signpost->size + list.count + 1) * sizeof(Place));
    Place *own = (Place *)places->at + first;
    size_t used = signpost->size;
    for (const Entry *entry = table->entries + list.first; list.count--; entry++) {
        Extent extent = extent_of(entry->start, entry->span);
        if (entry->consequent >= LINK) {
            signpost->escape_list = list_of(entry->consequent);
            signpost->escape = extent;
            continue;
        }
        size_t at = first_place(*signpost, entry->consequent);
        while (own[at].consequent) at++;
        own[at] = (Place){entry->consequent + 1, extent};
        used = MAX(used, at + 1);
    }
    places->size += (used + 1) * sizeof(Place);
}

Router router_new(Job *job, const Table *table) {
    size_t ranges = table->list_count - table->ranges, ids = table->dimensions.items + 2;
    Router router = {table, NEW(job, Signpost, table->range_rules), .width = 2 * (ranges + 2)};
    Buffer places = {0};
    buffer_reserve(job, &places,
                   (PLACES_PER_ENTRY * table->lists[table->range_rules].first + 2 * table->range_rules) *
                       sizeof(Place));
    EXTEND(job, &places, Place, 1); /* a free one, for the rules that have no list */
    for (uint32_t rule = 0; rule < table->range_rules; rule++) add_rule(job, &router, &places, rule);
    router.places = (Place *)places.at;
    size_t columns = (ranges + 1) * router.width;
    router.columns = memset(NEW(job, Extent, columns), 0xFF, columns * sizeof(Extent));
    router.items = memset(NEW(job, Extent, ids), 0xFF, ids * sizeof(Extent));
    router.items[END] = router.items[ids - 1] = 0;
    for (size_t index = table->range_rules; index < table->list_count; index++) {
        List list = table->lists[index];
        for (const Entry *entry = table->entries + list.first; list.count--; entry++) {
            size_t range = entry->consequent >= LINK ? list_of(entry->consequent) - table->ranges + 1 : 0;
            Extent *extent = index >= table->ranges
                                 ? &router.items[id_of(entry->consequent)]
                                 : &router.columns[(index - table->range_rules) * router.width +
                                                   column_of(range, entry->consequent)];
            *extent = extent_of(entry->start, entry->span);
        }
    }
    return router;
}
