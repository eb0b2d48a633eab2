/* The encoder's way through a table: from a rule and a consequent to the entries that code it. */
#pragma once

#include "table.h"

/* An entry's slots, as start + (span << 16). No entry is all ones. */
typedef uint32_t Extent;
#define NO_EXTENT UINT32_MAX

INLINE Extent extent_of(uint32_t start, uint32_t span) { return start | span << 16; }
INLINE uint32_t frequency_of(Extent extent) { return (extent >> 16) + 1; }

typedef struct {
    uint32_t consequent; /* + 1, and 0 in a free place */
    Extent extent;
} Place;

/* Each list of the forest has a hash table of its own, so that what is used together lies together. */
typedef struct {
    uint32_t first, size;
    uint32_t escape_list;
    Extent escape;
} Signpost;

typedef struct {
    const Table *table;
    Signpost *signposts; /* by rule */
    Place *places;
    Extent *columns; /* by range rule, then by column_of */
    Extent *items;   /* by id, within its range */
    size_t width;
} Router;

Router router_new(Job *job, const Table *table);

INLINE size_t first_place(Signpost signpost, uint32_t consequent) {
    return (uint64_t)(consequent * (uint32_t)(GOLDEN >> 32)) * signpost.size >> 32;
}

/* Writes the extents that code a consequent under a rule, and returns their number. */
INLINE size_t route_find(Job *job, const Router *router, size_t rule, uint32_t consequent, Extent *route) {
    const Table *table = router->table;
    size_t steps = 0, list = rule;
    while (list < table->range_rules) {
        Signpost signpost = router->signposts[list];
        for (const Place *place = router->places + signpost.first + first_place(signpost, consequent);
             place->consequent; place++)
            if (place->consequent == consequent + 1) return route[steps] = place->extent, steps + 1;
        route[steps] = signpost.escape;
        steps += signpost.size > 0;
        list = signpost.escape_list;
    }
    require(job, list < table->ranges, "the rules cannot code an item");
    size_t range = table->range_of[id_of(consequent)];
    route[steps++] =
        router->columns[(list - table->range_rules) * router->width + column_of(range, consequent)];
    require(job, route[steps - 1] != NO_EXTENT && router->items[id_of(consequent)] != NO_EXTENT,
            "the rules cannot code an item");
    route[steps] = router->items[id_of(consequent)];
    return steps + (range > 0);
}
