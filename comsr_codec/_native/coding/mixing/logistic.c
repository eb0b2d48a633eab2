#include "logistic.h"

uint16_t squash_table[2 * LOGIT_MAX + 1];
int16_t stretch_table[4096];
uint8_t log_table[256];
uint16_t step_table[256];

/* Every table comes from the powers of exp(-1/256), held in 32 fractional bits. */
static const uint64_t UNIT = (uint64_t)1 << 32, DECAY = 4278222805u;

ON_LOAD(logistic) {
    uint64_t power[LOGIT_MAX + 1] = {UNIT};
    for (int x = 1; x <= LOGIT_MAX; x++) power[x] = power[x - 1] * DECAY >> 32;

    for (int x = 0; x <= LOGIT_MAX; x++) {
        int probability = (int)(CERTAIN * UNIT / (UNIT + power[x]));
        squash_table[LOGIT_MAX + x] = (uint16_t)probability;
        squash_table[LOGIT_MAX - x] = (uint16_t)(CERTAIN - probability);
    }
    for (int i = 2048, x = 0; i < 4096; i++) {
        while (squash(x) < 16 * i + 8) x++;
        stretch_table[i] = (int16_t)x;
        stretch_table[4095 - i] = (int16_t)-x;
    }
    for (int i = 0, x = 0; i < 256; i++) {
        while (power[x] * (uint64_t)(256 + i) > 256 * UNIT) x++;
        log_table[i] = (uint8_t)x;
        step_table[i] = (uint16_t)(CERTAIN / (2 * i + 3));
    }
}
