/* A small neural network, trained while coding (spec/models.md, 5, The network). Counters
 * learn each context alone; this learns which items behave alike, and so predicts
 * contexts never seen.
 *
 * The hidden layer is the rectified sum of one vector per feature. Each node of the tree has
 * an output vector. Values are in 4096ths; `width` counts vectors of 16 lanes. */
#pragma once

#include "../mixing/lanes.h"
#include "../mixing/logistic.h"

enum { MAX_WIDTH = 8, MAX_FEATURES = 24, NETWORK_PLACES = 1 << 15 };

/* Which table a feature's vector is in: one per role of a leaf, then one of situations. */
enum { ROLE_LAST = 0, ROLE_SEEN = 3, ROLE_ECHO, ROLE_SITUATION };
enum { SITUATIONS = 256, SITUATION_START = 400, FULL_STRENGTH = INT16_MAX };

static const Rate OUTPUT_RATE = {.floor = 180, .span = 4500, .shift = 7};
static const Rate FEATURE_RATE = {.floor = 2000, .span = 12000, .shift = 5};

typedef struct {
    Lanes *features, *outputs;
    uint32_t *uses;
    size_t places;
    int count;
    uint32_t active[MAX_FEATURES];
    int16_t strengths[MAX_FEATURES];
    Lanes hidden[MAX_WIDTH], gradient[MAX_WIDTH];
} Network;

INLINE void network_init(Job *job, Network *network, size_t leaves, int width) {
    size_t places = network->places = MIN(leaves, NETWORK_PLACES), situations = ROLE_SITUATION * places;
    network->features = NEW(job, Lanes, (situations + SITUATIONS) * (size_t)width);
    network->uses = NEW(job, uint32_t, situations + SITUATIONS);
    network->outputs = NEW(job, Lanes, places * (size_t)width);
    for (size_t i = 0; i < SITUATIONS * (size_t)width; i++)
        network->features[situations * (size_t)width + i] = lanes_fill(SITUATION_START);
    /* Small pseudo-random outputs keep the hidden units from all learning the same. */
    for (size_t i = 0; i < places * (size_t)width * LANES; i++)
        network->outputs[i / LANES].at[i % LANES] = (int16_t)((int)(hash(hash(0, i), 0) >> 55) - 256);
}

INLINE void network_add(Network *network, int role, uint32_t value, int strength) {
    network->active[network->count] = (uint32_t)((size_t)role * network->places + value % NETWORK_PLACES);
    network->strengths[network->count++] = (int16_t)strength;
}

INLINE void network_open(Network *network, int width) {
    Lanes sums[MAX_WIDTH];
    for (int j = 0; j < width; j++) sums[j] = network->gradient[j] = lanes_fill(0);
    for (int i = 0; i < network->count; i++) {
        const Lanes *feature = network->features + network->active[i] * (size_t)width;
        for (int j = 0; j < width; j++)
            sums[j] = lanes_add(sums[j], lanes_scale(feature[j], lanes_fill(network->strengths[i])));
    }
    for (int j = 0; j < width; j++) network->hidden[j] = lanes_max(sums[j], lanes_fill(0));
}

INLINE Lanes *network_output(const Network *network, int32_t node, int width) {
    return network->outputs + (size_t)node % NETWORK_PLACES * (size_t)width;
}

INLINE int network_predict(const Network *network, int32_t node, int width) {
    return clamp_logit(lanes_dot(network_output(network, node, width), network->hidden, width) >> 16);
}

INLINE void network_learn(Network *network, int32_t node, uint32_t uses, int width, int logit, int bit) {
    int error = miss(logit, bit);
    Lanes *output = network_output(network, node, width);
    Lanes errors = lanes_fill(error), step = lanes_fill(error * rate_after(OUTPUT_RATE, uses) >> 15);
    for (int j = 0; j < width; j++) {
        network->gradient[j] = lanes_add(network->gradient[j], lanes_scale(output[j], errors));
        output[j] = lanes_add(output[j], lanes_scale(network->hidden[j], step));
    }
}

/* Passes the symbol's gradient back to the features. */
INLINE void network_close(Network *network, int width) {
    Lanes gradient[MAX_WIDTH];
    for (int j = 0; j < width; j++)
        gradient[j] = lanes_and(network->gradient[j], lanes_greater(network->hidden[j], lanes_fill(0)));
    for (int i = 0; i < network->count; i++) {
        Lanes *feature = network->features + network->active[i] * (size_t)width;
        Lanes step = lanes_fill(
            rate_after(FEATURE_RATE, network->uses[network->active[i]]++) * network->strengths[i] >> 15);
        for (int j = 0; j < width; j++) feature[j] = lanes_add(feature[j], lanes_scale(gradient[j], step));
    }
    network->count = 0;
}
