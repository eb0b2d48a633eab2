#include "lengths.h"

uint32_t LOGS[LOG_STEPS + 1], SMALL_MASSES[LOG_STEPS];

/* Squaring a number from 1 to 2 doubles its logarithm, which brings the next bit before the point. */
static uint32_t logarithm(uint32_t n) {
    uint32_t log = (uint32_t)bit_length(n) - 1;
    uint64_t rest = (uint64_t)n << (31 - log);
    for (int i = 0; i < LOG_POINT; i++) {
        rest = rest * rest >> 31;
        log = 2 * log + (uint32_t)(rest >> 32);
        rest >>= rest >> 32;
    }
    return log;
}

ON_LOAD(lengths) {
    for (uint32_t n = 2; n <= LOG_STEPS; n++) LOGS[n] = n % 2 ? logarithm(n) : LOGS[n / 2] + (1 << LOG_POINT);
    for (uint64_t n = 0; n < LOG_STEPS; n++) SMALL_MASSES[n] = (uint32_t)(n * LOGS[n] * BIT >> LOG_POINT);
}
